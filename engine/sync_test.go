//go:build !race

// These runs have one goroutine each, so the race detector would only slow them.

package engine_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"tickscope/engine"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

func TestWithoutTicksTheFirstMarkerOpensTheGate(t *testing.T) {
	t.Parallel()
	beforeTheHour := time.Date(2029, time.July, 17, 21, 59, 40, 0, time.UTC)
	for _, signal := range []sim.Signal{{Start: at(40), ClockPPM: 90}, {Start: at(40), Station: wwv.WWVH}, {Start: beforeTheHour}} {
		signal.SNRDB, signal.MaskTicks = 10, true
		l := listen(t, signal, 150)
		gates := l.all(radio.Gate)
		if len(gates) == 0 || gates[0].Reason != "marker" || gates[0].HalfWidthMs != 40 || math.Abs(gates[0].TS-20) > 0.01 {
			t.Fatalf("the gates are %+v, want ±40 ms from the marker at 20 s", gates)
		}
		if lockS := l.lockedS(0); lockS > 85 || len(l.all(radio.Marker)) != 3 || l.Snapshot().Radio.Reference != signal.Station {
			t.Errorf("LOCKED at %.0f s with the markers %+v", lockS, l.all(radio.Marker))
		}
		l.wantTime(150)
		l.wantNone(radio.Tick, radio.Gap)
	}
}

func TestAFaintHarmonicOfTheToneIsNoMarker(t *testing.T) {
	t.Parallel()
	for _, hz := range []float64{1000, wwv.HourMarkerHz} {
		// Off the air, one such comes and goes with the time code, for just as long as a marker.
		samples, g := render(t, sim.Signal{Start: at(0.9), SNRDB: 45}, 30)
		for i := range samples {
			if tS := float64(i) / audioHz; math.Mod(tS+0.7, 1) < 0.79 && tS > 1.2 {
				samples[i] += float32(g.TickAmplitude() / 30 * math.Sin(2*math.Pi*hz*tS))
			}
		}
		l := hear(t, samples)
		l.generator = g
		l.wantTicks(wwv.WWV, 1)
		l.wantNone(radio.Marker)
	}
}

func TestWithoutATimeCodeTwoMarkersLock(t *testing.T) {
	t.Parallel()
	l := listen(t, sim.Signal{Start: at(30), SNRDB: 10, Code: sim.NoCode}, 100)
	if lockS := l.lockedS(0); lockS < 90 || lockS > 93 || l.Snapshot().Advice.Cause != engine.NoTimeCode {
		t.Errorf("LOCKED at %.0f s, want it at the second marker; the advice is %q", lockS, l.Snapshot().Advice.Text)
	}
	l.wantNone(radio.Time)
}

func TestACodeOfAllZerosOrAllOnesIsNoTime(t *testing.T) {
	t.Parallel()
	for _, code := range []sim.Code{sim.AllZeros, sim.AllOnes} {
		l := listen(t, sim.Signal{Start: at(30), SNRDB: 10, Code: code}, 200)
		if l.wantNone(radio.Time); l.Snapshot().Radio.State != radio.Locked {
			t.Errorf("code %d: no lock", code)
		}
	}
}

func TestADropoutIsRiddenOut(t *testing.T) {
	t.Parallel()
	for _, signal := range []sim.Signal{{SNRDB: 10}, {SNRDB: 30, IQ: true}, {SNRDB: -8}} {
		signal.Start, signal.ClockPPM, signal.Dropouts = at(12.3), 75, []sim.Span{{StartS: 135.4, LengthS: 180}}
		l := tuneIn(t, signal).play(300)
		if r := l.Snapshot().Radio; r.State != radio.Recovering || !r.Clock.Predicted || r.Gate.HalfWidthMs < 40 || r.Confidence > 0.85 {
			t.Errorf("%g dB, in the dropout: %v with confidence %.2f, gate %+v and clock %+v", signal.SNRDB, r.State, r.Confidence, r.Gate, r.Clock)
		}
		if l.play(106); l.lockedS(300) > 315.4+90 {
			t.Errorf("%g dB: not LOCKED again within 90 s: %+v", signal.SNRDB, l.all(radio.NewState))
		}
		for _, e := range l.events {
			if e.TS > 136 && e.TS < 315 && (e.Kind == radio.Tick || e.Kind == radio.Marker || e.Kind == radio.Time) {
				t.Errorf("%g dB: %+v in the dropout", signal.SNRDB, e)
			}
		}
		l.wantTime(135)
		l.wantNone(radio.Gap, radio.TimeLost)
	}
}

func TestTheOtherStationMayBeTheOneToComeBack(t *testing.T) {
	t.Parallel()
	before, _ := render(t, sim.Signal{Start: at(3), SNRDB: 10, Dropouts: []sim.Span{{StartS: 80, LengthS: 100}}}, 180)
	after, _ := render(t, sim.Signal{Start: at(183), SNRDB: 10, Station: wwv.WWVH, Path: sim.Path{DelayS: 0.014}}, 70)
	l := hear(t, slices.Concat(before, after))
	l.wantNone(radio.Gap, radio.TimeLost)
	if r := l.Snapshot().Radio; r.State != radio.Locked || r.Reference != wwv.WWVH {
		t.Errorf("it is %v on %v, want LOCKED on WWVH", r.State, r.Reference)
	}
}

func TestLostSamplesAreOneGap(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ lostS, snrDB float64 }{{0.137, 10}, {0.064, 0}, {0.041, -3}, {0.9, 20}, {0.008, 10}, {0.002, 20}, {0.0005, 20}, {3.03, 10}, {0.1, 10}} {
		signal := sim.Signal{Start: at(2.5), SNRDB: c.snrDB, ClockPPM: -35, Losses: []sim.Span{{StartS: 72.1, LengthS: c.lostS}}, Flags: wwv.Flags{DUT1Tenths: -7}}
		l := listen(t, signal, 160)
		if gaps := l.all(radio.Gap); len(gaps) != 1 || gaps[0].reportedS > 72.1+15 || math.Abs(gaps[0].TS-72.1) > 5 {
			t.Errorf("%g s lost: the gaps are %+v, want one, within 15 s", c.lostS, gaps)
		}
		l.wantTicks(wwv.WWV, min(0.9, 0.85+c.snrDB/10))
		l.wantTime(72)
		s := l.Snapshot()
		if r := s.Radio; !(math.Abs(r.ClockPPM.V+35) < min(1, r.ClockErrPPM.V)) || !r.Clock.Known {
			t.Errorf("%g s lost: %v ± %v ppm, and the clock %+v", c.lostS, r.ClockPPM, r.ClockErrPPM, r.Clock)
		}
		wantNear(t, "the start", s.UTCAtStart, signal.Start, 0.001)
	}
}

func TestLostSamplesAreNoticedUnderFadingBesideAWeakStation(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		l := listen(t, sim.Signal{
			Start: at(2.5), Seed: seed, SNRDB: 8, Path: sim.Path{Fading: sim.ModeratePath()},
			Other: &sim.Path{LevelDB: -12, DelayS: 0.014}, Losses: []sim.Span{{StartS: 70, LengthS: 0.137}},
		}, 90)
		if gaps := l.all(radio.Gap); len(gaps) != 1 || gaps[0].reportedS > 70+15 {
			t.Errorf("seed %d: the gaps are %+v, want one, within 15 s", seed, gaps)
		}
	}
}

func TestARestartResetsTheReceiverAndKeepsTheCounts(t *testing.T) {
	t.Parallel()
	l := tuneIn(t, sim.Signal{Start: at(5), SNRDB: 10, RateHz: 12000}).play(70.25)
	before := l.Snapshot().Radio
	l.generator = generate(t, sim.Signal{Start: at(1000.4), SNRDB: 10, IQ: true})
	if err := l.Start(l.generator.Format(), "retuned"); err != nil {
		t.Fatal(err)
	}
	if r := l.play(1).Snapshot().Radio; r.State != radio.Acquiring || r.Clock.Known || r.Lanes[0].Ticks < before.Lanes[0].Ticks || len(l.all(radio.TimeLost)) != 1 {
		t.Errorf("after the restart: %v, clock %+v, %d ticks", r.State, r.Clock, r.Lanes[0].Ticks)
	}
	times := l.play(75).all(radio.Time)
	last := times[len(times)-1]
	wantNear(t, "the new time", last.UTC, l.generator.UTC(last.TS-70.25), 0.001)
	if gaps := l.all(radio.Gap); len(gaps) != 1 || gaps[0].TS != 70.25 || gaps[0].Reason != "retuned" {
		t.Errorf("the gaps are %+v", gaps)
	}
	wantNear(t, "the start", l.Snapshot().UTCAtStart, at(5), 0.001)
}

func TestASpliceWithdrawsTheTimeAndFindsTheNewOne(t *testing.T) {
	t.Parallel()
	const spliceS = 130
	for name, jump := range map[string]time.Duration{
		"anywhere": 1234567890 * time.Millisecond, "a second": time.Second, "ten seconds": -10 * time.Second,
		"half a minute": 30 * time.Second, "a minute": time.Minute, "a day": 24 * time.Hour,
	} {
		before, first := render(t, sim.Signal{Start: at(3.3), SNRDB: 10}, spliceS)
		after, second := render(t, sim.Signal{Start: at(3.3 + spliceS).Add(jump), SNRDB: 10, Seed: 1}, 260)
		l := hear(t, slices.Concat(before, after))
		times, lost := l.all(radio.Time), l.all(radio.TimeLost)
		for _, e := range times {
			want := first.UTC(e.TS)
			if e.TS > spliceS {
				want = second.UTC(e.TS - spliceS)
			}
			wantNear(t, name, e.UTC, want, 0.001)
		}
		if len(lost) != 1 || lost[0].reportedS < spliceS || times[len(times)-1].TS < lost[0].TS {
			t.Errorf("%s: the time was lost %+v and given %+v", name, lost, times)
		}
		wantNear(t, name+": the start", l.Snapshot().UTCAtStart, at(3.3), 0.001)
	}
}

func TestTheTimeRunsThroughAYearsEndAndALeapSecond(t *testing.T) {
	t.Parallel()
	newYear := time.Date(2029, time.January, 1, 0, 0, 0, 0, time.UTC)
	for _, leap := range []bool{false, true} {
		for _, c := range []struct{ beforeS, snrDB, byS float64 }{{130.5, 10, 75}, {100.5, -12, 330}, {45.5, 10, 130}, {25.5, 10, 130}, {6.5, 10, 90}} {
			signal := sim.Signal{Start: newYear.Add(-duration(c.beforeS)), SNRDB: c.snrDB, Flags: wwv.Flags{LeapWarning: leap, DUT1Tenths: -5}}
			l := listen(t, signal, max(c.byS, c.beforeS+70))
			l.wantTime(c.byS)
			l.wantNone(radio.TimeLost)
			wantNear(t, "the start", l.Snapshot().UTCAtStart, signal.Start, 0.002)
			if t.Failed() {
				t.Fatalf("from %g s before, at %g dB, leap %v", c.beforeS, c.snrDB, leap)
			}
		}
	}
}

func TestTheClockShowsTheLeapSecond(t *testing.T) {
	t.Parallel()
	start := time.Date(2030, time.June, 30, 23, 58, 40, 0, time.UTC)
	l := tuneIn(t, sim.Signal{Start: start, SNRDB: 10, Flags: wwv.Flags{LeapWarning: true}}).play(77.5)
	for range 8 {
		r := l.play(1).Snapshot().Radio
		wantNear(t, "the clock", r.Clock.UTC, l.generator.UTC(r.TS), 0.001)
		if inLeap := r.TS > 80 && r.TS < 81; r.Clock.LeapSecond != inLeap {
			t.Errorf("at %.1f s the leap second is %v", r.TS, r.Clock.LeapSecond)
		}
	}
}

func TestNothingButTheStationsLocks(t *testing.T) {
	t.Parallel()
	for intruder := range sim.Intruder(sim.Intruders) {
		l := listen(t, sim.Signal{Start: at(20), OffAir: true, SNRDB: 10, Intruder: intruder}, 170)
		if l.wantNone(radio.Time, radio.Marker); !math.IsInf(l.lockedS(0), 0) {
			t.Errorf("%v locked", intruder)
		}
	}
}

func TestAToneKeyedForAMarkersLengthEachSecondNeverLocks(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		l := listen(t, sim.Signal{Start: at(7.3 * float64(seed)), Seed: seed, OffAir: true, SNRDB: 25 - 5*float64(seed), Intruder: sim.DCF77}, 400)
		if lockS := l.lockedS(0); !math.IsInf(lockS, 0) {
			t.Errorf("seed %d: LOCKED at %.0f s", seed, lockS)
		}
	}
}

func TestSilenceAndBrokenSamplesGiveNothingAndDoNoHarm(t *testing.T) {
	t.Parallel()
	samples, g := render(t, sim.Signal{Start: at(0.5), SNRDB: 10}, 120)
	clear(samples[:20*audioHz])                  // it ends just after the pulse of a one
	clear(samples[35*audioHz-2400 : 35*audioHz]) // and this is just the pulse of another
	samples[30*audioHz], samples[31*audioHz], samples[32*audioHz] = float32(math.NaN()), float32(math.Inf(1)), math.MaxFloat32
	l := hear(t, samples)
	l.generator = g
	l.wantTicks(wwv.WWV, 0.78)
	l.wantTime(120)
}
