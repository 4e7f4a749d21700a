package cli

import (
	"cmp"
	"io"
	"time"

	"tickscope/cmd/internal/check"
	"tickscope/cmd/internal/report"
	"tickscope/engine"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

const (
	checkTimeout = duration(3 * time.Minute)
	checkPeriodS = 1 // of signal, between looks at the state
)

type checkCmd struct {
	sourceArg
	Until    check.Goal `placeholder:"GOAL" enum:"gate,lock,time" default:"lock" help:"How much of the radio is enough: gate, lock or time (lock)."`
	Warn     duration   `placeholder:"TIME" default:"100ms" help:"Warn when an offset plus its bound exceeds this (100ms)."`
	Critical duration   `placeholder:"TIME" help:"The same for a critical offset (1s, or --warn if that is more)."`
	instrumentFlags
}

func (*checkCmd) Help() string {
	return `It ends as soon as the answer is known, or after --timeout (3m). For a recording, or a radio that has no time yet, only the lock counts. Exit codes:

  0  OK        each named source is locked, with its offset within --warn
  1  WARNING   TENTATIVE, RECOVERING, or an offset beyond --warn
  2  CRITICAL  no lock in time, or an offset beyond --critical
  3  UNKNOWN   it could not measure

Examples:

  tickscope check rtlsdr --freq 10M --until gate --timeout 30s
  tickscope check --ntp ntp1.lan --ntp ntp2.lan --warn 10ms
  tickscope check wwv.wav --until time`
}

func (c *checkCmd) Run(e *env) error {
	timeout := cmp.Or(c.Timeout, max(checkTimeout, c.Duration))
	e, cancel := e.within(timeout)
	defer cancel()
	spec, err := c.sourceOrServers(e, c.Source)
	if err != nil {
		return err
	}
	in, err := c.open(e, spec)
	if err != nil {
		return err
	}
	if in.endless() { // its clock is the simulated one
		in.StreamS = cmp.Or(in.StreamS, timeout.seconds())
	}
	rules := c.rules(spec)
	var result check.Result
	in.Linger, in.FramePeriodS = true, checkPeriodS
	in.OnFrame = func(frame *tui.Frame) bool {
		result = rules.Judge(frame.Engine, frame.Source, frame.Ended)
		return result.Final
	}
	s, err := in.run()
	if err != nil {
		return err
	}
	last := s.Frame()
	if !result.Final {
		if result = rules.Judge(last.Engine, last.Source, true); e.signals.Err() != nil {
			result.Status, result.Text = check.Unknown, "interrupted; "+result.Text
		}
	}
	return e.writeCheck(result, report.Summary(last.Engine, last.Source))
}

func (c *checkCmd) rules(spec string) check.Rules {
	critical := cmp.Or(c.Critical, max(duration(time.Second), c.Warn))
	return check.Rules{
		Radio: spec != "", NTP: len(c.NTP) > 0, Until: c.Until,
		WarnS: min(c.Warn, critical).seconds(), CriticalS: critical.seconds(),
	}
}

// cannotCheck reports any failure as a plugin must: on standard output, and as UNKNOWN.
func (e *env) cannotCheck(err error) error {
	return e.writeCheck(check.Result{Status: check.Unknown, Text: err.Error()}, report.Summary(new(engine.Snapshot), receiver.Info{}))
}

func (e *env) writeCheck(result check.Result, summary report.Record) error {
	// The exit code is the answer, whether or not the line can be written.
	if e.json {
		_ = report.NewJSON(e.stdout).Write(append(summary,
			report.Text("check", result.Status.String()), report.Text("message", result.Text)))
	} else {
		_, _ = io.WriteString(e.stdout, result.Line())
	}
	return exitCode(result.Status)
}
