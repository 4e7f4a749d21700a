// Command bench measures the speed and memory of a tickscope binary, and prints
// them as a Markdown table. It exits with 1 when a target is missed. It is a
// tool for developers, and no part of the tickscope binary.
package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/alecthomas/kong"
)

type options struct {
	Binary   string   `arg:"" type:"existingfile" help:"The tickscope binary to measure."`
	Sections []string `short:"s" enum:"iq,audio,screen,engine" placeholder:"NAME" help:"Run only these of: ${enum}."`
	Runs     int      `short:"n" default:"3" help:"How often each command runs. The least CPU time counts."`
}

// bench is one run of the tool.
type bench struct {
	options
	out    io.Writer
	dir    string // for the signals and the peer
	missed bool
}

func main() {
	b := bench{out: os.Stdout}
	parser := kong.Parse(&b.options, kong.Name("bench"))
	parser.FatalIfErrorf(b.run())
	if b.missed {
		os.Exit(1)
	}
}

func (b *bench) run() (err error) {
	if b.dir, err = os.MkdirTemp("", "tickscope-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	fmt.Fprint(b.out, "| Figure | Measured | Target |\n|---|---|---|\n")
	// The engine comes last: a child's peak memory counts this process's at its start.
	for _, section := range []struct {
		name    string
		measure func() error
	}{{"audio", b.audio}, {"iq", b.iq}, {"screen", b.screen}, {"engine", b.engine}} {
		if len(b.Sections) > 0 && !slices.Contains(b.Sections, section.name) {
			continue
		}
		if err := section.measure(); err != nil {
			return fmt.Errorf("%s: %w", section.name, err)
		}
	}
	return nil
}

// note prints a figure that has no target.
func (b *bench) note(name, format string, value float64) {
	fmt.Fprintf(b.out, "| %s | "+format+" | |\n", name, value)
}

// atMost prints a figure beside its limit.
func (b *bench) atMost(name, format string, value, limit float64) {
	verdict := ""
	if !(value <= limit) {
		verdict, b.missed = ", **missed**", true
	}
	fmt.Fprintf(b.out, "| %s | "+format+" | at most "+format+"%s |\n", name, value, limit, verdict)
}
