package dsp

import (
	"math"
	"slices"
)

const (
	// cu8Zero is the byte value of no signal, and also a dongle's full scale.
	cu8Zero = 127.5

	// maxTapSum keeps the sum of bytes times integer taps within an int32.
	maxTapSum = math.MaxInt32 / (2 * 256)

	// splineDroop is half the spline's variance, in output periods squared.
	splineDroop = 1.0 / 8
)

// FromCU8 returns a dongle's byte as a sample whose full scale is ±1.
func FromCU8(b byte) float32 { return cu8Samples[b] }

// cu8Samples is quicker to look up than an integer is to convert.
var cu8Samples = func() (samples [256]float32) {
	for b := range samples {
		samples[b] = (float32(b) - cu8Zero) / cu8Zero
	}
	return samples
}()

// decimator is the first stage for a fast stream, and the only one that sees
// every sample. Its low-pass filter is moved up to the wanted frequency, so
// that the mixer can run after it, at the low rate, and a dongle's bytes can be
// filtered as integers.
//
// The filter is a quadratic B-spline three output periods long. Its response,
// sinc³, has a triple null on each frequency that folds onto the wanted one.
type decimator struct {
	factor int
	reach  int // frames on either side of the filter's centre
	width  int // values, I and Q, under the padded filter

	cosines, sines []float32 // each tap twice, for I and for Q
	integers       byteTaps

	bytes  []byte // input that later outputs still need, in either encoding
	floats []float32
}

func newDecimator(factor int) *decimator {
	d := &decimator{factor: factor, reach: (3*factor - 1) / 2}
	d.width = padToVector(2 * (2*d.reach + 1))
	d.reset()
	d.cosines, d.sines = make([]float32, d.width), make([]float32, d.width)
	d.integers = newByteTaps(d.width)
	return d
}

func (d *decimator) reset() { d.bytes, d.floats = silentBytes(d.reach), make([]float32, 2*d.reach) }

func silentBytes(frames int) []byte {
	return slices.Repeat([]byte{127, 128, 128, 127}, frames)[:2*frames]
}

func quadraticSpline(x float64) float64 {
	if x = math.Abs(x); x < 0.5 {
		return 0.75 - x*x
	}
	return (1.5 - x) * (1.5 - x) / 2
}

func (d *decimator) tune(cyclesPerFrame float64) {
	var zeroI, zeroQ float64
	factor := float64(d.factor)
	gain := min(math.MaxInt16, maxTapSum/factor)
	d.integers.scale = float32(1 / (gain * factor * cu8Zero))
	for k := range 2*d.reach + 1 {
		t := float64(k - d.reach)
		tap := Phasor(-cyclesPerFrame*t) * complex(quadraticSpline(t/factor), 0)
		for i := 2 * k; i < 2*k+2; i++ {
			d.cosines[i], d.sines[i] = float32(real(tap)/factor), float32(imag(tap)/factor)
		}
		re, im := math.Round(real(tap)*gain), math.Round(imag(tap)*gain)
		d.integers.set(k, int16(re), int16(im))
		zeroI, zeroQ = zeroI+cu8Zero*(re-im), zeroQ+cu8Zero*(re+im)
	}
	d.integers.zero = [2]int32{int32(zeroI), int32(zeroQ)}
}

// cu8 appends the I, Q pairs that src completes. It filters src where it lies,
// and copies only the seam with the bytes before.
func (d *decimator) cu8(dst []float32, src []byte) []float32 {
	seam := min(len(src), d.width)
	d.bytes = append(d.bytes, src[:seam]...)
	dst, rest := d.filterAll(dst, d.bytes)
	if seam < len(src) {
		dst, rest = d.filterAll(dst, src[seam-len(rest):])
	}
	d.bytes = append(d.bytes[:0], rest...)
	return dst
}

// filterAll appends every pair that lies within x, and returns what the next one starts with.
func (d *decimator) filterAll(dst []float32, x []byte) (pairs []float32, rest []byte) {
	if len(x) < d.width {
		return dst, x
	}
	stride := 2 * d.factor
	n := (len(x)-d.width)/stride + 1
	pairs = slices.Grow(dst, 2*n)[:len(dst)+2*n]
	filterBytes(pairs[len(dst):], x, stride, &d.integers)
	return pairs, x[n*stride:]
}

// f32 appends the I, Q pairs that src completes. A sample that is not finite
// spoils the few outputs that it touches, and the next stage zeroes those.
func (d *decimator) f32(dst, src []float32) []float32 {
	d.floats = append(d.floats, src...)
	rest := d.floats
	for ; len(rest) >= d.width; rest = rest[2*d.factor:] {
		iCos, qCos := dotPairs(rest[:d.width], d.cosines)
		iSin, qSin := dotPairs(rest[:d.width], d.sines)
		dst = append(dst, iCos-qSin, qCos+iSin)
	}
	d.floats = d.floats[:copy(d.floats, rest)]
	return dst
}
