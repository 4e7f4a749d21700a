package front_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"tickscope/engine/dsp"
	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

// lossDB returns how much of the modulation is lost to errors in the carrier's
// phase at an SNR. The same noise goes in once with each sign, so that it
// cancels in the measurement.
func lossDB(t *testing.T, s sim.Signal, snrDB float64) float64 {
	const fromS, toS = 15, 45
	s.SNRDB = 60
	clean := newBench(t, s)
	var carrierPower float64
	for range 5 * (toS + 1) {
		if r, _ := clean.run(0.2).Reading(); r.CarrierPower.OK {
			carrierPower += r.CarrierPower.V / (5 * toS)
		}
	}
	want := between(clean.i, fromS, toS)
	sigma := math.Sqrt(carrierPower / 2 * front.RateHz / 2 / 3000 * math.Pow(10, -snrDB/10))
	var gain float64
	for _, sign := range []float64{1, -1} {
		b, random := newBench(t, s), rand.New(rand.NewPCG(s.Seed, 1))
		b.alter = func(block *sample.Block, _ float64) {
			for i := range block.F32 {
				block.F32[i] += float32(sign * sigma * random.NormFloat64())
			}
		}
		gain += dot(between(b.run(toS+1).i, fromS, toS), want) / dot(want, want) / 2
	}
	return -20 * math.Log10(gain)
}

func TestDetectsAWeakSignalWithLittleLoss(t *testing.T) {
	for _, c := range []struct {
		name          string
		fading        sim.Fading
		snrDB, mostDB float64
	}{
		{"steady", sim.Fading{}, -10, 0.1},
		{"steady", sim.Fading{}, -25, 0.5},
		{"good path", sim.GoodPath(), -20, 0.5},
		{"poor path", sim.PoorPath(), -10, 0.3},
		{"poor path", sim.PoorPath(), -20, 1},
	} {
		got := lossDB(t, sim.Signal{Seed: 1, ClockPPM: -97, Path: sim.Path{Fading: c.fading}}, c.snrDB)
		if t.Logf("%s at %g dB: %.2f dB lost", c.name, c.snrDB, got); !(math.Abs(got) < c.mostDB) {
			t.Errorf("want under %g dB", c.mostDB)
		}
	}
}

func TestFindsACarrierAtMinus25DB(t *testing.T) {
	for seed, ppm := range []float64{-143, -8, 0.76, -0.52, 61, 150} {
		b := newBench(t, sim.Signal{Seed: uint64(seed), SNRDB: -25, ClockPPM: ppm, DCSpike: 10, Crashes: sim.Crashes{PerS: 1, LevelDB: 50}})
		b.run(15).wantCarrier(shiftHz(10e6, ppm), 0.5)
	}
}

// Through a flat fade the audio is the modulation times the path's amplitude, and never inverted.
func TestRidesThroughFades(t *testing.T) {
	s := sim.Signal{Seed: 2, SNRDB: 40, ClockPPM: 33, Path: sim.Path{Fading: sim.Fading{SpreadHz: 1}}}
	b, sent := newBench(t, s).run(31), modulation(t, s, 30)
	for atS := 0.0; atS < 30; atS += 0.25 {
		if got := likeness(between(b.i, atS, atS+0.25), between(sent, atS, atS+0.25)); !(got > 0.6) {
			t.Errorf("at %g s the likeness is %.2f", atS, got)
		}
	}
	if share := dot(b.q, b.q) / dot(b.i, b.i); share > 0.01 || len(b.movedAtS) > 0 {
		t.Errorf("%.3f of the power is in Q, and the carrier moved at %v s", share, b.movedAtS)
	}
}

func TestFollowsADongleThatWarmsUp(t *testing.T) {
	const driftHzPerS = 0.5 // 3 ppm a minute at 10 MHz
	s := sim.Signal{SNRDB: 30, ClockPPM: 50}
	b := newBench(t, s)
	b.alter = func(block *sample.Block, atS float64) {
		turn(block, atS, func(tS float64) float64 { return driftHzPerS * tS * tS / 2 })
	}
	b.run(60).wantCarrier(shiftHz(10e6, 50)+60*driftHzPerS, 0.5)
	if got := likeness(between(b.i, 0, 59), between(modulation(t, s, 59), 0, 59)); got < 0.99 {
		t.Errorf("likeness %.3f", got)
	}
}

func TestACrashSpoilsOnlyItsOwnMoment(t *testing.T) {
	const crashS, lengthS = 4.5, 0.02
	s := sim.Signal{SNRDB: 30, ClockPPM: 20, DCSpike: 1}
	b, random := newBench(t, s), rand.New(rand.NewPCG(1, 1))
	b.alter = func(block *sample.Block, atS float64) {
		for i := range block.F32 {
			if math.Abs(atS-crashS) < lengthS/2 { // one block, 60 dB over the carrier
				block.F32[i] += float32(200 * random.NormFloat64())
			}
		}
	}
	sent := modulation(t, s, 6)
	b.run(6).wantCarrier(-200, 0.2)
	for _, fromS := range []float64{crashS - 0.1, crashS + lengthS + 0.005, crashS + 0.3} {
		if got := likeness(between(b.i, fromS, fromS+0.095), between(sent, fromS, fromS+0.095)); got < 0.98 {
			t.Errorf("from %g s the likeness is %.3f", fromS, got)
		}
	}
}

// tickPhase returns the phase of the tone of the tick that starts near 1.25 s.
func tickPhase(audio []float32) float64 {
	var sum complex128
	for n, x := range between(audio, 1.245, 1.26) {
		sum += complex(float64(x), 0) * dsp.Phasor(-1000*float64(n)/front.RateHz)
	}
	return cmplx.Phase(sum)
}

func TestEveryPathGivesATickTheSameTime(t *testing.T) {
	want := tickPhase(modulation(t, sim.Signal{}, 2))
	for _, s := range []sim.Signal{
		{RateHz: 7119}, {RateHz: 44100}, {IQ: true, RateHz: 12000, OffsetHz: 700},
		{CU8: true, RateHz: 240000, OffsetHz: 28125}, {IQ: true, RateHz: 1.024e6, OffsetHz: -400e3},
	} {
		s.SNRDB = 50
		got := tickPhase(newAudioBench(t, s).run(1.4).finish().i)
		if lateS := math.Remainder(want-got, 2*math.Pi) / (2 * math.Pi * 1000); math.Abs(lateS) > 2e-6 {
			t.Errorf("at %g S/s the tick is %.1f µs late", s.RateHz, 1e6*lateS)
		}
	}
}

func TestTheAudioIsTheSameForAnyBlocks(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	late := []sim.Span{{LengthS: 5.5}}
	for _, s := range []sim.Signal{
		{RateHz: 8000}, {RateHz: 11025},
		{IQ: true, RateHz: 12001.135, ClockPPM: 70, DCSpike: 2, Dropouts: late},
		{CU8: true, RateHz: 250000, OffsetHz: 28125, ClockPPM: -30, Dropouts: late},
	} {
		s.SNRDB = 10
		even := newAudioBench(t, s).run(8).finish()
		uneven := newAudioBench(t, s).runBlocks(8, func() int { return random.IntN(2 << random.IntN(17)) }).finish()
		evenReading, _ := even.Reading()
		unevenReading, _ := uneven.Reading()
		if !slices.Equal(even.i, uneven.i) || !slices.Equal(even.q, uneven.q) || evenReading != unevenReading {
			t.Errorf("at %g S/s the output depends on the blocks", s.RateHz)
		}
		if want := 8 * front.RateHz; len(even.i) < want || len(even.i) > want+1 {
			t.Errorf("at %g S/s: %d samples in 8 s", s.RateHz, len(even.i))
		}
	}
}
