package stability

import (
	"math"

	"tickscope/engine/measure"
)

const (
	jitterMemory = 30 // rates
	jitterLeast  = 15 // fewer say too little

	// α falls in a straight line from the quiet clock's to the noisy one's.
	quietUsPerS, quietAlpha = 2.0, 0.3
	noisyUsPerS, noisyAlpha = 8.0, 0.1
)

// jitterOf returns the scatter of the rates. A standard deviation alone would
// read a step or a ramp as noise, and slow the smoothing just when it must
// follow. Successive differences see little of either, but overstate a rate
// that alternates, so the lesser of the two counts.
func jitterOf(rates *measure.History[float64]) measure.Value {
	if rates.Len() < jitterLeast {
		return measure.Value{}
	}
	var scratch [jitterMemory]float64
	values := unroll(rates, scratch[:])
	var mean, aboutMean, successive float64
	for _, rate := range values {
		mean += rate / float64(len(values))
	}
	for i, rate := range values {
		change := rate - values[max(i-1, 0)]
		aboutMean += (rate - mean) * (rate - mean)
		successive += change * change / 2
	}
	return measure.Of(math.Sqrt(min(aboutMean, successive) / float64(len(values)-1)))
}

// alphaFor returns the weight that a new rate gets in the smoothed one.
func alphaFor(jitterUsPerS measure.Value) float64 {
	switch {
	case !jitterUsPerS.OK || jitterUsPerS.V <= quietUsPerS:
		return quietAlpha
	case jitterUsPerS.V >= noisyUsPerS:
		return noisyAlpha
	}
	return quietAlpha + (noisyAlpha-quietAlpha)*(jitterUsPerS.V-quietUsPerS)/(noisyUsPerS-quietUsPerS)
}
