package tui

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"
)

// BenchmarkDemo runs the real program on a terminal that answers nothing. The
// screen's share of a core is what it takes beyond the run with no screen.
func BenchmarkDemo(b *testing.B) {
	binary := filepath.Join(b.TempDir(), "tickscope")
	if output, err := exec.Command("go", "build", "-o", binary, "tickscope/cmd/tickscope").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	b.Setenv("XDG_CONFIG_HOME", b.TempDir())
	b.Run("no-screen", func(b *testing.B) {
		cmd, start := exec.CommandContext(b.Context(), binary, "decode", "sim", "--speed", "1", "--timeout", "35s"), time.Now()
		reportCPU(b, cmd, cmd.Run(), start)
	})
	b.Run("80x24", func(b *testing.B) { measureDemo(b, binary, pty.Winsize{Cols: 80, Rows: 24}) })
	b.Run("200x60", func(b *testing.B) { measureDemo(b, binary, pty.Winsize{Cols: 200, Rows: 60}) })
}

func measureDemo(b *testing.B, binary string, size pty.Winsize) {
	const watch, presses, betweenPresses = 30 * time.Second, 10, 410 * time.Millisecond
	cmd := exec.CommandContext(b.Context(), binary, "demo", "--timeout", "1m")
	cmd.Env = append(os.Environ(), "TERM=xterm-256color", "LC_ALL=C.UTF-8")
	start := time.Now()
	line, err := pty.StartWithSize(cmd, &size)
	if err != nil {
		b.Fatal(err)
	}
	defer line.Close()
	await(b, line, "Overview")
	b.ReportMetric(time.Since(start).Seconds()*1e3, "ms-to-picture")
	await(b, line, "TICK")
	b.ReportMetric(time.Since(start).Seconds()*1e3, "ms-to-tick")

	var slowest time.Duration
	for i := range presses {
		drain(b, line, betweenPresses)
		pressed := time.Now()
		press(b, line, "a")
		await(b, line, "▸"+laneLetter((i+1)%2))
		slowest = max(slowest, time.Since(pressed))
	}
	b.ReportMetric(slowest.Seconds()*1e3, "ms-slowest-key")
	b.ReportMetric(float64(drain(b, line, watch))/watch.Seconds()/1e3, "kB/s")

	press(b, line, "q")
	_, _ = io.Copy(io.Discard, line) // it ends in an error when the program does
	reportCPU(b, cmd, cmd.Wait(), start)
}

func reportCPU(b *testing.B, cmd *exec.Cmd, err error, start time.Time) {
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(100*(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()).Seconds()/time.Since(start).Seconds(), "%-of-a-core")
	b.ReportMetric(0, "ns/op")
}

func press(b *testing.B, line io.Writer, key string) {
	if _, err := io.WriteString(line, key); err != nil {
		b.Fatal(err)
	}
}

// readUntil returns how many bytes it read before they were enough.
func readUntil(b *testing.B, line io.Reader, enough func(read []byte) bool) int {
	var read []byte
	for chunk := make([]byte, 1<<16); !enough(read); {
		n, err := line.Read(chunk)
		if err != nil {
			b.Fatal(err)
		}
		read = append(read, chunk[:n]...)
	}
	return len(read)
}

func await(b *testing.B, line io.Reader, text string) {
	readUntil(b, line, func(read []byte) bool { return bytes.Contains(read, []byte(text)) })
}

func drain(b *testing.B, line io.Reader, period time.Duration) int {
	end := time.Now().Add(period)
	return readUntil(b, line, func([]byte) bool { return time.Now().After(end) })
}
