package front

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
)

const (
	// Noise is measured in the upper part of the flat band, above every tone.
	noiseFrom = 0.52

	// whistlePower is how far above the median a bin must be to be left out.
	// Noise, summed over a reading, passes it in one bin in 4000.
	whistlePower = 4

	// The carrier is present while the mean of its readings, against their
	// noise, is over presentSNR: 8 dB-Hz. With each reading capped, even a
	// strong carrier is missed within ten seconds.
	presentSNR, cappedSNR = 0.8, 6
	presenceReadings      = 4 * readingsPerS

	// The carrier is read under a Hann window, or a whistle would leak into it.
	readingSamples = stepsPerReading * stepSamples
	readingNoiseHz = hannNoiseBins * readingsPerS

	// roundingPerHz is the noise of single precision, against the peak's power.
	// It is all the noise there is in a stream that has stuck at one value.
	roundingPerHz = 1e-13
)

// carrierMeter measures the carrier and the noise beside it in the baseband.
type carrierMeter struct {
	periodogram periodogram
	display     display
	firstBin    int
	window      []float32 // over one reading

	// Sums over the present reading.
	carrier complex128
	noise   []float64 // for each bin from firstBin
	steps   int

	presence float64
	history  carrierHistory
}

func newCarrierMeter(inRateHz float64) carrierMeter {
	lastBin := int(dsp.PassBand * min(inRateHz, RateHz) / stepBinHz)
	firstBin := int(noiseFrom * float64(lastBin))
	return carrierMeter{
		periodogram: newPeriodogram(stepSamples), display: newDisplay(-flatBins),
		window: hannWindow(readingSamples), firstBin: firstBin, noise: make([]float64, lastBin-firstBin), history: newCarrierHistory(),
	}
}

// restart is for a carrier that the finder has just seen.
func (m *carrierMeter) restart() {
	m.presence = 2 * presentSNR
	m.history.reset()
	m.clear()
}

func (m *carrierMeter) clear() {
	m.carrier, m.steps = 0, 0
	clear(m.noise)
}

func (m *carrierMeter) present() bool { return m.presence > presentSNR }

// add takes one step of baseband. It measures the noise in quadrature with the
// carrier, where speech and the clicks of the ticks are not.
func (m *carrierMeter) add(baseband []complex64) {
	var sum complex64
	for i, w := range m.window[m.steps*stepSamples:][:stepSamples] {
		sum += scaled32(baseband[i], w)
	}
	copy(m.periodogram.frame, baseband)
	bins := m.periodogram.transform()
	twice := complex64(direction(complex128(bins[0])*complex128(bins[0]), 1))
	for i := range m.noise {
		bin := m.firstBin + i
		m.noise[i] += float64(power32(bins[bin]-dsp.Times(twice, conj32(bins[stepBins-bin])))) / 2
	}
	m.carrier += complex128(sum)
	m.steps++
	if m.display.add(bins); m.display.frames == stepsPerS {
		m.display.endRow()
	}
}

// read ends a reading. It has no figures unless it was measured throughout.
func (m *carrierMeter) read(peak float64) (carrierPower, noisePerHz measure.Value) {
	defer m.clear()
	if m.steps < stepsPerReading {
		return measure.Value{}, measure.Value{}
	}
	noise := max(roundingPerHz*peak*peak, meanWithoutWhistles(m.noise)/(stepsPerReading*stepNoiseHz))
	reading := carrierReading{power: power(m.carrier), noise: noise * readingNoiseHz}
	m.history.add(reading)
	snr := 0.0
	if reading.power > 0 {
		snr = math.Min(cappedSNR, reading.power/reading.noise-1)
	}
	m.presence += (snr + negligible - m.presence) / presenceReadings
	return measure.Of(reading.power - reading.noise), measure.Of(noise)
}

// meanWithoutWhistles sorts the bins.
func meanWithoutWhistles(bins []float64) float64 {
	limit, sum, n := whistlePower*measure.Median(bins), 0.0, 0
	for n < len(bins) && bins[n] <= limit {
		sum += bins[n]
		n++
	}
	return sum / float64(n)
}
