package dsp

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

const testRateHz = 8000

func iqTone(rateHz, toneHz, seconds float64) []float32 {
	pairs := make([]float32, 0, 2*int(rateHz*seconds))
	for n := range int(rateHz * seconds) {
		x := 0.9 * Phasor(toneHz*float64(n)/rateHz)
		pairs = append(pairs, float32(real(x)), float32(imag(x)))
	}
	return pairs
}

// ditheredBytes spreads the rounding error, which would otherwise be tones.
func ditheredBytes(pairs []float32) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	bytes := make([]byte, len(pairs))
	for i, x := range pairs {
		bytes[i] = byte(x*cu8Zero + cu8Zero + random.Float32())
	}
	return bytes
}

func mustDownconverter(t testing.TB, rateHz, shiftHz float64) *Downconverter {
	t.Helper()
	d, err := NewDownconverter(rateHz, testRateHz, shiftHz)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// bothEncodings returns the output for pairs as floats and as bytes.
func bothEncodings(t *testing.T, rateHz, shiftHz float64, pairs []float32) map[string][]complex64 {
	f, b := mustDownconverter(t, rateHz, shiftHz), mustDownconverter(t, rateHz, shiftHz)
	return map[string][]complex64{"f32": f.Flush(f.F32(nil, pairs)), "cu8": b.Flush(b.CU8(nil, ditheredBytes(pairs)))}
}

// toneGain returns the complex gain of iqTone at toneHz in out, less its ends.
func toneGain(out []complex64, toneHz float64) complex128 {
	const edge = 40
	var sum complex128
	for n := edge; n < len(out)-edge; n++ {
		sum += complex128(out[n]) * Phasor(-toneHz*float64(n)/testRateHz)
	}
	return sum / complex(0.9*float64(len(out)-2*edge), 0)
}

func TestDownconverterKeepsLevelTimeAndCount(t *testing.T) {
	for _, rateHz := range []float64{4000, 8000, 12001.135, 48000, 192000, 250000, 1e6, 2.048e6, 3.2e6} {
		for _, toneHz := range []float64{1000, -PassBand * min(rateHz, testRateHz)} {
			shiftHz := 0.0731 * rateHz
			pairs := iqTone(rateHz, shiftHz+toneHz, 0.05)
			for name, out := range bothEncodings(t, rateHz, shiftHz, pairs) {
				gain := toneGain(out, toneHz)
				levelDB, lateS := 20*math.Log10(cmplx.Abs(gain)), -cmplx.Phase(gain)/(2*math.Pi*toneHz)
				want := int(math.Ceil(float64(len(pairs)/2) * testRateHz / rateHz))
				if math.Abs(levelDB) > 0.02 || math.Abs(lateS) > 0.2e-6 || len(out) != want {
					t.Errorf("%s at %g S/s, %g Hz: %.2f dB, %.2g s late, %d of %d samples", name, rateHz, toneHz, levelDB, lateS, len(out), want)
				}
			}
		}
	}
}

func TestDownconverterAliasesAre60dBDown(t *testing.T) {
	for _, rateHz := range []float64{12001.135, 48000, 130000, 240000, 2.048e6, 3.2e6} {
		shiftHz := -0.31 * rateHz
		firstStageHz := rateHz / max(1, math.Floor(rateHz/(oversampling*testRateHz)))
		for _, foldHz := range []float64{testRateHz, -testRateHz, 3 * testRateHz, firstStageHz, -2 * firstStageHz} {
			for _, landsHz := range []float64{-3200, -1000, 3200} {
				if math.Abs(foldHz+landsHz) > rateHz/2 {
					continue
				}
				for name, out := range bothEncodings(t, rateHz, shiftHz, iqTone(rateHz, shiftHz+foldHz+landsHz, 0.04)) {
					if dB := 20 * math.Log10(cmplx.Abs(toneGain(out, landsHz))); dB > -60 {
						t.Errorf("%s at %g S/s: %g Hz folds onto %g Hz at %.1f dB", name, rateHz, foldHz+landsHz, landsHz, dB)
					}
				}
			}
		}
	}
}

func TestDownconverterIgnoresBlockSize(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, rateHz := range []float64{4000, 8000, 12001.135, 250000, 2.048e6} {
		pairs := iqTone(rateHz, 700, 30000/rateHz)
		bytes, whole := ditheredBytes(pairs), bothEncodings(t, rateHz, 333, pairs)
		f, b := mustDownconverter(t, rateHz, 333), mustDownconverter(t, rateHz, 333)
		var fromFloats, fromBytes []complex64
		for at := 0; at < len(pairs); {
			end := min(len(pairs), at+2*random.IntN(1<<random.IntN(11)))
			fromFloats, fromBytes = f.F32(fromFloats, pairs[at:end]), b.CU8(fromBytes, bytes[at:end])
			at = end
		}
		if !slices.Equal(f.Flush(fromFloats), whole["f32"]) || !slices.Equal(b.Flush(fromBytes), whole["cu8"]) {
			t.Errorf("at %g S/s the output depends on the blocks", rateHz)
		}
	}
}

func TestDownconverterSurvivesWildFloats(t *testing.T) {
	for _, rateHz := range []float64{8000, 12000, 1e6} {
		pairs := iqTone(rateHz, 1500, 0.2)
		for i, wild := range []float64{math.NaN(), math.Inf(1), -3e38} {
			pairs[len(pairs)/5*(i+1)] = float32(wild)
		}
		d := mustDownconverter(t, rateHz, 500)
		if gain := toneGain(d.F32(nil, pairs), 1000); !(cmplx.Abs(gain-1) < 0.01) {
			t.Errorf("at %g S/s the gain is %v", rateHz, gain)
		}
	}
}

func TestDownconverterRefusesImpossibleSettings(t *testing.T) {
	for _, c := range [][3]float64{{0, 8000, 0}, {math.NaN(), 8000, 0}, {8000, math.Inf(1), 0}, {48000, 8000, 24001}, {48000, 8000, math.NaN()}, {1e8, 100, 0}} {
		if _, err := NewDownconverter(c[0], c[1], c[2]); err == nil {
			t.Errorf("rates and shift %v were accepted", c)
		}
	}
}

// One operation is one second of signal.
func BenchmarkDownconverter(b *testing.B) {
	for _, rateHz := range []float64{12000, 240000, 2.048e6} {
		pairs := iqTone(rateHz, 1000, 0.02)
		bytes := ditheredBytes(pairs)
		for _, encoding := range []string{"cu8", "f32"} {
			b.Run(fmt.Sprintf("%s/%.0f", encoding, rateHz), func(b *testing.B) {
				d := mustDownconverter(b, rateHz, 0.2*rateHz)
				var out []complex64
				b.ReportAllocs()
				for b.Loop() {
					for range 50 {
						if encoding == "cu8" {
							out = d.CU8(out[:0], bytes)
						} else {
							out = d.F32(out[:0], pairs)
						}
					}
				}
			})
		}
	}
}
