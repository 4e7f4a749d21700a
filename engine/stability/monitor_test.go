package stability

import (
	"math"
	"slices"
	"testing"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// ticks is a station heard through a crystal that is ppm fast.
type ticks struct {
	*Monitor
	ppm, noiseS float64
	second      int
	lateS       float64 // added to every tick
	random      func() float64
}

func newTicks(ppm, noiseS float64) *ticks {
	return &ticks{Monitor: NewRadioMonitor(), ppm: ppm, noiseS: noiseS, random: noise(1)}
}

func (k *ticks) run(seconds int) Status {
	for range seconds {
		k.next()
	}
	return k.Status()
}

func (k *ticks) next() {
	k.second++
	k.lateS += k.ppm * 1e-6
	if wwv.HasTick(k.second % 60) {
		lateS := k.lateS + k.noiseS*k.random()
		k.Add(float64(k.second)+lateS, -lateS, k.noiseS)
	}
}

func TestNothingIsShownBeforeTheFirstRate(t *testing.T) {
	s := newTicks(10, 1e-6).run(1)
	if s.DriftUsPerS.OK || s.JitterUsPerS.OK || s.Alpha.OK || s.BaselineS.OK || s.MedianPPM.OK || len(s.Allan)+len(s.DriftHistory) > 0 {
		t.Errorf("one tick gives %+v", s)
	}
}

func TestTheBaselineKeepsDetectorNoiseOutOfTheJitter(t *testing.T) {
	for noiseUs, wantS := range map[float64]float64{0.8: 1, 1.5: 2, 3: 4, 9: 8, 29: 32, 60: 64} {
		s := newTicks(-37, noiseUs*1e-6).run(400)
		near(t, "the baseline", s.BaselineS.V, wantS, 0)
		near(t, "the drift", s.DriftUsPerS.V, -37, 1.5)
		near(t, "α", s.Alpha.V, 0.3, 0.01)
	}
	near(t, "the longest baseline", newTicks(0, 1e-3).run(100).BaselineS.V, 64, 0)
}

func TestASteadyCrystalQualifiesWhateverItsError(t *testing.T) {
	for _, ppm := range []float64{0, 60, -150} {
		k := newTicks(ppm, 3e-6)
		if s := k.run(20); s.Window.LockSuggested {
			t.Errorf("%v ppm: lock on %d intervals", ppm, s.Window.Count)
		}
		s := k.run(5)
		if lock, holdover := k.Suggestions(); !lock || !holdover {
			t.Errorf("%v ppm after 25 s: %+v", ppm, s.Window)
		}
		near(t, "the window's mean", s.Window.MeanPPM, 0, 1)
	}
}

func TestAJumpThatNobodyReportedDegradesTheWindow(t *testing.T) {
	k := newTicks(20, 1e-6)
	k.run(100)
	k.lateS += 0.004
	s := k.run(3)
	if !s.Window.Degraded || s.Window.LockSuggested || s.Window.HoldoverSuggested || s.Spikes != 1 {
		t.Errorf("%d spikes, %+v", s.Spikes, s.Window)
	}
	near(t, "the peak of 4 ms in 16 s", s.Window.PeakPPM, 250, 1)
	near(t, "the drift", s.DriftUsPerS.V, 20, 2)
	if s = k.run(90); !s.Window.LockSuggested {
		t.Errorf("90 s later: %+v", s.Window)
	}
}

func TestAReportedStepReachesNoFigure(t *testing.T) {
	k := newTicks(20, 1e-6)
	k.run(100)
	k.Step()
	k.lateS -= 0.3
	if lock, holdover := k.Suggestions(); lock || holdover {
		t.Error("the suggestions outlive the step")
	}
	s := k.run(30)
	if !s.Window.LockSuggested || s.Spikes != 0 || s.Allan[0].Deviation > 3e-6 {
		t.Errorf("%d spikes, %+v, Allan %v", s.Spikes, s.Window, s.Allan)
	}
	near(t, "the drift", s.DriftUsPerS.V, 20, 2)
}

func TestTheWindowStartsOverAfterAConfirmedStepOfRate(t *testing.T) {
	k := newTicks(0, 1e-6)
	k.run(100)
	k.ppm = 30
	if s := k.run(5); s.Window.Count != 0 {
		t.Errorf("at the fifth new rate: %+v", s.Window)
	}
	if s := k.run(8); !s.Window.LockSuggested {
		t.Errorf("eight intervals later: %+v", s.Window)
	}
}

func TestPlotsBreakAtAnOutageButNotAtASilentSecond(t *testing.T) {
	k := newTicks(5, 1e-6)
	k.run(130)
	k.second, k.lateS = k.second+180, k.lateS+180*5e-6
	history := k.run(30).DriftHistory
	gaps := slices.DeleteFunc(history, func(p measure.Point) bool { return p.Y.OK })
	if len(gaps) != 1 || math.Round(gaps[0].TS) != 130 {
		t.Errorf("gaps at %v, want one at 130 s", gaps)
	}
}

func TestTheHostIsFollowedFromPollToPoll(t *testing.T) {
	m, random := NewHostMonitor(), noise(2)
	for poll := range 100 {
		localS := 64*float64(poll) + 0.01*random()
		m.Add(localS, 0.2+18e-6*localS+20e-6*random(), 0)
		m.Add(localS+0.001, 5, 0) // too soon to give a rate
		m.Add(localS-30, 5, 0)
		m.Add(localS+30, math.NaN(), 0)
	}
	s := m.Status()
	near(t, "the drift of a slow host", s.DriftUsPerS.V, -18, 0.3)
	near(t, "the baseline", s.BaselineS.V, 64, 0.1)
	near(t, "the first averaging time", s.Allan[0].TauS, 64, 0.1)
	if s.Mode != Nano || !s.Window.HoldoverSuggested {
		t.Errorf("%v, %+v", s.Mode, s.Window)
	}
}

func TestAllanDeviationMatchesTheory(t *testing.T) {
	for name, c := range map[string]struct {
		noiseS float64
		change func(k *ticks)
		want   func(tauS float64) float64
	}{
		"white phase":     {5e-6, func(*ticks) {}, func(tauS float64) float64 { return math.Sqrt(3) * 5e-6 / tauS }},
		"white frequency": {0, func(k *ticks) { k.ppm = 80 + 2*k.random() }, func(tauS float64) float64 { return 2e-6 / math.Sqrt(tauS) }},
		"steady ageing":   {0, func(k *ticks) { k.ppm += 0.001 }, func(tauS float64) float64 { return 1e-9 * tauS / math.Sqrt2 }},
	} {
		k := newTicks(80, c.noiseS)
		for range 4 * hour {
			c.change(k)
			k.next()
		}
		curve := k.Status().Allan
		if len(curve) != 12 {
			t.Fatalf("%s: four hours give %d octaves, want 1 s to 2048 s", name, len(curve))
		}
		for i, p := range curve[:8] {
			near(t, name+": τ over its octave's", p.TauS/float64(int(1)<<i), 1, 0.05)
			near(t, name+": the deviation over theory", p.Deviation/c.want(p.TauS), 1, 0.15)
		}
	}
}

func TestFollowingAClockDoesNotAllocate(t *testing.T) {
	k := newTicks(20, 1e-6)
	if n := testing.AllocsPerRun(1000, func() { k.next(); k.Suggestions() }); n != 0 {
		t.Errorf("%v allocations a tick", n)
	}
}

func BenchmarkMonitorAdd(b *testing.B) {
	k := newTicks(20, 3e-6)
	b.ReportAllocs()
	for b.Loop() {
		k.next()
	}
}
