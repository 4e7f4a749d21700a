package radio

import "math"

// sigmas99 turns a standard deviation into a 99% bound.
const sigmas99 = 2.576

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scale(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }

func square(x float64) float64 { return x * x }

func decibels(powerRatio float64) float64 { return 10 * math.Log10(powerRatio) }

func clamp(x, limit float64) float64 { return max(-limit, min(limit, x)) }

func sampleAt(tS float64) int64 { return int64(math.Round(tS * rateHz)) }

// quantile returns the value at fraction q of their order. It only partly sorts them.
func quantile(values []float64, q float64) float64 {
	place := int(q*float64(len(values)-1) + 0.5)
	for low, high := 0, len(values)-1; low < high; {
		pivot, i, j := values[place], low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < place {
			low = i
		}
		if place < i {
			high = j
		}
	}
	return values[place]
}

// average is a plain mean at first, and an exponential one once it has as
// much weight as its memory.
type average struct {
	mean, weight float64
}

func (a *average) add(x, memory float64) { a.addWeighted(x, 1, memory) }

func (a *average) addWeighted(x, weight, memory float64) {
	a.weight = max(weight, min(a.weight+weight, memory))
	a.mean += (x - a.mean) * weight / a.weight
}
