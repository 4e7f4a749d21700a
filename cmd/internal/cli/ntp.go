package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"tickscope/cmd/internal/report"
	"tickscope/engine"
	"tickscope/sources/ntp/logfile"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

type ntpCmd struct {
	Hosts  []string `arg:"" optional:"" placeholder:"HOST" help:"An NTP server, as HOST or HOST:PORT. By default, the configured ones."`
	Replay string   `placeholder:"LOG" help:"Replay an ntpd rawstats file or a chrony measurements.log, or - for standard input."`
	csvFlag
	ntpFlags   `group:"NTP"`
	limitFlags `group:"Run"`
}

func (*ntpCmd) Help() string {
	return `It polls each server eight times, which takes about 15 s, or for --duration, and prints a table of peers and the host clock's offset. It never sets the clock. --verbose, --json and --csv give each estimate too.

Examples:

  tickscope ntp ntp1.lan ntp2.lan ntp3.lan
  tickscope ntp 192.168.1.1 --poll 1s --duration 5m --json
  tickscope ntp --replay /var/log/chrony/measurements.log`
}

func (c *ntpCmd) Run(e *env) error {
	e, cancel := e.within(c.Timeout)
	defer cancel()
	switch {
	case c.Replay != "" && len(c.Hosts) > 0:
		return usageError("give servers to poll or --replay LOG, not both")
	case c.Replay != "":
		return c.replay(e)
	case len(c.Hosts)+len(c.NTP) == 0:
		return usageError("name a server, as in `tickscope ntp HOST`, or a log with --replay")
	}
	return c.poll(e)
}

func (c *ntpCmd) poll(e *env) error {
	var flags instrumentFlags
	flags.NTP, flags.pollFlags, flags.limitFlags = slices.Concat(c.Hosts, c.NTP), c.pollFlags, c.limitFlags
	in, err := flags.open(e, "")
	if err != nil {
		return err
	}
	if c.Duration == 0 {
		in.OnFrame = func(frame *tui.Frame) bool { return frame.Engine.NTP.Settled }
	}
	if isTerminal(e.stderr) && !e.json && !c.CSV {
		e.warnf("polling; Ctrl-C gives the table so far")
	}
	out := in.attachConsole()
	log := c.newLog(e, out)
	in.OnEvent = log.Event
	s, err := in.run()
	if err == nil {
		err = log.Summary(s.Frame().Engine, receiver.Info{})
	}
	return out.close(err)
}

func (c *ntpCmd) replay(e *env) error {
	config := engine.DefaultConfig()
	config.NTP = c.config(nil)
	instrument, err := engine.New(config)
	if err != nil {
		return err
	}
	input, err := openLog(e.ctx, c.Replay)
	if err != nil {
		return c.blame(err)
	}
	defer input.Close()
	exchanges, err := logfile.NewReader(input)
	if err != nil {
		return c.blame(err)
	}
	log := c.newLog(e, e.stdout)
	if err := c.feed(e, exchanges, instrument, log); err != nil {
		return err
	}
	tally := exchanges.Tally()
	if tally.Unreadable > 0 {
		e.warnf("%s: skipped %d of its lines, first %v", c.Replay, tally.Unreadable, tally.FirstFault)
	}
	if !e.json && !c.CSV {
		fmt.Fprintf(e.stdout, "%s\n\n", describeLog(tally))
	}
	return log.Summary(instrument.Snapshot(), receiver.Info{})
}

// feed gives the engine a log's exchanges, until its end, --duration or an interrupt.
func (c *ntpCmd) feed(e *env, exchanges *logfile.Reader, instrument *engine.Engine, log report.Log) error {
	for e.ctx.Err() == nil {
		x, err := exchanges.Next()
		switch {
		case errors.Is(err, io.EOF), c.Duration > 0 && x.Sent.MonoNs > int64(c.Duration):
			return nil
		case err != nil:
			return c.blame(err)
		}
		instrument.Exchange(x)
		for _, event := range instrument.Events() {
			if err := log.Event(event); err != nil {
				return err
			}
		}
	}
	return nil
}

func openLog(ctx context.Context, name string) (io.ReadCloser, error) {
	if name != "-" {
		return os.Open(name)
	}
	// A read of standard input cannot be interrupted, but a read of this pipe can.
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.Close() })
	go func() {
		_, err := io.Copy(w, os.Stdin)
		w.CloseWithError(err)
	}()
	return r, nil
}

// blame puts the log's name before a fault of it.
func (c *ntpCmd) blame(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return fmt.Errorf("%s: %w", c.Replay, err)
}

func describeLog(t logfile.Tally) string {
	text := fmt.Sprintf("%s, %s to %s UTC: %d exchanges",
		t.Format, t.First.UTC().Format(time.DateTime), t.Last.UTC().Format(time.DateTime), t.Exchanges)
	if t.Discarded > 0 {
		text += fmt.Sprintf(", and %d lines that the daemon did not use", t.Discarded)
	}
	return text
}

func (c *ntpCmd) newLog(e *env, w io.Writer) report.Log {
	log := e.newLog(w, c.CSV)
	if e.json || c.CSV {
		return log
	}
	return peerTable{events: log, w: w, verbose: e.verbose, gains: c.Replay != ""}
}

// peerTable is the text form of the report.
type peerTable struct {
	events         report.Log
	w              io.Writer
	verbose, gains bool
}

func (t peerTable) Event(event engine.Event) error {
	if !t.verbose {
		return nil
	}
	return t.events.Event(event)
}

func (t peerTable) Summary(s *engine.Snapshot, _ receiver.Info) error {
	return report.WritePeers(t.w, &s.NTP, t.gains)
}
