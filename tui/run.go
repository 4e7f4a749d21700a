package tui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"

	"tickscope/themes"
)

const (
	flushesPerS = 30          // a picture waits at most 33 ms to be written
	lineCheck   = time.Second // how often to see that the terminal is still there
	exitGrace   = time.Second // for a terminal that has stopped reading
)

// ErrNoTerminal says that there is nowhere to draw.
var ErrNoTerminal = errors.New("the live screen needs a terminal; use `tickscope decode` in a pipe or a script, or `ssh -t`")

// Options say where and how to draw.
type Options struct {
	Theme  themes.Theme // the zero Theme is the default one
	Output io.Writer    // a terminal
	Input  io.Reader    // nil for standard input, or the controlling terminal where that carries samples
}

// CheckTerminal returns ErrNoTerminal unless Run could draw on output.
func CheckTerminal(output io.Writer) error {
	if file, ok := output.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return ErrNoTerminal
	}
	return nil
}

// Run shows the screen until the user quits, ctx ends, the line drops or a
// Frame has an Err, which it returns. It restores the terminal in each case,
// and after a panic of its own. Signals are the caller's to turn into ctx.
func Run(ctx context.Context, backend Backend, options Options) error {
	if err := CheckTerminal(options.Output); err != nil {
		return err
	}
	fd := int(options.Output.(*os.File).Fd())
	m := newModel(backend, options.Theme, detectTerminal(os.Environ()))
	if width, height, err := term.GetSize(fd); err == nil {
		m.resize(width, height)
	}
	settings := []tea.ProgramOption{
		tea.WithOutput(options.Output), tea.WithAltScreen(), tea.WithFPS(flushesPerS), tea.WithoutSignalHandler(),
	}
	if options.Input != nil {
		settings = append(settings, tea.WithInput(options.Input))
	}
	if err := supervise(ctx, tea.NewProgram(m, settings...), fd); err != nil {
		return fmt.Errorf("the screen failed: %w", err)
	}
	return backend.Frame().Err
}

// supervise runs the program, and does not let a dead or stalled terminal keep
// the process alive.
func supervise(ctx context.Context, program *tea.Program, fd int) error {
	cooked, err := term.GetState(fd)
	if err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		_, err := program.Run()
		done <- err
	}()
	check := time.NewTicker(lineCheck)
	defer check.Stop()
	for ctx.Err() == nil && term.IsTerminal(fd) {
		select {
		case err := <-done:
			if !term.IsTerminal(fd) {
				return nil // a dropped line is a way to quit
			}
			return err
		case <-ctx.Done():
		case <-check.C:
		}
	}
	go program.Quit() // blocks while the terminal does
	select {
	case err = <-done:
	case <-time.After(exitGrace):
		_ = term.Restore(fd, cooked) // fails only if the terminal is gone
	}
	return either(errors.Is(err, tea.ErrProgramPanic), err, nil)
}
