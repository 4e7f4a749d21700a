package dsp

// vectorValues is the multiple to which filters are padded with zeros, so that
// the inner loops have no remainder.
const vectorValues = 16

func padToVector(n int) int { return (n + vectorValues - 1) / vectorValues * vectorValues }

// byteTaps is a complex integer filter, with one weight for each input byte.
type byteTaps struct {
	toI, toQ []int16  // the byte's weight in each part of the output
	packed   []int64  // toI + toQ<<32, so that one multiplication serves both
	zero     [2]int32 // the sums of no signal
	scale    float32  // from a sum to full scale
}

func newByteTaps(width int) byteTaps {
	return byteTaps{toI: make([]int16, width), toQ: make([]int16, width), packed: make([]int64, width)}
}

func (t *byteTaps) set(frame int, re, im int16) {
	i, q := 2*frame, 2*frame+1
	t.toI[i], t.toQ[i], t.packed[i] = re, im, int64(re)+int64(im)<<32
	t.toI[q], t.toQ[q], t.packed[q] = -im, re, -int64(im)+int64(re)<<32
}

// filterBytesPortable fills dst with I, Q pairs, moving the filter along x by
// stride bytes for each. It carries both sums in one 64-bit word, which halves
// the multiplications, and makes two pairs at once, which halves the loads of taps.
func filterBytesPortable(dst []float32, x []byte, stride int, taps *byteTaps) {
	weights := taps.packed
	for ; len(dst) >= 2; dst, x = dst[min(4, len(dst)):], x[min(2*stride, len(x)):] {
		first, second := x[:len(weights)], x[:len(weights)]
		if len(dst) >= 4 {
			second = x[stride:][:len(weights)]
		}
		var a, b int64
		for k := 0; k <= len(weights)-8; k += 8 {
			u, v, w := (*[8]byte)(first[k:k+8]), (*[8]byte)(second[k:k+8]), (*[8]int64)(weights[k:k+8])
			a, b = a+int64(u[0])*w[0]+int64(u[1])*w[1], b+int64(v[0])*w[0]+int64(v[1])*w[1]
			a, b = a+int64(u[2])*w[2]+int64(u[3])*w[3], b+int64(v[2])*w[2]+int64(v[3])*w[3]
			a, b = a+int64(u[4])*w[4]+int64(u[5])*w[5], b+int64(v[4])*w[4]+int64(v[5])*w[5]
			a, b = a+int64(u[6])*w[6]+int64(u[7])*w[7], b+int64(v[6])*w[6]+int64(v[7])*w[7]
		}
		if dst[0], dst[1] = taps.unpack(a); len(dst) >= 4 {
			dst[2], dst[3] = taps.unpack(b)
		}
	}
}

func (t *byteTaps) unpack(sums int64) (i, q float32) {
	low := int32(sums)
	return float32(low-t.zero[0]) * t.scale, float32(int32((sums-int64(low))>>32)-t.zero[1]) * t.scale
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
