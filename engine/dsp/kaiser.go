package dsp

import "math"

// kaiserSpan returns, by Kaiser's formula, how many periods a windowed sinc
// must span to fall by stopDB within a transition given in cycles per period.
func kaiserSpan(stopDB, transition float64) float64 {
	return (stopDB - 7.95) / (14.36 * transition)
}

// kaiser returns the unscaled Kaiser window at x, from -1 to 1, for a stop band
// of more than 50 dB.
func kaiser(x, stopDB float64) float64 {
	if math.Abs(x) >= 1 {
		return 0
	}
	beta := 0.1102 * (stopDB - 8.7)
	return besselI0(beta * math.Sqrt(1-x*x))
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-9*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
