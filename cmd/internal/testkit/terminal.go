package testkit

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/creack/pty"
)

// Terminal is a program running on a pseudo-terminal that answers no query.
type Terminal struct {
	t       testing.TB
	cmd     *exec.Cmd
	pty     *os.File
	exited  chan struct{}
	drained chan struct{}

	reading sync.Mutex // held while the terminal is stalled

	mu     sync.Mutex
	output strings.Builder
}

// StartTerminal runs cmd on a terminal of the given size. A standard stream
// that cmd already has is left as it is.
func StartTerminal(t testing.TB, cmd *exec.Cmd, columns, rows uint16) *Terminal {
	t.Helper()
	const controllingFD = 2 // standard error, which tests leave on the terminal
	master, err := pty.StartWithAttrs(cmd, &pty.Winsize{Cols: columns, Rows: rows},
		&syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: controllingFD})
	if err != nil {
		t.Fatal(err)
	}
	term := &Terminal{t: t, cmd: cmd, pty: master, exited: make(chan struct{}), drained: make(chan struct{})}
	go func() {
		_, _ = io.Copy(screen{term}, master) // it ends in an error when the program does
		close(term.drained)
	}()
	go func() {
		_ = cmd.Wait() // Wait gives the exit code
		close(term.exited)
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may be gone already
		<-term.exited
		master.Close()
	})
	return term
}

type screen struct{ *Terminal }

func (s screen) Write(p []byte) (int, error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.Write(p)
}

// Raw returns all that the program has written.
func (term *Terminal) Raw() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.output.String()
}

// Text returns the same without escape sequences.
func (term *Terminal) Text() string { return ansi.Strip(term.Raw()) }

// WaitFor waits until the program has shown each of the texts.
func (term *Terminal) WaitFor(texts ...string) {
	term.t.Helper()
	const shownOnFailure = 4000 // bytes: a screen or two
	for _, text := range texts {
		if !poll(func() bool { return strings.Contains(term.Text(), text) }) {
			all := term.Text()
			term.t.Fatalf("%q never appeared; the output ends:\n%s", text, all[max(0, len(all)-shownOnFailure):])
		}
	}
}

// Type sends keys.
func (term *Terminal) Type(keys string) {
	term.t.Helper()
	if _, err := term.pty.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
}

// Stall stops reading, as a frozen connection does, until resume is called.
func (term *Terminal) Stall() (resume func()) {
	term.reading.Lock()
	resume = sync.OnceFunc(term.reading.Unlock)
	term.t.Cleanup(resume)
	return resume
}

// HangUp drops the line.
func (term *Terminal) HangUp() { term.pty.Close() }

// Wait waits for the program to end, and returns its exit code.
func (term *Terminal) Wait() int {
	term.t.Helper()
	for _, end := range []chan struct{}{term.exited, term.drained} {
		select {
		case <-end:
		case <-time.After(Patience):
			term.t.Fatal("the program did not end")
		}
	}
	return term.cmd.ProcessState.ExitCode()
}
