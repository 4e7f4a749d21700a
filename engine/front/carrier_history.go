package front

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tickscope/engine/measure"
)

const (
	strengthReadings = 5 * readingsPerS
	fadeReadings     = 60 * readingsPerS
	minFadeReadings  = 10 * readingsPerS

	// minFadeSNR is the least mean, in one reading, at which a fade shows above the noise.
	minFadeSNR = 4

	// gainStep is the least jump of both carrier and noise that is taken for a
	// change of gain: 2 dB.
	gainStep = 1.6
)

// carrierReading is the power at the carrier over one reading, and the noise's share of it.
type carrierReading struct{ power, noise float64 }

// carrierHistory keeps the readings of the last minute, since the gain last changed.
type carrierHistory struct {
	readings measure.History[carrierReading]
}

func newCarrierHistory() carrierHistory {
	return carrierHistory{measure.NewHistory[carrierReading](fadeReadings)}
}

func (h *carrierHistory) reset() { h.readings.Reset() }

func (h *carrierHistory) add(r carrierReading) {
	if h.readings.Len() >= 2 && gainChanged(*h.readings.Back(1), r) { // the one between may hold both gains
		h.reset()
	}
	h.readings.Add(r)
}

// gainChanged reports that carrier and noise jumped together. A fade moves only
// the one, and a crash the other.
func gainChanged(before, after carrierReading) bool {
	carrier, noise := after.power/before.power, after.noise/before.noise
	alike := carrier < 2*gainStep*noise && noise < 2*gainStep*carrier
	return alike && (min(carrier, noise) > gainStep || max(carrier, noise) < 1/gainStep)
}

// latest returns the powers of up to n readings, and their usual noise.
func (h *carrierHistory) latest(n int) (powers []float64, noise float64) {
	n = min(n, h.readings.Len())
	powers, noises := make([]float64, n), make([]float64, n)
	for i := range n {
		powers[i], noises[i] = h.readings.Back(i).power, h.readings.Back(i).noise
	}
	return powers, measure.Median(noises)
}

// strengthDBHz returns C/N0 over the last few seconds.
func (h *carrierHistory) strengthDBHz() measure.Value {
	if h.readings.Len() == 0 {
		return measure.Value{}
	}
	powers, noise := h.latest(strengthReadings)
	return decibels((stat.Mean(powers, nil)/noise - 1) * readingNoiseHz)
}

// fadeDepthDB draws the amplitudes in toward their mean until the noise's
// variance is gone, then compares the 90th percentile with the 10th.
func (h *carrierHistory) fadeDepthDB() measure.Value {
	if h.readings.Len() < minFadeReadings {
		return measure.Value{}
	}
	amplitudes, noise := h.latest(fadeReadings)
	if stat.Mean(amplitudes, nil) <= (1+minFadeSNR)*noise {
		return measure.Value{}
	}
	for i, p := range amplitudes {
		amplitudes[i] = math.Sqrt(p)
	}
	slices.Sort(amplitudes)
	mean, variance := stat.MeanVariance(amplitudes, nil)
	kept := math.Sqrt(max(0, 1-noise/2/variance))
	percentile := func(p float64) float64 { return mean + kept*(stat.Quantile(p, stat.Empirical, amplitudes, nil)-mean) }
	ratio := percentile(0.9) / percentile(0.1)
	return decibels(ratio * ratio)
}
