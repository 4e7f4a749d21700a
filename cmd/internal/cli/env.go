package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/report"
)

// env is what a subcommand runs in.
type env struct {
	signals        context.Context // ends on SIGINT, SIGTERM or SIGHUP
	ctx            context.Context // ends with signals, or earlier at a time limit
	stdout, stderr io.Writer       // results; progress and warnings
	json, verbose  bool
	model          *kong.Application // the grammar
	configured     string            // the config file's source, if any
	ntpAlone       bool              // the command line names servers and no SOURCE
}

// within returns an env whose context ends after limit, unless that is 0.
func (e *env) within(limit duration) (*env, context.CancelFunc) {
	if limit == 0 {
		return e, func() {}
	}
	limited := *e
	var cancel context.CancelFunc
	limited.ctx, cancel = context.WithTimeout(e.ctx, limit.std())
	return &limited, cancel
}

// warnf writes one line to standard error.
func (e *env) warnf(format string, args ...any) {
	_, _ = io.WriteString(e.stderr, warning(fmt.Sprintf(format, args...))) // there is nowhere left to complain
}

func warning(text string) string { return "tickscope: " + report.Printable(text) + "\n" }
