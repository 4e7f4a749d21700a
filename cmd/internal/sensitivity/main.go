// Command sensitivity runs seeded simulations through the engine and prints how
// it did, as Markdown tables. It exits with 1 when a target is missed. It is a
// tool for developers, and no part of the tickscope binary.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"
)

type options struct {
	Sections []string  `short:"s" enum:"table,timing,bound,fading,stations,wrong,absent" placeholder:"NAME" help:"Run only these of: ${enum}."`
	SNR      []float64 `name:"snr" placeholder:"DB" help:"Run only the rows at these SNRs."`
	Form     string    `enum:"audio,iq,both" default:"both" help:"Run only audio or iq."`
	Runs     int       `short:"n" help:"Runs in each row, in place of its own count."`
	Seed     uint64    `default:"1" help:"The first seed."`
	Jobs     int       `short:"j" help:"Runs at once (one for each core)."`
	Replay   string    `placeholder:"ROW:SEED" help:"Run one seed, as a failure names it, and print its events against the truth."`
}

func main() {
	var o options
	parser := kong.Parse(&o, kong.Name("sensitivity"), kong.WithHyphenPrefixedParameters(true))
	met, err := o.run(os.Stdout)
	parser.FatalIfErrorf(err)
	if !met {
		os.Exit(1)
	}
}

// run reports whether every chosen row met its targets.
func (o options) run(out io.Writer) (met bool, err error) {
	if o.Replay != "" {
		return replay(out, o.Replay)
	}
	if o.Jobs < 1 {
		o.Jobs = runtime.NumCPU()
	}
	chosen := o.choose(sections())
	if len(chosen) == 0 {
		return false, errors.New("no row has that section, form and SNR")
	}
	met = true
	for _, s := range chosen {
		ok, err := s.sweep(out, o)
		if err != nil {
			return false, err
		}
		met = met && ok
	}
	return met, nil
}

func (o options) choose(all []section) (chosen []section) {
	for _, s := range all {
		s.rows = slices.DeleteFunc(s.rows, func(r row) bool {
			return o.Form != "both" && o.Form != r.form.String() ||
				len(o.SNR) > 0 && (!r.snrDB.OK || !slices.Contains(o.SNR, r.snrDB.V))
		})
		if len(s.rows) > 0 && (len(o.Sections) == 0 || slices.Contains(o.Sections, s.name)) {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

func replay(out io.Writer, name string) (met bool, err error) {
	id, digits, _ := strings.Cut(name, ":")
	seed, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		return false, fmt.Errorf("%q names no seed; write it like table/iq/-10:17", name)
	}
	for _, s := range sections() {
		for _, r := range s.rows {
			if s.id(r) != id {
				continue
			}
			result, err := s.trial(r, seed).run(out)
			if err != nil {
				return false, err
			}
			faults := r.faults(result)
			fmt.Fprintf(out, "%d faults %q\n", len(faults), faults)
			return len(faults) == 0, nil
		}
	}
	return false, fmt.Errorf("there is no row %q; write it like table/iq/-10:17", id)
}
