package front

import (
	"math"

	"tickscope/engine/measure"
)

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }

// The same in single precision, for the loops that see every sample.

func power32(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled32(z complex64, by float32) complex64 { return complex(real(z)*by, imag(z)*by) }

func conj32(z complex64) complex64 { return complex(real(z), -imag(z)) }

// direction returns z at length 1, or fallback when z has no direction.
func direction(z, fallback complex128) complex128 {
	if p := power(z); p > 0 {
		return scaled(z, 1/math.Sqrt(p))
	}
	return fallback
}

// decibels returns a ratio of powers in dB; missing unless it is positive.
func decibels(ratio float64) measure.Value { return measure.Of(10 * math.Log10(ratio)) }

// wrap returns the place of bin i, which may be negative, among n.
func wrap(i, n int) int { return (i%n + n) % n }

// hann returns the Hann window at x, from 0 to 1.
func hann(x float64) float64 { return 0.5 - 0.5*math.Cos(2*math.Pi*x) }

// hannNoiseBins is the noise bandwidth of one bin under that window.
const hannNoiseBins = 1.5
