package cli

import (
	"io"
	"time"

	"tickscope/cmd/internal/report"
	"tickscope/tui"
)

// abLength is how long a source with no end is compared: three frames of the time code.
const abLength = duration(3 * time.Minute)

type abCmd struct {
	sourceArg
	csvFlag
	instrumentFlags
}

func (*abCmd) Help() string {
	return `Both lanes see the same seconds, so fading cannot favour either. A file is compared to its end, a receiver for --duration (3m).

Examples:

  tickscope ab wwv.wav
  tickscope ab wwv.wav --a-order off --a-gate off --b-order 2 --b-gate off
  tickscope ab rtlsdr --b-order 2 --b-window hann --duration 5m`
}

func (c *abCmd) Run(e *env) error {
	e, cancel := e.within(c.Timeout)
	defer cancel()
	spec, err := e.requireSource(c.Source)
	if err != nil {
		return err
	}
	in, err := c.open(e, spec)
	if err != nil {
		return err
	}
	switch {
	case c.Duration > 0 || spec == "-":
	case in.live():
		in.wall = abLength
		e.warnf("comparing the lanes for %v; Ctrl-C gives the verdict so far", abLength)
	case in.endless():
		in.StreamS = abLength.seconds()
	}
	out := in.attachConsole()
	s, err := in.run()
	if err == nil {
		err = c.write(out, e.json, s.Frame())
	}
	return out.close(err)
}

func (c *abCmd) write(w io.Writer, asJSON bool, frame *tui.Frame) error {
	status := &frame.Engine.Radio
	switch {
	case c.CSV:
		return report.WriteTable(w, report.LaneRecords(status))
	case !asJSON:
		return report.WriteLanes(w, frame.Engine, frame.Source)
	}
	lines := report.NewJSON(w)
	for _, record := range append(report.LaneRecords(status), report.VerdictRecord(status.Verdict)) {
		if err := lines.Write(record); err != nil {
			return err
		}
	}
	return lines.Summary(frame.Engine, frame.Source)
}

// requireSource returns the SOURCE of a command that cannot do without one.
func (e *env) requireSource(named string) (string, error) {
	if named == "" {
		named = e.defaultSource()
	}
	if named == "" {
		return "", usageError("name a SOURCE, such as rtlsdr, a file or sim")
	}
	return named, nil
}
