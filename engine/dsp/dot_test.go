package dsp

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestByteKernelsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for width := vectorValues; width <= 400; width += vectorValues {
		x, taps := make([]byte, width), newByteTaps(width)
		var wantI, wantQ int32
		for frame := range width / 2 {
			re, im := random.Int32N(65535)-32767, random.Int32N(65535)-32767
			i, q := random.Int32N(256), random.Int32N(256)
			x[2*frame], x[2*frame+1] = byte(i), byte(q)
			taps.set(frame, int16(re), int16(im))
			wantI, wantQ = wantI+i*re-q*im, wantQ+i*im+q*re
		}
		for name, dot := range map[string]func([]byte, *byteTaps) (int32, int32){"chosen": dotBytes, "portable": dotBytesPortable} {
			if i, q := dot(x, &taps); i != wantI || q != wantQ {
				t.Errorf("%s, width %d: %d, %d; want %d, %d", name, width, i, q, wantI, wantQ)
			}
		}
	}
}

func TestFloatKernelsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for width := vectorValues; width <= 400; width += vectorValues {
		x, taps := make([]float32, width), make([]float32, width)
		var want [2]float64
		for i := range x {
			x[i], taps[i] = random.Float32()-0.5, random.Float32()-0.5
			want[i%2] += float64(x[i]) * float64(taps[i])
		}
		for name, dot := range map[string]func(x, taps []float32) (float32, float32){"chosen": dotPairs, "portable": dotPairsPortable} {
			if even, odd := dot(x, taps); math.Hypot(float64(even)-want[0], float64(odd)-want[1]) > 1e-5 {
				t.Errorf("%s, width %d: %g, %g; want %g", name, width, even, odd, want)
			}
		}
	}
}
