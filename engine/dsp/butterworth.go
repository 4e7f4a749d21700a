package dsp

import (
	"math"
	"math/cmplx"
)

// Filter is a cascade of second-order sections. The empty Filter passes everything.
type Filter []section

type section struct {
	b0, b1, b2, a1, a2 float64
	x1, x2, y1, y2     float64
}

// LowPass returns a Butterworth low-pass of an even order.
func LowPass(order int, cutoffHz, rateHz float64) Filter {
	var f Filter
	for _, pole := range prototype(order) {
		f = append(f, bilinear(pole*complex(prewarp(cutoffHz, rateHz), 0), 2, 1))
	}
	return f.normalized(0)
}

// HighPass returns a Butterworth high-pass of an even order. Order 0 passes everything.
func HighPass(order int, cutoffHz, rateHz float64) Filter {
	var f Filter
	for _, pole := range prototype(order) {
		f = append(f, bilinear(complex(prewarp(cutoffHz, rateHz), 0)/pole, -2, 1))
	}
	return f.normalized(0.5)
}

// BandPass returns a Butterworth band-pass whose number of poles is a multiple of four.
func BandPass(poles int, lowHz, highHz, rateHz float64) Filter {
	low, high := prewarp(lowHz, rateHz), prewarp(highHz, rateHz)
	var f Filter
	for _, pole := range prototype(poles / 2) {
		half := pole * complex((high-low)/2, 0)
		root := cmplx.Sqrt(half*half - complex(low*high, 0))
		f = append(f, bilinear(half+root, 0, -1), bilinear(half-root, 0, -1))
	}
	return f.normalized(math.Atan(math.Sqrt(low*high)) / math.Pi)
}

// prototype returns one of each conjugate pair of the analogue low-pass's poles.
func prototype(order int) []complex128 {
	poles := make([]complex128, order/2)
	for k := range poles {
		poles[k] = Phasor(0.25 + float64(2*k+1)/float64(4*order))
	}
	return poles
}

func prewarp(hz, rateHz float64) float64 { return math.Tan(math.Pi * hz / rateHz) }

// bilinear maps an analogue pole and its conjugate to a section with the given zeros.
func bilinear(pole complex128, b1, b2 float64) section {
	z := (1 + pole) / (1 - pole)
	return section{b0: 1, b1: b1, b2: b2, a1: -2 * real(z), a2: real(z * cmplx.Conj(z))}
}

// normalized scales each section to a gain of 1 at a frequency in cycles per sample.
func (f Filter) normalized(cycles float64) Filter {
	for i := range f {
		gain := cmplx.Abs(f[i : i+1].Response(cycles))
		f[i].b0, f[i].b1, f[i].b2 = f[i].b0/gain, f[i].b1/gain, f[i].b2/gain
	}
	return f
}

// Response returns the gain and phase at a frequency in cycles per sample.
func (f Filter) Response(cycles float64) complex128 {
	z, response := Phasor(-cycles), complex(1, 0)
	for _, s := range f {
		response *= (complex(s.b0, 0) + z*(complex(s.b1, 0)+z*complex(s.b2, 0))) /
			(1 + z*(complex(s.a1, 0)+z*complex(s.a2, 0)))
	}
	return response
}

// Delay returns the group delay, in samples, at a frequency in cycles per sample.
func (f Filter) Delay(cycles float64) float64 {
	const step = 1e-6
	return cmplx.Phase(f.Response(cycles-step)/f.Response(cycles+step)) / (4 * math.Pi * step)
}

// Run filters samples in place. It takes two sections at a time, because each
// waits on its own last output and the processor can overlap the waits.
func (f Filter) Run(samples []float32) {
	for ; len(f) > 1; f = f[2:] {
		runPair(&f[0], &f[1], samples)
	}
	if len(f) == 1 {
		runPair(&f[0], &section{b0: 1}, samples)
	}
}

func runPair(s, t *section, samples []float32) {
	x1, x2, y1, y2, z1, z2 := s.x1, s.x2, s.y1, s.y2, t.y1, t.y2
	for k, sample := range samples {
		x := float64(sample)
		y := (s.b0*x + s.b1*x1 + s.b2*x2 - s.a2*y2) - s.a1*y1
		z := (t.b0*y + t.b1*y1 + t.b2*y2 - t.a2*z2) - t.a1*z1
		x1, x2, y1, y2, z1, z2 = x, x1, y, y1, z, z1
		samples[k] = float32(z)
	}
	// In digital silence the state would decay into slow denormal numbers.
	if math.Abs(y1)+math.Abs(y2)+math.Abs(z1)+math.Abs(z2) < 1e-20 {
		y1, y2, z1, z2 = 0, 0, 0, 0
	}
	s.x1, s.x2, s.y1, s.y2, t.y1, t.y2 = x1, x2, y1, y2, z1, z2
}
