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
)

// FromCU8 returns a dongle's byte as a sample whose full scale is ±1.
func FromCU8(b byte) float32 { return (float32(b) - cu8Zero) * (1 / cu8Zero) }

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
	scale          float32 // from an integer sum to full scale
	zeroI, zeroQ   float64 // the integer sums of no signal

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
	d.zeroI, d.zeroQ = 0, 0
	factor := float64(d.factor)
	gain := min(math.MaxInt16, maxTapSum/factor)
	d.scale = float32(1 / (gain * factor * cu8Zero))
	for k := range 2*d.reach + 1 {
		t := float64(k - d.reach)
		tap := Phasor(-cyclesPerFrame*t) * complex(quadraticSpline(t/factor), 0)
		for i := 2 * k; i < 2*k+2; i++ {
			d.cosines[i], d.sines[i] = float32(real(tap)/factor), float32(imag(tap)/factor)
		}
		re, im := math.Round(real(tap)*gain), math.Round(imag(tap)*gain)
		d.integers.set(k, int16(re), int16(im))
		d.zeroI += cu8Zero * (re - im)
		d.zeroQ += cu8Zero * (re + im)
	}
}

// cu8 appends the I, Q pairs that src completes.
func (d *decimator) cu8(dst []float32, src []byte) []float32 {
	d.bytes = append(d.bytes, src...)
	rest := d.bytes
	for ; len(rest) >= d.width; rest = rest[2*d.factor:] {
		i, q := dotBytes(rest[:d.width], &d.integers)
		dst = append(dst, float32(float64(i)-d.zeroI)*d.scale, float32(float64(q)-d.zeroQ)*d.scale)
	}
	d.bytes = d.bytes[:copy(d.bytes, rest)]
	return dst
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
