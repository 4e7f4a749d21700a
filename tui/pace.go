package tui

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

const (
	pollEvery    = 100 * time.Millisecond
	pictureEvery = 180 * time.Millisecond // at most one picture in two polls

	// After a key the screen looks more often, to show its effect at once.
	hurriedPollEvery = 15 * time.Millisecond
	hurryFor         = 300 * time.Millisecond

	// bytesPerCellS holds an 80x24 screen to 6.7 kB/s, however fast a file plays.
	bytesPerCellS = 3.5
	rowOverhead   = len("\x1b[K\r\n")
)

// pollMsg asks the model to look for a new frame. It carries the number of the
// timer that sent it, so that a timer that was replaced dies out.
type pollMsg int

// pace decides when the next picture is drawn.
type pace struct {
	timer      pollMsg
	notBefore  time.Time
	hurryUntil time.Time
}

// next starts the timer for the next poll, in place of any that runs.
func (p *pace) next(now time.Time) tea.Cmd {
	p.timer++
	timer, wait := p.timer, pollEvery
	if now.Before(p.hurryUntil) {
		wait = hurriedPollEvery
	}
	return tea.Tick(wait, func(time.Time) tea.Msg { return timer })
}

func (p *pace) current(msg pollMsg) bool { return msg == p.timer }

func (p *pace) hurry(now time.Time) { p.hurryUntil = now.Add(hurryFor) }

func (p *pace) due(now time.Time) bool { return now.Before(p.hurryUntil) || !now.Before(p.notBefore) }

// spend holds the next picture back until this one's bytes are paid for.
func (p *pace) spend(now time.Time, bytes, cells int) {
	seconds := float64(bytes) / (bytesPerCellS * float64(max(cells, usualWidth*usualHeight)))
	p.notBefore = now.Add(max(pictureEvery, time.Duration(seconds*float64(time.Second))))
}

// changedBytes returns what Bubble Tea sends for a new picture: the rows that differ.
func changedBytes(before, after []string) int {
	total := len(after)
	for y, row := range after {
		if y >= len(before) || before[y] != row {
			total += len(row) + rowOverhead
		}
	}
	return total
}
