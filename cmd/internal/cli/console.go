package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"tickscope/cmd/internal/spool"
	"tickscope/tui"
)

const (
	progressPeriod = 200 * time.Millisecond
	progressCells  = 20 // with its figures, the bar fits 40 columns
	eraseLine      = "\r\x1b[K"
)

// console is the output of a command with no screen. It never holds up the
// engine, and on a terminal it keeps a progress bar below the lines.
type console struct {
	results, notes *spool.Writer // one and the same when both go to a terminal
	bar            string        // as drawn now; empty when there is none
	barDrawn       time.Time
}

// isTerminal reports whether w is a terminal that can move its cursor.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func (e *env) newConsole() *console {
	c := &console{results: spool.New(e.signals, e.stdout), barDrawn: time.Now()}
	if c.notes = c.results; !isTerminal(e.stdout) || !isTerminal(e.stderr) {
		c.notes = spool.New(e.signals, e.stderr)
	}
	return c
}

// attachConsole gives the instrument's notices and progress to a new console.
func (in *instrument) attachConsole() *console {
	c := in.env.newConsole()
	in.OnNotice = func(line string) { _, _ = c.above(c.notes, []byte(warning(line))) } // there is nowhere left to complain
	if totalS := in.lengthS(); totalS > 0 && isTerminal(in.env.stderr) {
		in.FramePeriod = progressPeriod
		onFrame := in.OnFrame
		in.OnFrame = func(frame *tui.Frame) bool {
			c.showProgress(frame.Engine.Radio.TS, totalS)
			return onFrame != nil && onFrame(frame)
		}
	}
	return c
}

// lengthS returns how much signal there will be, or 0 when that is not known.
func (in *instrument) lengthS() (shortest float64) {
	if in.Source == nil {
		return 0
	}
	for _, s := range []float64{in.source.DurationS, in.StreamS, in.wall.seconds()} {
		if s > 0 && (shortest == 0 || s < shortest) {
			shortest = s
		}
	}
	return shortest
}

// Write writes whole lines of results.
func (c *console) Write(lines []byte) (int, error) { return c.above(c.results, lines) }

// above writes lines, and moves the bar below them where they share a terminal.
func (c *console) above(w *spool.Writer, lines []byte) (int, error) {
	if c.bar == "" || w != c.notes {
		return w.Write(lines)
	}
	_, err := fmt.Fprintf(w, "%s%s%s", eraseLine, lines, c.bar)
	return len(lines), err
}

func (c *console) showProgress(doneS, totalS float64) {
	if time.Since(c.barDrawn) < progressPeriod/2 {
		return
	}
	done := min(doneS/totalS, 1)
	filled := int(done * progressCells)
	c.draw(fmt.Sprintf("[%s%s] %3.0f%% of %.0f s", strings.Repeat("#", filled), strings.Repeat("-", progressCells-filled), 100*done, totalS))
}

func (c *console) draw(bar string) {
	if bar != c.bar {
		_, _ = io.WriteString(c.notes, eraseLine+bar) // progress is not worth a failure
		c.bar, c.barDrawn = bar, time.Now()
	}
}

// close removes the bar and waits until the results are written. It returns
// failure, or else the output's own.
func (c *console) close(failure error) error {
	c.draw("")
	err := c.results.Close()
	_ = c.notes.Close() // as for OnNotice
	if err != nil && (failure == nil || errors.Is(failure, err)) {
		return fmt.Errorf("writing the results: %w", err)
	}
	return failure
}
