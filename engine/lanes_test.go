//go:build !race

// These runs have one goroutine each, so the race detector would only slow them.

package engine_test

import (
	"math"
	"testing"

	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

func TestAHighPassCuresLeakage(t *testing.T) {
	t.Parallel()
	signal := sim.Signal{Start: at(1.5), SNRDB: 25, Code: sim.AllOnes, CodeBoostDB: sim.LeakageDB}
	for _, cure := range []radio.LaneConfig{{HighPassOrder: 2}, {Window: radio.BlackmanHarris}} {
		r := listen(t, signal, 50, radio.LaneConfig{}, cure).Snapshot().Radio
		if bare := r.Lanes[0].Rejects497; bare < 35 || 2*r.Lanes[1].Rejects497 >= bare || !r.Verdict.Cure || r.Verdict.Winner != 1 || !r.Leakage || r.Harmonic {
			t.Errorf("%+v: %d and %d rejects of 497 ms, leakage %v, harmonic %v, and the verdict %+v",
				cure, bare, r.Lanes[1].Rejects497, r.Leakage, r.Harmonic, r.Verdict)
		}
	}
}

func TestATrueHarmonicMakesNoTickOrMarker(t *testing.T) {
	t.Parallel()
	for i, harmonic := range []float64{0.3, 1, 2} {
		l := listen(t, sim.Signal{Start: at(5.5 + 20*float64(i)), SNRDB: 15, Harmonic: harmonic}, 80)
		l.wantTicks(wwv.WWV, 0.95)
		l.wantTime(80)
		for _, e := range l.all(radio.Marker) {
			if e.UTC = l.generator.UTC(e.TS + 0.01); e.UTC.Second() != 0 {
				t.Errorf("harmonic %g: a marker at %v", harmonic, e.UTC)
			}
		}
		if r := l.Snapshot().Radio; !r.Harmonic || r.Lanes[1].Rejects497 < 10 || r.Verdict.Winner != -1 {
			t.Errorf("harmonic %g: named %v, with %d rejects and the verdict %q", harmonic, r.Harmonic, r.Lanes[1].Rejects497, r.Verdict.Explanation)
		}
	}
}

func TestOrderFourWinsUnderAHeterodyneAndTiesWithout(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		carriers []sim.Tone
		winner   int
	}{{nil, -1}, {[]sim.Tone{{Hz: 240, LevelDB: 28}}, 1}, {[]sim.Tone{{Hz: 130, LevelDB: 48}}, 1}} {
		v := listen(t, sim.Signal{Start: at(1), SNRDB: 15, Carriers: c.carriers}, 55).Snapshot().Radio.Verdict
		if v.Winner != c.winner || v.Seconds < 40 {
			t.Errorf("with %v the verdict is %+v, want the winner %d", c.carriers, v, c.winner)
		}
	}
}

func TestChangingLanesKeepsTheEpochAndTheLock(t *testing.T) {
	t.Parallel()
	l := tuneIn(t, sim.Signal{Start: at(50.3), SNRDB: 25, ClockPPM: 40}).play(30.5)
	for i, config := range []radio.LaneConfig{
		{HighPassOrder: 4, Gate: true},
		{Gate: true, Window: radio.Hann},
		{HighPassOrder: 2, Gate: true, BandPass: radio.BandWide, Window: radio.BlackmanHarris},
		{HighPassOrder: 4, Gate: true, BandPass: radio.BandNarrow},
		{HighPassOrder: 2, Gate: true},
	} {
		if err := l.SetLane(1-i%2, config); err != nil {
			t.Fatal(err)
		}
		l.Activate(1 - i%2)
		l.play(8)
	}
	truthS := l.generator.Ticks(wwv.WWV, 0, l.StreamS()-0.3)
	if found, wrong := l.score(wwv.WWV, truthS, 50e-6); found != len(truthS) || wrong > 0 {
		t.Errorf("%d of %d ticks within 50 µs, and %d beyond", found, len(truthS), wrong)
	}
	if states := l.all(radio.NewState); len(states) != 2 || math.IsInf(l.lockedS(0), 0) {
		t.Errorf("the states were %+v, want one lock that holds", states)
	}
}

func TestBadLaneSettingsAreRefused(t *testing.T) {
	l := tuneIn(t, sim.Signal{Start: at(0)})
	if l.SetLane(0, radio.LaneConfig{HighPassOrder: 3}) == nil || l.SetLane(2, radio.LaneConfig{}) == nil || l.SetLane(0, radio.LaneConfig{Window: 9}) == nil {
		t.Error("a bad setting was taken")
	}
	if lanes, _ := l.Lanes(); lanes != radio.DefaultLanes() {
		t.Errorf("the lanes became %+v", lanes)
	}
}
