package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestFFTAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, samples := range []int{1, 8, 16, 400, 1024, 1 << 15} {
		fft := NewFFT(samples)
		got, want := make([]complex64, fft.Size()), make([]complex128, fft.Size())
		for i := range samples {
			got[i] = complex(random.Float32()-0.5, random.Float32()-0.5)
			want[i] = complex128(got[i])
		}
		fft.Transform(got)
		for i, z := range fourier.NewCmplxFFT(len(want)).Coefficients(nil, want) {
			if cmplx.Abs(complex128(got[i])-z) > 1e-6*math.Sqrt(float64(samples)) {
				t.Fatalf("%d samples, bin %d: %v, want %v", samples, i, got[i], z)
			}
		}
	}
}

func BenchmarkFFT(b *testing.B) {
	const size = 1 << 17 // the carrier finder's largest
	single, double := make([]complex64, size), make([]complex128, size)
	ours, theirs := NewFFT(size), fourier.NewCmplxFFT(size)
	for name, transform := range map[string]func(){
		"ours":         func() { ours.Transform(single) },
		"gonum":        func() { theirs.Coefficients(double, double) },
		"gonum-radix2": func() { fourier.CoefficientsRadix2(double) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				transform()
			}
		})
	}
}
