package session

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
	"tickscope/tui"
)

func startSimulator(t *testing.T, scenario string) *Session {
	t.Helper()
	source, err := sim.Open(scenario, sim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, _ := start(t, Config{Source: source, Speed: 1, FramePeriod: time.Second})
	time.Sleep(time.Second)
	return s
}

func TestLaneKeysChangeTheActiveLaneAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := startSimulator(t, "")
		for _, command := range []tui.Command{tui.SwitchLane, tui.NextOrder, tui.NextBandPass, tui.NextWindow, tui.ToggleGate} {
			press(s, command)
		}
		got, want := s.Frame().Engine.Radio, radio.LaneConfig{BandPass: radio.BandWide, Window: radio.Hann}
		if got.ActiveLane != 1 || got.Lanes[0].Config != radio.DefaultLanes()[0] || got.Lanes[1].Config != want {
			t.Errorf("lane %d is active; A is %+v and B is %+v", got.ActiveLane, got.Lanes[0].Config, got.Lanes[1].Config)
		}
	})
}

func TestTunerKeys(t *testing.T) {
	type tuning = receiver.Tuning
	steps := receiver.Controls{GainsDB: []float64{0, 10, 20}, DigitalAGC: true}
	for _, c := range []struct {
		command  tui.Command
		from, to tuning
		controls receiver.Controls
		refusal  string
	}{
		{tui.GainUp, tuning{GainDB: 10}, tuning{GainDB: 20}, steps, ""},
		{tui.GainDown, tuning{GainDB: 15}, tuning{GainDB: 10}, steps, ""},
		{tui.GainDown, tuning{AutoGain: true}, tuning{}, steps, ""},
		{tui.GainDown, tuning{}, tuning{}, steps, "lowest"},
		{tui.GainUp, tuning{GainDB: 20}, tuning{GainDB: 20}, steps, "highest"},
		{tui.GainUp, tuning{}, tuning{}, receiver.Controls{GainNote: "use the AGC"}, "use the AGC"},
		{tui.ToggleDigitalAGC, tuning{}, tuning{DigitalAGC: true}, steps, ""},
		{tui.ToggleDigitalAGC, tuning{}, tuning{}, receiver.Controls{}, "no digital AGC"},
		{tui.NextBand, tuning{StationHz: 25e6}, tuning{StationHz: 2.5e6}, steps, ""},
		{tui.PreviousBand, tuning{StationHz: 2.5e6}, tuning{StationHz: 25e6}, steps, ""},
		{tui.NextBand, tuning{StationHz: 7.85e6}, tuning{StationHz: 10e6}, steps, ""},
	} {
		if got, refusal := retune(c.command, c.from, c.controls); got != c.to || !strings.Contains(refusal, c.refusal) || c.refusal == "" && refusal != "" {
			t.Errorf("%+v: got %+v, %q", c, got, refusal)
		}
	}
}

func TestAKeyThatCanDoNothingSaysSoForAWhile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, _ := start(t, Config{Source: recordingOf(1), Linger: true, FramePeriod: time.Second})
		synctest.Wait()
		for _, command := range []tui.Command{tui.GainUp, tui.ToggleSweep, tui.ToggleScan, tui.NextBand, tui.ToggleRecording} {
			if before := s.Frame().Notice; before != "" || press(s, command).Notice == "" {
				t.Errorf("command %d: the notice goes from %q to %q", command, before, s.Frame().Notice)
			}
			time.Sleep(noticeLasts + 2*time.Second)
		}
	})
}

func TestASweepCanBeCancelledOrLeftToSettle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := startSimulator(t, "low-gain")
		was := s.Frame().Tuning
		press(s, tui.ToggleSweep)
		time.Sleep(5 * time.Second)
		if f := press(s, tui.ToggleSweep); f.Sweep.Running || f.Tuning != was || f.Sweep.Progress == 0 {
			t.Errorf("after cancelling, the sweep is %+v and the tuning %+v", f.Sweep, f.Tuning)
		}
		began := time.Now()
		for press(s, tui.ToggleSweep); s.Frame().Sweep.Running && time.Since(began) < time.Minute; {
			time.Sleep(time.Second)
		}
		if f := s.Frame(); !f.Sweep.BestDB.OK || f.Tuning.GainDB != f.Sweep.BestDB.V || f.Tuning.GainDB < was.GainDB+10 {
			t.Errorf("the sweep is %+v and the tuning %+v", f.Sweep, f.Tuning)
		}
	})
}

// twoBands is a receiver that tunes only to 5 and 10 MHz.
type twoBands struct{ *sim.Receiver }

func (r twoBands) Tune(t receiver.Tuning) error {
	if t.StationHz != 5e6 && t.StationHz != 10e6 {
		return errors.New("out of range")
	}
	return r.Receiver.Tune(t)
}

func TestAScanSettlesOnTheBestBandWithTheGainAsItWas(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, err := sim.Open("no-carrier", sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s, _ := start(t, Config{Source: twoBands{source}, Speed: 1, FramePeriod: time.Second})
		want := s.Frame().Tuning
		want.StationHz = 5e6
		press(s, tui.ToggleScan)
		time.Sleep(22 * time.Second)
		f := s.Frame()
		if f.Scan.Running || len(f.Scan.Bands) != 6 || f.Scan.Bands[5].Refusal == "" || f.Scan.BestHz.V != 5e6 || f.Tuning != want {
			t.Errorf("the scan is %+v and the tuning %+v", f.Scan, f.Tuning)
		}
		if !strings.Contains(f.Notice, "5 MHz") {
			t.Errorf("the notice is %q", f.Notice)
		}
	})
}

func TestAnyChangeOfTuningCancelsAScanAndStartsFromWhatWas(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := startSimulator(t, "clipping")
		was := s.Frame().Tuning
		for _, ending := range [][]tui.Command{{tui.ToggleScan}, {tui.NextBand, tui.PreviousBand}, {tui.ToggleSweep, tui.ToggleSweep}} {
			press(s, tui.ToggleScan)
			time.Sleep(3 * time.Second)
			if f := s.Frame(); f.Scan.Progress == 0 || f.Tuning.StationHz != 2.5e6 || f.Tuning.GainDB == was.GainDB {
				t.Fatalf("the scan is %+v and the tuning %+v", f.Scan, f.Tuning)
			}
			for _, command := range ending {
				press(s, command)
			}
			if f := s.Frame(); f.Scan.Running || f.Scan.BestHz.OK || f.Tuning != was {
				t.Errorf("after %v, the scan is %+v and the tuning %+v", ending, f.Scan, f.Tuning)
			}
		}
	})
}

func TestASweepThatCutsAScanShortRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := startSimulator(t, "")
		press(s, tui.ToggleScan)
		time.Sleep(time.Second)
		press(s, tui.ToggleSweep)
		time.Sleep(2 * time.Second)
		if f := s.Frame(); !f.Sweep.Running || f.Tuning.StationHz != 10e6 {
			t.Errorf("the sweep is %+v and the tuning %+v", f.Sweep, f.Tuning)
		}
	})
}

// tally is a Recorder that counts.
type tally struct {
	seconds float64
	fullAtS float64 // 0 for a disk that never fills
	closed  bool
}

func (r *tally) open() (Recorder, error)          { return r, nil }
func (r *tally) Exchange(ntp.Exchange) error      { return nil }
func (r *tally) Status() (string, float64, int64) { return "take", r.seconds, 0 }
func (r *tally) Close() error                     { r.closed = true; return nil }

func (r *tally) Write(chunk *receiver.Chunk) error {
	if r.fullAtS > 0 && r.seconds >= r.fullAtS {
		return errors.New("the disk is full")
	}
	r.seconds += float64(chunk.Block.Frames(chunk.Format)) / chunk.Format.RateHz
	return nil
}

func TestTheRecordKeyStartsAndStops(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		recorder := new(tally)
		s, _ := start(t, Config{Source: liveSilence(), NewRecorder: recorder.open})
		time.Sleep(1050 * time.Millisecond)
		if f := press(s, tui.ToggleRecording); f.Record.Name != "take" {
			t.Errorf("got %+v", f.Record)
		}
		time.Sleep(3 * time.Second)
		if f := press(s, tui.ToggleRecording); f.Record.Name != "" || !recorder.closed || f.Notice != "Saved 3 s to take." {
			t.Errorf("got %+v, %q", f.Record, f.Notice)
		}
	})
}

func TestAFullDiskEndsTheRecordingAndNotTheInstrument(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		recorder := &tally{fullAtS: 1}
		s, stop := start(t, Config{Source: liveSilence(), NewRecorder: recorder.open, FramePeriod: time.Second})
		press(s, tui.ToggleRecording)
		time.Sleep(3050 * time.Millisecond)
		if notice := s.Frame().Notice; stop() != nil || !recorder.closed || !strings.Contains(notice, "the disk is full") {
			t.Errorf("got %q, %v", notice, stop())
		}
		wantStreamS(t, s, 3)
	})
}

func TestAFullDiskEndsASessionThatIsThereToRecord(t *testing.T) {
	recorder := &tally{fullAtS: 1}
	err := newSession(t, Config{Source: recordingOf(50), Recorder: recorder}).Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "the disk is full") || !recorder.closed {
		t.Errorf("got %v, and closed is %v", err, recorder.closed)
	}
}
