// Package cli is the command line: subcommands, flags and the config file.
//
// A subcommand is a struct in a file of its own, with a field in root and a
// method Run(*env) error. Its Help method gives the examples.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/report"
)

// root is the grammar of the command line.
type root struct {
	JSON    bool `name:"json" help:"Write results as JSON Lines."`
	Verbose bool `short:"v" help:"Say more, such as what the gate does."`

	Decode decodeCmd `cmd:"" help:"Print events, then a summary, with no screen."`
}

// env is what a subcommand runs in.
type env struct {
	ctx            context.Context // ends on SIGINT, SIGTERM or SIGHUP
	stdout, stderr io.Writer       // results; progress and warnings
	json, verbose  bool
}

// warnf writes one line to standard error.
func (e *env) warnf(format string, args ...any) {
	fmt.Fprintln(e.stderr, "tickscope:", report.Printable(fmt.Sprintf(format, args...)))
}

// The exit codes of every command but check.
const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

// exitCode is the error of a command that has already said all there is to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

// Main runs the command line args and returns the exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	e := &env{ctx: ctx, stdout: stdout, stderr: stderr}

	var grammar root
	parser := kong.Must(&grammar, kong.Name("tickscope"), kong.Writers(stdout, stderr),
		kong.WithHyphenPrefixedParameters(true))
	command, err := parser.Parse(args)
	if err != nil {
		e.warnf("%v", err)
		return exitUsage
	}
	e.json, e.verbose = grammar.JSON, grammar.Verbose
	err = command.Run(e)
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	if err != nil {
		e.warnf("%v", err)
		return exitFailure
	}
	return exitOK
}
