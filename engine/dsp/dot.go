package dsp

// vectorValues is the multiple to which filters are padded with zeros, so that
// the inner loops have no remainder.
const vectorValues = 16

func padToVector(n int) int { return (n + vectorValues - 1) / vectorValues * vectorValues }

// byteTaps is a complex integer filter, with one weight for each input byte.
type byteTaps struct {
	toI, toQ []int16 // the byte's weight in each part of the output
	packed   []int64 // toI + toQ<<32, so that one multiplication serves both
}

func newByteTaps(width int) byteTaps {
	return byteTaps{toI: make([]int16, width), toQ: make([]int16, width), packed: make([]int64, width)}
}

func (t *byteTaps) set(frame int, re, im int16) {
	i, q := 2*frame, 2*frame+1
	t.toI[i], t.toQ[i], t.packed[i] = re, im, int64(re)+int64(im)<<32
	t.toI[q], t.toQ[q], t.packed[q] = -im, re, -int64(im)+int64(re)<<32
}

// dotBytesPortable filters I, Q bytes with half the multiplications of the
// plain way, by carrying both sums in one 64-bit word.
func dotBytesPortable(x []byte, taps *byteTaps) (i, q int32) {
	var a, b int64
	weights := taps.packed[:len(x)]
	for k := 0; k <= len(x)-8; k += 8 {
		v, w := (*[8]byte)(x[k:k+8]), (*[8]int64)(weights[k:k+8])
		a += int64(v[0])*w[0] + int64(v[1])*w[1] + int64(v[2])*w[2] + int64(v[3])*w[3]
		b += int64(v[4])*w[4] + int64(v[5])*w[5] + int64(v[6])*w[6] + int64(v[7])*w[7]
	}
	i = int32(a + b)
	return i, int32((a + b - int64(i)) >> 32)
}

// dotPairsPortable returns the sums of x times taps at the even and odd places.
func dotPairsPortable(x, taps []float32) (even, odd float32) {
	taps = taps[:len(x)]
	for k := 0; k <= len(x)-8; k += 8 {
		v, w := (*[8]float32)(x[k:k+8]), (*[8]float32)(taps[k:k+8])
		even += (v[0]*w[0] + v[2]*w[2]) + (v[4]*w[4] + v[6]*w[6])
		odd += (v[1]*w[1] + v[3]*w[3]) + (v[5]*w[5] + v[7]*w[7])
	}
	return even, odd
}
