package tune

import (
	"strings"
	"testing"

	"tickscope/engine/front"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

// dongles have best gains from the bottom of the range to its top.
var dongles = map[string]sim.Dongle{
	"short wire":   {GainDB: 0, NoiseFigureDB: 6, SkyDB: 2},
	"crowded band": {GainDB: 49.6, NoiseFigureDB: 4, SkyDB: 20, CrowdDB: 32},
	"huge antenna": {GainDB: 28, NoiseFigureDB: 4, SkyDB: 34, CrowdDB: 30},
}

func newReceiver(t *testing.T, dongle sim.Dongle, change func(*sim.Scenario)) *sim.Receiver {
	t.Helper()
	scenario := sim.Scenarios()[0]
	scenario.Dongle, scenario.Signal.SNRDB, scenario.Servers = dongle, 0, nil
	change(&scenario)
	r, err := sim.NewReceiver(scenario)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func unchanged(*sim.Scenario) {}

// readings returns a function that gives a receiver's next reading.
func readings(t *testing.T, r receiver.Source) func() front.Reading {
	var f *front.Front
	var chunk receiver.Chunk
	var lastS float64
	return func() front.Reading {
		for {
			err := r.Read(t.Context(), &chunk)
			if err == nil && chunk.Start {
				f, err = front.New(chunk.Format)
			}
			if err != nil {
				t.Fatal(err)
			}
			f.Process(chunk.Block, func(front.Audio) {})
			if reading, ok := f.Reading(); ok && reading.EndS != lastS {
				lastS = reading.EndS
				return reading
			}
		}
	}
}

func TestCancelRestoresTheSettings(t *testing.T) {
	r := newReceiver(t, dongles["short wire"], unchanged)
	want := receiver.Tuning{StationHz: 15e6, GainDB: 7.7, AutoGain: true, DigitalAGC: true}
	_ = r.Tune(want)
	sweep, _ := NewSweep(r)
	for next := readings(t, r); len(sweep.Points()) == 0; {
		sweep.Add(next())
	}
	if got := r.Tuning(); got.AutoGain || got.DigitalAGC {
		t.Errorf("the sweep runs with %+v", got)
	}
	if sweep.Cancel(); r.Tuning() != want || sweep.Running() || sweep.Best().OK {
		t.Errorf("after Cancel the tuner has %+v, want %+v", r.Tuning(), want)
	}
}

func TestSweepIsRefusedWhereGainDoesNothing(t *testing.T) {
	if _, err := NewSweep(newReceiver(t, sim.Dongle{Direct: true}, unchanged)); err == nil || !strings.Contains(err.Error(), "digital AGC") {
		t.Errorf("got %v, want the receiver's own advice", err)
	}
}
