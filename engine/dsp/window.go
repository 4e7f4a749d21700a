package dsp

import "math"

// Rectangular returns a window of n equal taps.
func Rectangular(n int) []float64 { return cosineSum(n, 1) }

// Hann returns a Hann window of n taps.
func Hann(n int) []float64 { return cosineSum(n, 0.5, -0.5) }

// BlackmanHarris returns a four-term Blackman-Harris window of n taps.
func BlackmanHarris(n int) []float64 { return cosineSum(n, 0.35875, -0.48829, 0.14128, -0.01168) }

// cosineSum samples the window at the middle of each tap, so that no tap is
// wasted on a zero, and scales the taps to a sum of 1.
func cosineSum(n int, terms ...float64) []float64 {
	taps := make([]float64, n)
	for i := range taps {
		for k, term := range terms {
			taps[i] += term * math.Cos(2*math.Pi*float64(k)*(float64(i)+0.5)/float64(n)) / (terms[0] * float64(n))
		}
	}
	return taps
}
