package cli

import (
	"cmp"
	"io"

	"tickscope/cmd/internal/report"
	"tickscope/tui"
)

type decodeCmd struct {
	sourceArg
	csvFlag
	instrumentFlags
	outputFlags `group:"Output"`
}

// sourceArg is the SOURCE of a command.
type sourceArg struct {
	Source string `arg:"" optional:"" help:"rtlsdr[:INDEX|SERIAL], rtltcp://HOST[:PORT], kiwi://HOST[:PORT], phoenix://HOST[:PORT], sim[:SCENARIO], a file, or - for standard input. By default, the configured source or the first dongle."`
}

type csvFlag struct {
	CSV bool `name:"csv" help:"Write results as CSV."`
}

func (*decodeCmd) Help() string {
	return `A file runs at full speed. A receiver runs until --duration or Ctrl-C.

Examples:

  tickscope decode wwv.wav
  tickscope decode capture.cu8 --rate 2.048M --center 9.9M --json
  tickscope decode rtlsdr --freq 15M --ntp ntp.lan --duration 10m --csv
  tickscope decode rtlsdr --locator DN40bs --refclock sock:/run/chrony/wwv.sock
  arecord -f S16_LE -r 8000 | tickscope decode -`
}

func (c *decodeCmd) Run(e *env) error {
	e, cancel := e.within(c.Timeout)
	defer cancel()
	spec, err := c.sourceOrServers(e, c.Source)
	if err != nil {
		return err
	}
	in, err := c.open(e, spec)
	if err != nil {
		return err
	}
	in.outputs = c.outputFlags
	if in.endless() && in.StreamS == 0 {
		in.Speed = c.Speed.or(1) // it has no end to hurry to
	}
	if len(in.Pollers) > 0 && !in.live() { // a file may end before the servers have answered
		in.Linger = true
		in.OnFrame = func(frame *tui.Frame) bool { return frame.Ended && frame.Engine.NTP.Settled }
	}
	out := in.attachConsole()
	log := e.newLog(out, c.CSV)
	in.OnEvent = log.Event
	s, err := in.run()
	if s != nil && (err == nil || s.Frame().Engine.Radio.TS > 0) {
		err = cmp.Or(err, log.Summary(s.Frame().Engine, s.Frame().Source))
	}
	return out.close(err)
}

func (e *env) newLog(w io.Writer, csv bool) report.Log {
	switch {
	case e.json:
		return report.NewJSON(w)
	case csv:
		return report.NewCSV(w)
	}
	return report.NewText(w, e.verbose)
}
