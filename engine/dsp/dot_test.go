package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestByteKernelsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		width, outputs := vectorValues*(1+random.IntN(25)), 1+random.IntN(20)
		stride := 2 + 2*random.IntN(width/2)
		x, taps := make([]byte, (outputs-1)*stride+width), newByteTaps(width)
		for i := range x {
			x[i] = byte(random.Uint32())
		}
		taps.zero, taps.scale = [2]int32{random.Int32N(1e6), -random.Int32N(1e6)}, random.Float32()
		sums := slices.Repeat([]int32{-taps.zero[0], -taps.zero[1]}, outputs)
		for frame := range width / 2 {
			re, im := random.Int32N(65535)-32767, random.Int32N(65535)-32767
			taps.set(frame, int16(re), int16(im))
			for n := range outputs {
				i, q := int32(x[n*stride+2*frame]), int32(x[n*stride+2*frame+1])
				sums[2*n], sums[2*n+1] = sums[2*n]+i*re-q*im, sums[2*n+1]+i*im+q*re
			}
		}
		want, chosen, portable := make([]float32, len(sums)), make([]float32, len(sums)), make([]float32, len(sums))
		for i, sum := range sums {
			want[i] = float32(sum) * taps.scale
		}
		filterBytes(chosen, x, stride, &taps)
		filterBytesPortable(portable, x, stride, &taps)
		if !slices.Equal(chosen, want) || !slices.Equal(portable, want) {
			t.Fatalf("width %d, stride %d:\nchosen   %v\nportable %v\nwant     %v", width, stride, chosen, portable, want)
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
