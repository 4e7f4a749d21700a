package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"tickscope/cmd/internal/session"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
	"tickscope/sources/sigmf"
	"tickscope/tui"
)

// followPeriodS is how often the recorder hears where the carrier is.
const followPeriodS = 1

type recordCmd struct {
	sourceArg
	Output string `short:"o" required:"" placeholder:"NAME" help:"Write NAME.sigmf-meta, NAME.sigmf-data and NAME.tickscope.jsonl."`
	instrumentFlags
}

func (*recordCmd) Help() string {
	return `It keeps the 12 kHz about the station, under 200 MB an hour, with the samples' arrival times and the NTP exchanges, until --duration or Ctrl-C. It never replaces a file. The summary is that of decode, and --json or --verbose adds the events.

Examples:

  tickscope record rtlsdr --freq 15M --ntp ntp.lan --duration 1h -o evening
  tickscope decode evening.sigmf-meta
  tickscope record wideband_10000000Hz_IQ.wav -o small`
}

func (c *recordCmd) Run(e *env) error {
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
	recorder, err := sigmf.Create(c.Output, in.recordedInfo())
	if err != nil {
		return errors.Join(err, in.closeSource())
	}
	in.Recorder, in.FramePeriodS = recorder, followPeriodS
	in.OnFrame = func(frame *tui.Frame) bool { follow(recorder, frame); return false }
	if in.endless() && in.StreamS == 0 {
		in.Speed = c.Speed.or(1) // or it would fill the disk in minutes
	}
	out := in.attachConsole()
	if in.lengthS() == 0 {
		name, _, _ := in.Recorder.Status()
		in.OnNotice(fmt.Sprintf("recording to %s; Ctrl-C ends it", name))
	}
	log := e.newLog(out, false)
	if e.json || e.verbose {
		in.OnEvent = log.Event
	}
	s, err := in.run()
	if err == nil {
		name, seconds, bytes := in.Recorder.Status()
		in.OnNotice(fmt.Sprintf("saved %.0f s, %.1f MB, to %s", seconds, float64(bytes)/1e6, name))
		err = log.Summary(s.Frame().Engine, s.Frame().Source)
	}
	return out.close(err)
}

// recordOnRequest lets the screen's key start recordings, named after the time.
func (in *instrument) recordOnRequest() {
	var recorder *sigmf.Recorder
	in.NewRecorder = func() (_ session.Recorder, err error) {
		recorder, err = sigmf.CreateDated(time.Now(), in.recordedInfo())
		return recorder, err
	}
	in.OnFrame = func(frame *tui.Frame) bool { follow(recorder, frame); return false }
}

func follow(recorder *sigmf.Recorder, frame *tui.Frame) {
	if recorder != nil && frame.Engine.Radio.State != radio.Acquiring {
		recorder.Follow(frame.Engine.Front)
	}
}

// recordedInfo describes the source as a recording of it will. Beside live
// servers, a file's or the simulator's own exchanges are left out.
func (in *instrument) recordedInfo() receiver.Info {
	info := in.Source.Info()
	if len(in.Pollers) > 0 {
		info.Peers = slices.Clone(in.Engine.NTP.Peers)
	}
	return info
}
