package dsp

import (
	"math"
	"slices"
	"testing"
)

func realTone(rateHz, toneHz, seconds float64) []float32 {
	tone := make([]float32, int(rateHz*seconds))
	for n := range tone {
		tone[n] = float32(math.Sin(2 * math.Pi * toneHz * float64(n) / rateHz))
	}
	return tone
}

func resampled(t *testing.T, rateHz float64, src []float32, blockSize int) []float32 {
	t.Helper()
	r, err := NewResampler(rateHz, testRateHz)
	if err != nil {
		t.Fatal(err)
	}
	var out []float32
	for block := range slices.Chunk(src, blockSize) {
		out = r.Process(out, block)
	}
	return r.Flush(out)
}

// worstError compares out, less its ends, with what is wanted at each instant.
func worstError(out []float32, edge int, want func(tS float64) float64) float64 {
	worst := 0.0
	for n := edge; n < len(out)-edge; n++ {
		worst = max(worst, math.Abs(float64(out[n])-want(float64(n)/testRateHz)))
	}
	return worst
}

func TestResamplerReproducesTonesAtAnyRate(t *testing.T) {
	const tolerance = 2e-3 // 0.3 µs at 1000 Hz
	for _, rateHz := range []float64{4000, 7119, 8000, 8000.5, 11025, 12001.135, 44100, 192000} {
		for _, toneHz := range []float64{100, 1000, min(2200, PassBand*rateHz)} {
			src := realTone(rateHz, toneHz, 0.25)
			out := resampled(t, rateHz, src, len(src))
			worst := worstError(out, 30, func(tS float64) float64 { return math.Sin(2 * math.Pi * toneHz * tS) })
			if want := int(math.Ceil(float64(len(src)) * testRateHz / rateHz)); worst > tolerance || len(out) != want {
				t.Errorf("%g S/s, %g Hz: error %.2g, %d of %d samples", rateHz, toneHz, worst, len(out), want)
			}
			if !slices.Equal(out, resampled(t, rateHz, src, 1)) || !slices.Equal(out, resampled(t, rateHz, src, 77)) {
				t.Errorf("%g S/s: the output depends on the blocks", rateHz)
			}
		}
	}
}

func TestResamplerDoesNotDrift(t *testing.T) {
	const rateHz = 12001.135
	out := resampled(t, rateHz, realTone(rateHz, 1000, 60), 4096)
	if worst := worstError(out, 30, func(tS float64) float64 { return math.Sin(2 * math.Pi * 1000 * tS) }); worst > 1e-3 {
		t.Errorf("error %.2g within a minute", worst)
	}
}

func TestResamplerAliasesAre60dBDown(t *testing.T) {
	for _, rateHz := range []float64{11025, 12001.135, 44100, 192000} {
		for toneHz := (1 - PassBand) * testRateHz; toneHz < rateHz/2; toneHz *= 1.07 {
			out := resampled(t, rateHz, realTone(rateHz, toneHz, 0.03), 1000)
			if worst := worstError(out, 30, func(float64) float64 { return 0 }); worst > 1e-3 {
				t.Errorf("%g S/s: %.0f Hz comes through at %.2g", rateHz, toneHz, worst)
			}
		}
	}
}

func TestResamplerPassesDCWithoutATransient(t *testing.T) {
	out := resampled(t, 7119, slices.Repeat([]float32{0.5}, 500), 64)
	if worst := worstError(out, 0, func(float64) float64 { return 0.5 }); worst > 1e-6 {
		t.Errorf("error %.2g", worst)
	}
}

func TestResamplerTakesWildFloatsAsZero(t *testing.T) {
	for _, rateHz := range []float64{8000, 44100} {
		src := make([]float32, 1000)
		src[0], src[500], src[999] = float32(math.NaN()), 1e30, float32(math.Inf(-1))
		if worst := worstError(resampled(t, rateHz, src, 100), 0, func(float64) float64 { return 0 }); worst != 0 {
			t.Errorf("%g S/s: %g came through", rateHz, worst)
		}
	}
}
