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
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/session"
)

// root is the grammar of the command line.
type root struct {
	JSON        bool   `name:"json" help:"Write results as JSON Lines."`
	Verbose     bool   `short:"v" help:"Say more, such as what the gate does."`
	ConfigFile  string `name:"config" placeholder:"FILE" help:"Read settings from this file, not from ~/.config/tickscope/config.toml."`
	ShowHelp    bool   `name:"help" short:"h" help:"Show the help of a command."`
	ShowVersion bool   `name:"version" help:"Show the version."`

	Live   liveCmd   `cmd:"" help:"Show the live screen. This is what runs when no command is named."`
	Demo   demoCmd   `cmd:"" help:"Show the live screen on a simulated receiver and servers."`
	Decode decodeCmd `cmd:"" help:"Print events, then a summary, with no screen."`
	Check  checkCmd  `cmd:"" help:"Say in one line and an exit code whether all is locked and right."`
	NTP    ntpCmd    `cmd:"" name:"ntp" help:"Poll NTP servers or replay a daemon's log, and print a table of peers."`
	AB     abCmd     `cmd:"" name:"ab" help:"Compare two filter settings on the same samples."`
	Tune   tuneCmd   `cmd:"" help:"Find the best band and gain for a receiver."`
	Record recordCmd `cmd:"" help:"Save a receiver's signal and the NTP exchanges, to replay later."`
	Gen    genCmd    `cmd:"" help:"Write a simulated signal to a file."`
	Doctor doctorCmd `cmd:"" help:"Check the library, the dongle, permissions and the terminal, with a fix for each problem."`

	Config     configCmd     `cmd:"" help:"Print a template of the config file."`
	Completion completionCmd `cmd:"" help:"Print the completion script for bash, zsh or fish."`
	Man        manCmd        `cmd:"" help:"Print the manual page."`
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

// usageError is a mistake in the command line or the config file.
type usageError string

func (u usageError) Error() string { return string(u) }

// Main runs the command line args and returns the exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(ctx, stopSignals()...)
	defer stop()
	// A closed pipe is then an error of Write, and the receiver is released before the end.
	brokenPipe := make(chan os.Signal, 1)
	signal.Notify(brokenPipe, syscall.SIGPIPE)
	defer signal.Stop(brokenPipe)

	var grammar root
	parser := newParser(&grammar)
	line := scan(parser.Model, args)
	e := &env{signals: ctx, ctx: ctx, stdout: stdout, stderr: stderr, model: parser.Model, json: line.has("--json")}
	err := e.execute(parser, &grammar, line)
	if _, said := errors.AsType[exitCode](err); err != nil && !said && line.command.Name == "check" {
		err = e.cannotCheck(err)
	}
	return e.conclude(err)
}

// stopSignals leaves a hang-up out under nohup, where catching it would undo that.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func newParser(grammar *root) *kong.Kong {
	return kong.Must(grammar, kong.Name("tickscope"), kong.NoDefaultHelp(), kong.WithHyphenPrefixedParameters(true))
}

func (e *env) execute(parser *kong.Kong, grammar *root, line commandLine) error {
	switch {
	case line.has("--help", "-h"):
		return writeHelp(e.stdout, e.model, line)
	case line.has("--version"):
		_, err := fmt.Fprintln(e.stdout, describeBuild())
		return err
	}
	if err := line.mistake(e.model); err != nil {
		return err
	}
	command, err := e.parse(parser, line)
	if err != nil {
		return err
	}
	e.json, e.verbose = grammar.JSON, grammar.Verbose
	return command.Run(e)
}

// parse fills the grammar from the command line, and what that leaves open from the config file.
func (e *env) parse(parser *kong.Kong, line commandLine) (*kong.Context, error) {
	file, err := loadSettings(e.model, line)
	if err != nil {
		return nil, usageError(err.Error())
	}
	e.configured, e.ntpAlone = file.source(), line.ntpAlone()
	command, err := parser.Parse(slices.Concat([]string{line.command.Name}, file.flagsFor(line), line.rest))
	if err != nil {
		return nil, usageError(explain(err, line))
	}
	return command, nil
}

// explain words an error of the parser.
func explain(err error, line commandLine) string {
	text := withoutEmptyChoice(err.Error())
	if strings.Contains(text, "; ") || strings.HasSuffix(text, "?") || strings.Contains(text, "must be one of") {
		return text // it names the fix already
	}
	return fmt.Sprintf("%s; see %s --help", text, invocation(line.command))
}

// withoutEmptyChoice hides the choice that stands for a flag not given.
func withoutEmptyChoice(text string) string { return strings.Replace(text, `one of "",`, "one of ", 1) }

// conclude tells the user of err, and returns the exit code.
func (e *env) conclude(err error) int {
	if code, said := errors.AsType[exitCode](err); said {
		return int(code)
	}
	if err == nil || errors.Is(err, syscall.EPIPE) { // the reader, such as head, has all that it wants
		return exitOK
	}
	e.warnf("%v", err)
	if crash, ok := errors.AsType[*session.Panic](err); ok {
		_, _ = e.stderr.Write(crash.Stack) // there is nowhere left to complain
	}
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}
