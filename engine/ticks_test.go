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
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

func TestAColdStartAtAnySecond(t *testing.T) {
	t.Parallel()
	for i, second := range []float64{0.4, 0.99, 10.1, 24.5, 28.9, 54.2, 58.6} {
		signal := sim.Signal{Start: at(second), Seed: uint64(i), SNRDB: 10, ClockPPM: 33*float64(i) - 100, Flags: wwv.Flags{DUT1Tenths: 7 - 2*i}}
		l := listen(t, signal, 75)
		l.wantTicks(wwv.WWV, 0.98)
		l.wantTime(75)
		wantNear(t, "the start", l.Snapshot().UTCAtStart, signal.Start, 0.001)
		gates := l.all(radio.Gate)
		narrow := slices.IndexFunc(gates, func(e heard) bool { return e.HalfWidthMs < 20 })
		if gates[0].reportedS > 10 || narrow < 0 || gates[narrow].reportedS > 60 || l.lockedS(0) > 75 {
			t.Errorf("from second %g: LOCKED at %.0f s, with the gates %+v", second, l.lockedS(0), gates)
		}
	}
}

func TestTicksAreTimedByTheirPhase(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]sim.Signal{
		"plain": {}, "inverted": {Invert: true}, "WWVH": {Station: wwv.WWVH}, "IQ": {IQ: true, OffsetHz: 700}, "44.1 kHz": {RateHz: 44100},
	} {
		signal.Start, signal.SNRDB, signal.ClockPPM = at(3.217), 20, 61
		l := listen(t, signal, 25)
		truthS := l.generator.Ticks(signal.Station, 0, 25)
		if found, _ := l.score(signal.Station, truthS, 15e-6); found != len(truthS) {
			t.Errorf("%s: %d of %d ticks within 15 µs", name, found, len(truthS))
		}
	}
}

func TestTheSNRIsTheOneDefined(t *testing.T) {
	t.Parallel()
	for _, snrDB := range []float64{-5, 5, 15, 30} {
		status := listen(t, sim.Signal{Start: at(2), SNRDB: snrDB}, 42).Snapshot().Radio
		for _, got := range []float64{status.Stations[wwv.WWV].SNRDB.V, status.Lanes[1].SNRDB.V} {
			if math.Abs(got-snrDB) > 1.5 {
				t.Errorf("the SNR reads %.1f dB, want %g", got, snrDB)
			}
		}
	}
}

func TestASidebandReceiverGivesTheTime(t *testing.T) {
	t.Parallel()
	for _, signal := range []sim.Signal{{PhaseDeg: 70}, {ShiftHz: 0.07}, {ShiftHz: -0.5}, {ShiftHz: 2}, {ShiftHz: -11.3}, {ShiftHz: 30.4}} {
		signal.Start, signal.SNRDB, signal.ClockPPM = at(17.5), 15, -20
		l := listen(t, signal, 140)
		l.wantTicks(wwv.WWV, 0.98)
		l.wantTime(140)
		if r := l.Snapshot().Radio; !(math.Abs(r.ClockPPM.V+20) < r.ClockErrPPM.V) || r.State != radio.Locked {
			t.Errorf("shift %g Hz: %v with %v ± %v ppm, want -20", signal.ShiftHz, r.State, r.ClockPPM, r.ClockErrPPM)
		}
	}
}

func TestAFaintSignalGivesTheTime(t *testing.T) {
	t.Parallel()
	for _, signal := range []sim.Signal{{SNRDB: -15}, {SNRDB: -14, IQ: true, Station: wwv.WWVH, OffsetHz: 300}} {
		signal.Start, signal.ClockPPM = at(31.4), -93
		l := tuneIn(t, signal)
		for l.StreamS() < 600 && len(l.all(radio.Time)) == 0 {
			l.play(10)
		}
		l.wantTicks(signal.Station, 0)
		l.wantTime(600)
		wantNear(t, "the start", l.Snapshot().UTCAtStart, signal.Start, 0.003)
	}
}

func TestTheProgrammeGivesNoFalseTick(t *testing.T) {
	t.Parallel()
	for i, snrDB := range []float64{10, 30, math.Inf(1)} {
		// Minute 8 has the test signal, and the minutes beside it are speech.
		start := time.Date(2029, time.July, 17, 21, 7, 20, 0, time.UTC)
		l := listen(t, sim.Signal{Start: start, SNRDB: snrDB, Flags: wwv.Flags{DUT1Tenths: 7 - 7*i}, ToneHarmonic: 0.05}, 130)
		l.wantTicks(wwv.WWV, 0.98)
		l.wantTime(130)
		if markers := l.all(radio.Marker); len(markers) != 2 {
			t.Errorf("%g dB: the markers are %+v, want two", snrDB, markers)
		}
	}
}

func TestTheWidthCheckPassesTwoToFifteenMs(t *testing.T) {
	t.Parallel()
	for lengthMs, passes := range map[int]bool{1: false, 2: true, 5: true, 10: true, 14: true, 15: true, 16: false, 40: false} {
		samples, _ := render(t, sim.Signal{Start: at(0), OffAir: true, LevelDB: -30}, 20)
		var truthS []float64
		for second := range 20 {
			truthS = append(truthS, float64(second)+0.3)
			for k := range lengthMs * audioHz / 1000 {
				samples[second*audioHz+2400+k] += float32(0.3 * math.Sin(2*math.Pi*1000*float64(k)/audioHz))
			}
		}
		l := hear(t, samples)
		found, wrong := l.score(wwv.WWV, truthS, 0.001)
		rejects := slices.DeleteFunc(l.all(radio.Reject), func(e heard) bool { return math.Abs(e.DurMs-float64(lengthMs)) > 1 })
		if passes && (found != 20 || len(rejects) > 0) || !passes && (found > 0 || len(rejects) < 18) || wrong+found != len(l.all(radio.Tick)) || wrong > 0 {
			t.Errorf("%d ms: %d ticks, %d misplaced, and %d rejects of that length", lengthMs, found, wrong, len(rejects))
		}
	}
}

func TestASuddenChangeOfGainLosesNoTickAndMakesNone(t *testing.T) {
	t.Parallel()
	for _, gain := range []float32{10, 0.1, 300} {
		samples, g := render(t, sim.Signal{Start: at(1.5), SNRDB: 10, LevelDB: -50}, 135)
		for i := 24 * audioHz; i < len(samples); i++ {
			samples[i] *= gain
		}
		l := hear(t, samples)
		l.generator = g
		l.wantTicks(wwv.WWV, 0.97)
		l.wantTime(135) // the bit that the change falls on is read a minute later
		l.wantNone(radio.Gap)
	}
}

func TestCrashesHumAndWhistlesLeaveTheTime(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]sim.Signal{
		"crashes": {Crashes: sim.Crashes{PerS: 8, LevelDB: 20}}, "50 Hz": {Hum: sim.Tone{Hz: 50.02}}, "60 Hz": {Hum: sim.Tone{Hz: 60}},
		"whistle": {Carriers: []sim.Tone{{Hz: 1730, LevelDB: 6}}}, "speech": {Intruder: sim.Speech, IntruderDB: -10},
	} {
		t.Run(name, func(t *testing.T) {
			signal.Start, signal.SNRDB = at(7.7), 10
			l := listen(t, signal, 190)
			l.wantTicks(wwv.WWV, 0.8)
			l.wantTime(190)
		})
	}
}

func TestBothStationsAtOnce(t *testing.T) {
	t.Parallel()
	for i, laterS := range []float64{0.005, -0.007, 0.0125, 0.025} {
		signal := sim.Signal{Start: at(20.5), Seed: uint64(i), SNRDB: 15, Station: wwv.Station(i % 2), IQ: i >= 2, Path: sim.Path{DelayS: 0.01}}
		signal.Other = &sim.Path{LevelDB: -6, DelayS: 0.01 + laterS, PhaseDeg: 80 * float64(i/2), DopplerHz: 0.1 * float64(i/2)}
		l := listen(t, signal, 75)
		l.wantTicks(wwv.WWV, 0.9)
		l.wantTicks(wwv.WWVH, 0.9)
		r := l.Snapshot().Radio
		if other := r.Stations[signal.Station.Other()]; r.Reference != signal.Station || math.Abs(other.DelayMs.V-1000*laterS) > 0.5 {
			t.Errorf("the reference is %v and the other %+v, want %v and %g ms", r.Reference, other, signal.Station, 1000*laterS)
		}
	}
}

func TestTheEventsAreTheSameWhateverTheBlockSize(t *testing.T) {
	t.Parallel()
	for _, signal := range []sim.Signal{{RateHz: 11025}, {IQ: true, OffsetHz: -900}} {
		signal.Start, signal.SNRDB = at(50), 5
		samples, g := render(t, signal, 72)
		var first []heard
		for _, size := range []int{len(samples), 4096, 38} {
			events := newListener(t, engine.DefaultConfig(), g.Format()).feed(samples, size).finish().events
			if first == nil {
				first = events
			}
			if len(events) < 70 || !slices.EqualFunc(events, first, func(a, b heard) bool { return a.Event == b.Event }) {
				t.Errorf("blocks of %d give %d events that differ from the %d of one block", size, len(events), len(first))
			}
		}
	}
}

func TestNoBlockAllocates(t *testing.T) {
	for name, signal := range map[string]sim.Signal{"locked": {SNRDB: 15, IQ: true, Other: &sim.Path{LevelDB: -6, DelayS: 0.02}}, "searching": {OffAir: true}} {
		signal.Start = at(0)
		l := tuneIn(t, signal).play(130)
		var block sample.Block
		l.generator.Next(&block, 2*70*audioHz)
		blocks := slices.Collect(slices.Chunk(block.F32, len(block.F32)/2))
		if allocations := testing.AllocsPerRun(1, func() {
			for part := range slices.Chunk(blocks[0], 2000) {
				l.Samples(sample.Block{F32: part})
				l.Events()
				l.References()
			}
			blocks = blocks[1:]
		}); allocations > 0 {
			t.Errorf("%s: %g allocations in over a minute", name, allocations)
		}
	}
}
