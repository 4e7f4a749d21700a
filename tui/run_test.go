package tui

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

const (
	patience       = 30 * time.Second // for what takes milliseconds on an idle machine
	leaveAltScreen = "\x1b[?1049l"
	showCursor     = "\x1b[?25h"
)

// liveScreen is Run on a pseudo-terminal that answers nothing.
type liveScreen struct {
	t           *testing.T
	remote, tty *os.File
	cooked      term.State
	cancel      context.CancelFunc
	ended       chan error

	frame  atomic.Pointer[Frame]
	mu     sync.Mutex
	output bytes.Buffer
}

func (l *liveScreen) Frame() *Frame { return l.frame.Load() }

func (l *liveScreen) Do(Command) { panic("a fault under test") }

func (l *liveScreen) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.output.Write(p)
}

func startScreen(t *testing.T) *liveScreen {
	remote, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { remote.Close() })
	l := &liveScreen{t: t, remote: remote, tty: tty, ended: make(chan error, 1)}
	l.cooked = l.mode()
	l.frame.Store(lockedFrame())
	ctx, cancel := context.WithCancel(t.Context())
	l.cancel = cancel
	go func() { l.ended <- Run(ctx, l, Options{Output: tty, Input: tty}) }()
	return l
}

// watched reads the terminal from now on, and waits for the first picture.
func (l *liveScreen) watched() *liveScreen {
	go func() { _, _ = io.Copy(l, l.remote) }() // it ends in an error with the test
	l.awaitOutput("LOCKED")
	return l
}

func (l *liveScreen) mode() term.State {
	state, err := term.GetState(int(l.tty.Fd()))
	if err != nil {
		l.t.Fatal(err)
	}
	return *state
}

func (l *liveScreen) await(what string, happened func() bool) {
	l.t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.t.Fatalf("never saw %q", what)
		}
	}
}

func (l *liveScreen) awaitOutput(text string) {
	l.t.Helper()
	l.await(text, func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		return strings.Contains(l.output.String(), text)
	})
}

func (l *liveScreen) typed(keys string) {
	if _, err := l.remote.WriteString(keys); err != nil {
		l.t.Fatal(err)
	}
}

func (l *liveScreen) result() error {
	l.t.Helper()
	l.await("Run return", func() bool { return len(l.ended) > 0 })
	return <-l.ended
}

func TestEveryWayOutRestoresTheTerminal(t *testing.T) {
	failed := lockedFrame()
	failed.Err = errors.New("unplugged")
	for name, c := range map[string]struct {
		leave   func(*liveScreen)
		wantErr string
	}{
		"q":               {func(l *liveScreen) { l.typed("q") }, ""},
		"a signal":        {func(l *liveScreen) { l.cancel() }, ""},
		"a failed source": {func(l *liveScreen) { l.frame.Store(failed) }, "unplugged"},
		"a panic":         {func(l *liveScreen) { l.typed("a") }, "panic"},
		"a bad frame":     {func(l *liveScreen) { l.frame.Store(&Frame{}) }, "panic"},
	} {
		t.Run(name, func(t *testing.T) {
			l := startScreen(t).watched()
			if l.mode() == l.cooked {
				t.Fatal("the terminal never became raw")
			}
			c.leave(l)
			if err := l.result(); (err == nil) != (c.wantErr == "") || err != nil && !strings.Contains(err.Error(), c.wantErr) {
				t.Errorf("got the error %v, want %q", err, c.wantErr)
			}
			l.awaitOutput(leaveAltScreen)
			l.awaitOutput(showCursor)
			if l.mode() != l.cooked {
				t.Error("the terminal is still raw")
			}
		})
	}
}

func TestADroppedLineEndsTheScreen(t *testing.T) {
	t.Parallel()
	l := startScreen(t)
	l.await("raw mode", func() bool { return l.mode() != l.cooked })
	l.remote.Close()
	if err := l.result(); err != nil {
		t.Errorf("got %v", err)
	}
}

func TestATerminalThatStopsReadingCannotKeepTheScreenAlive(t *testing.T) {
	t.Parallel()
	l := startScreen(t)
	l.await("raw mode", func() bool { return l.mode() != l.cooked })
	go func() { _, _ = l.tty.Write(make([]byte, 1<<20)) }() // fills the line, and fails when the test ends
	l.await("a full line", func() bool { n, _ := l.remote.Read(make([]byte, 1024)); return n == 1024 })
	l.cancel()
	if err := l.result(); err != nil || l.mode() != l.cooked {
		t.Errorf("got the error %v; restored: %v", err, l.mode() == l.cooked)
	}
}

func TestAPipeIsNoTerminal(t *testing.T) {
	if err := Run(t.Context(), &screen{latest: startingFrame()}, Options{Output: io.Discard}); !errors.Is(err, ErrNoTerminal) {
		t.Errorf("got %v", err)
	}
}
