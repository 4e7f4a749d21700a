package front_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

func wantNear(t *testing.T, name string, got measure.Value, want, tolerance float64) {
	t.Helper()
	if !got.OK || math.Abs(got.V-want) > tolerance {
		t.Errorf("%s is %v, want %.2f", name, got, want)
	}
}

func TestRefusesWhatCannotBeReceived(t *testing.T) {
	for want, format := range map[string]sample.Format{
		"at 0 samples":         {},
		"at NaN samples":       {RateHz: math.NaN(), IQ: true},
		"at 1000000000 sample": {RateHz: 1e9, IQ: true},
		"15 MHz is outside":    {RateHz: 48000, IQ: true, CenterHz: 10e6, StationHz: 15e6},
	} {
		if _, err := front.New(format); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", format, err, want)
		}
	}
}

func TestMeasuresCarrierToNoise(t *testing.T) {
	for _, snrDB := range []float64{40, 10, -15} {
		s := sim.Signal{SNRDB: snrDB, ClockPPM: 20, DCSpike: 3, Carriers: []sim.Tone{{Hz: 2500}}}
		wantNear(t, "C/N0", newBench(t, s).run(12).Status().CarrierDBHz, snrDB+37.8, 0.7)
	}
}

func TestMeasuresFadesAndNotNoise(t *testing.T) {
	wantNear(t, "a steady path's depth", newBench(t, sim.Signal{SNRDB: -10, ClockPPM: 9}).run(60).Status().FadeDepthDB, 0, 1)
	const rayleighDB = 13.4
	fading := sim.Signal{SNRDB: 10, ClockPPM: 9, Path: sim.Path{Fading: sim.PoorPath()}}
	wantNear(t, "a fading path's depth", newBench(t, fading).run(60).Status().FadeDepthDB, rayleighDB, 2.5)
}

func TestAChangeOfGainIsNoFade(t *testing.T) {
	b := newBench(t, sim.Signal{SNRDB: 15, ClockPPM: 9})
	b.alter = func(block *sample.Block, atS float64) {
		for i := range block.F32 {
			if atS > 20.1 {
				block.F32[i] /= 10
			}
		}
	}
	wantNear(t, "the depth", b.run(40).Status().FadeDepthDB, 0, 1)
}

func TestMeasuresLevelAndClipping(t *testing.T) {
	const frames = 100000 // one second
	floats, bytes := make([]float32, 2*frames), make([]byte, 2*frames)
	for i := range floats {
		x := max(-1, min(1, 2*math.Sin(float64(i)))) // at full scale for two thirds of the time
		floats[i], bytes[i] = float32(x), byte(math.Round(127.5+127.5*x))
	}
	for _, block := range []sample.Block{{F32: floats}, {CU8: bytes}} {
		f, err := front.New(sample.Format{RateHz: frames, IQ: true})
		if err != nil {
			t.Fatal(err)
		}
		if s := f.Status(); s.LevelDBFS.OK || s.Clipped.OK || s.Spectrum.DB != nil {
			t.Errorf("before any sample: %+v", s)
		}
		f.Process(block, func(front.Audio) {})
		s := f.Status()
		wantNear(t, "the level", s.LevelDBFS, -1.07, 0.05)
		wantNear(t, "the peak", s.PeakHoldDBFS, 0, 0.01)
		wantNear(t, "the clipped share", s.Clipped, 2.0/3, 0.01)
	}
}

func TestTheSpectrumShowsAToneAtItsPitch(t *testing.T) {
	for _, s := range []sim.Signal{
		{RateHz: 44100, Carriers: []sim.Tone{{Hz: 1750, LevelDB: 6}}},
		{IQ: true, ClockPPM: 25, Carriers: []sim.Tone{{Hz: -1750, LevelDB: 6}}},
	} {
		s.SNRDB = 20
		status := newAudioBench(t, s).run(70).Status()
		bins := status.Spectrum.DB
		peakHz := status.Spectrum.FirstHz + status.Spectrum.StepHz*float64(slices.Index(bins, slices.Max(bins)))
		if math.Abs(peakHz-s.Carriers[0].Hz) > status.Spectrum.StepHz/2 || len(status.Waterfall) != 64 {
			t.Errorf("the peak is at %g Hz, over %d rows", peakHz, len(status.Waterfall))
		}
	}
}

func TestAnyInputGivesFiniteAudioOfTheSameLength(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	wild := []float32{0, 1, -1e-40, 1e9, -3e38, float32(math.NaN()), float32(math.Inf(1))}
	for range 40 {
		format := sample.Format{RateHz: 2500 * math.Pow(30, random.Float64()), IQ: random.IntN(4) > 0}
		if random.IntN(2) == 0 {
			format.CenterHz = 10e6 + (random.Float64()-0.5)*format.RateHz
		}
		f, err := front.New(format)
		if err != nil {
			t.Fatal(err)
		}
		frames, samples := 0, 0
		emit := func(audio front.Audio) {
			if samples += len(audio.I); math.IsNaN(0 * (dot(audio.I, audio.I) + dot(audio.Q, audio.Q))) {
				t.Fatalf("%+v: the audio is not finite", format)
			}
		}
		for range random.IntN(7) {
			block := sample.Block{F32: make([]float32, 2*random.IntN(2*int(format.RateHz)))}
			level, scatter := wild[random.IntN(len(wild))], float32(random.IntN(2))
			for i := range block.F32 {
				block.F32[i] = level * (1 + scatter*random.Float32())
			}
			f.Process(block, emit)
			frames += block.Frames(format)
			f.Status()
		}
		f.Flush(emit)
		if want := float64(frames) * front.RateHz / format.RateHz; math.Abs(float64(samples)-want) > 2 {
			t.Errorf("%+v: %d samples, want %.0f", format, samples, want)
		}
	}
}

func TestRecoversFromSilenceAndWildSamples(t *testing.T) {
	for _, value := range []float64{0, math.NaN(), 1e9} {
		s := sim.Signal{SNRDB: 30, ClockPPM: 44}
		b := newBench(t, s)
		b.alter = func(block *sample.Block, atS float64) {
			for i := range block.F32 {
				if atS > 3 && atS < 15 {
					block.F32[i] = float32(value)
				}
			}
		}
		if b.run(14).Status().CarrierFound {
			t.Errorf("a carrier is shown after 11 s of %g", value)
		}
		b.run(11).wantCarrier(-440, 0.3)
		if got := likeness(between(b.i, 21, 24), between(modulation(t, s, 24), 21, 24)); got < 0.98 {
			t.Errorf("after %g: likeness %.3f", value, got)
		}
	}
}
