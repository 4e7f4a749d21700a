package main

import (
	"fmt"
	"io"

	"github.com/creack/pty"
)

const (
	screenSeconds    = 30
	maxScreenPercent = 3
)

// screen plays the same signal in real time with the screen and without it.
func (b *bench) screen() error {
	path, err := b.write("screen.f32", station(), 2*screenSeconds)
	if err != nil {
		return err
	}
	args := []string{path, "--rate=8000", "--speed=1", fmt.Sprintf("--duration=%ds", screenSeconds)}
	without, err := b.decode("", args...).once()
	if err != nil {
		return err
	}
	cmd := b.tickscope(args...)
	cmd.Env = append(cmd.Env, "TERM=xterm-256color", "LC_ALL=C.UTF-8")
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: 80, Rows: 24})
	if err != nil {
		return err
	}
	defer terminal.Close()
	_, _ = io.Copy(io.Discard, terminal) // it ends in an error when the program does
	if err := cmd.Wait(); err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	with := usageOf(cmd.ProcessState)
	b.atMost("The screen at 80x24: share of a core that it adds", "%.1f%%", 100*(with.cpuS-without.cpuS)/screenSeconds, maxScreenPercent)
	b.atMost("Peak resident memory", "%.0f MB", with.residentMB, maxResidentMB)
	return nil
}
