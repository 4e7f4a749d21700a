package tune

import (
	"context"
	"math"
	"slices"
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

func runSweep(t *testing.T, tuner receiver.Tuner) (sweep *Sweep, tookS float64) {
	t.Helper()
	sweep, err := NewSweep(tuner)
	if err != nil {
		t.Fatal(err)
	}
	for next := readings(t, tuner); sweep.Running(); {
		before, reading := sweep.Progress(), next()
		sweep.Add(reading)
		sweep.Add(reading) // as the session does, between readings
		if tookS = reading.EndS; tookS >= 60 || sweep.Progress() < before || sweep.Progress() > 1 {
			t.Fatalf("after %.0f s, progress went from %.2f to %.2f", tookS, before, sweep.Progress())
		}
	}
	if got := tuner.Tuning(); !sweep.Best().OK || got.GainDB != sweep.Best().V || got.AutoGain {
		t.Fatalf("the tuner is left at %+v: %s", got, sweep.Summary())
	}
	return sweep, tookS
}

// mislabelled is a tuner whose gain falls again above 25 dB, while its label goes on rising.
type mislabelled struct {
	*sim.Receiver
	label receiver.Tuning
}

func (m *mislabelled) Tuning() receiver.Tuning { return m.label }

func (m *mislabelled) Tune(t receiver.Tuning) error {
	m.label, t.GainDB = t, 25-math.Abs(t.GainDB-25)
	return m.Receiver.Tune(t)
}

func TestSweepBelievesTheCarrierOverTheLabels(t *testing.T) {
	r := newReceiver(t, dongles["short wire"], func(s *sim.Scenario) { s.Signal.SNRDB = 10 })
	if sweep, _ := runSweep(t, &mislabelled{r, r.Tuning()}); sweep.Best().V != 25.4 {
		t.Errorf("chose %v, want 25.4: %+v", sweep.Best().V, sweep.Points())
	}
}

// laggard takes as long to change its gain as rtl_tcp may.
type laggard struct {
	mislabelled
	queue []receiver.Tuning
}

func (l *laggard) Controls() receiver.Controls {
	controls := l.Receiver.Controls()
	controls.LagS = 0.75
	return controls
}

func (l *laggard) Tune(t receiver.Tuning) error { l.label = t; return nil }

func (l *laggard) Read(ctx context.Context, chunk *receiver.Chunk) error {
	const lagChunks = 37
	if l.queue = append(l.queue, l.label); len(l.queue) > lagChunks {
		_ = l.Receiver.Tune(l.queue[0])
		l.queue = l.queue[1:]
	}
	return l.Receiver.Read(ctx, chunk)
}

func TestSweepWaitsForASlowReceiverAndStillEndsInTime(t *testing.T) {
	r := newReceiver(t, dongles["crowded band"], unchanged)
	if sweep, _ := runSweep(t, &laggard{mislabelled: mislabelled{r, r.Tuning()}}); sweep.Best().V < 15 || sweep.Best().V > 21 {
		t.Errorf("chose %v, want about 20: %+v", sweep.Best().V, sweep.Points())
	}
}

func TestSweepGivesTheTrueCarrierToNoise(t *testing.T) {
	const wantDBHz = 37.8 // at an SNR of 0 dB
	sweep, _ := runSweep(t, newReceiver(t, sim.Dongle{SkyDB: 25}, unchanged))
	if got := sweep.best.CarrierDBHz; math.Abs(got.V-wantDBHz) > 0.7 {
		t.Errorf("got %+v dB-Hz, want %v", got, wantDBHz)
	}
}

func TestSweepWithNoCarrierClaimsNone(t *testing.T) {
	sweep, _ := runSweep(t, newReceiver(t, dongles["crowded band"], func(s *sim.Scenario) { s.Signal.OffAir = true }))
	if slices.ContainsFunc(sweep.Points(), func(p Point) bool { return p.CarrierDBHz.OK }) || !strings.Contains(sweep.Summary(), "No carrier") {
		t.Errorf("%s %+v", sweep.Summary(), sweep.Points())
	}
	if db := sweep.Best().V; db < 14 || db > 23 {
		t.Errorf("by the noise it chose %v dB, far from the 20 that is best with a carrier", db)
	}
}

func TestSweepSaysWhenEveryGainClips(t *testing.T) {
	sweep, _ := runSweep(t, newReceiver(t, sim.Dongle{GainDB: 28, SkyDB: 50, CrowdDB: 30}, unchanged))
	if sweep.Best().V != 0 || !strings.Contains(sweep.Summary(), "attenuator") {
		t.Error(sweep.Summary())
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
