package dsp

import "math/bits"

// FFT is a forward transform of one size, a power of two, in single precision.
// It is Stockham's form, which needs no reordering. The search of a wide band
// rests on its speed; gonum's take over twice as long.
type FFT struct {
	twiddles [][3]complex64 // w, w² and w³, for w around a quarter of the circle
	spare    []complex64
}

// NewFFT returns an FFT of the least size that holds the given samples.
func NewFFT(samples int) *FFT {
	size := 1 << bits.Len(uint(max(samples, 4)-1))
	f := &FFT{twiddles: make([][3]complex64, size/4), spare: make([]complex64, size)}
	for k := range f.twiddles {
		w := Phasor(-float64(k) / float64(size))
		f.twiddles[k] = [3]complex64{complex64(w), complex64(w * w), complex64(w * w * w)}
	}
	return f
}

// Size returns the number of bins.
func (f *FFT) Size() int { return len(f.spare) }

// Transform replaces x, whose length is Size, with its bins from 0 Hz up.
func (f *FFT) Transform(x []complex64) {
	from, to, stride := x, f.spare, 1
	for ; 4*stride <= len(x); stride *= 4 {
		f.radix4(to, from, stride)
		from, to = to, from
	}
	if stride == len(x) {
		copy(x, from)
		return
	}
	for k, a := range from[:stride] {
		b := from[stride+k]
		x[k], x[stride+k] = a+b, a-b
	}
}

// radix4 splits each of stride interleaved transforms into four.
func (f *FFT) radix4(to, from []complex64, stride int) {
	quarter := len(f.twiddles)
	as, bs, cs, ds := from[:quarter], from[quarter:][:quarter], from[2*quarter:][:quarter], from[3*quarter:][:quarter]
	for k := range as {
		first := k &^ (stride - 1)
		w, out := &f.twiddles[first], 3*first+k
		evenSum, evenGap, oddSum, oddGap := as[k]+cs[k], as[k]-cs[k], bs[k]+ds[k], bs[k]-ds[k]
		oddGap = complex(imag(oddGap), -real(oddGap))
		to[out] = evenSum + oddSum
		to[out+stride] = Times(evenGap+oddGap, w[0])
		to[out+2*stride] = Times(evenSum-oddSum, w[1])
		to[out+3*stride] = Times(evenGap-oddGap, w[2])
	}
}

// Times returns a·b. The operator would work in double precision, and the
// conversions cost more than the product.
func Times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}
