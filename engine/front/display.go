package front

import (
	"math"

	"tickscope/engine/measure"
)

const (
	// The periodogram of one step.
	stepBins    = 512
	stepBinHz   = float64(RateHz) / stepBins
	stepNoiseHz = hannNoiseBins * stepsPerS // the noise bandwidth of one bin
	flatBins    = stepBins * 2 / 5          // within dsp.PassBand

	waterfallRows = 64
	silencePower  = 1e-20 // -200 dBFS stands for digital silence
)

// display averages periodograms into one spectrum a second, and keeps the
// latest. It works in fixed memory, and allocates only what it publishes.
type display struct {
	firstBin, bins int
	sum            row
	frames         int
	rows           measure.History[row]
}

type row struct {
	power     [2*flatBins + 1]float32
	published []float32 // in dB, once someone has asked
}

func newDisplay(firstBin int) display {
	return display{firstBin: firstBin, bins: flatBins - firstBin + 1, rows: measure.NewHistory[row](waterfallRows + 1)}
}

func (d *display) add(bins []complex64) {
	for i := range d.bins {
		d.sum.power[i] += power32(bins[(d.firstBin+i)&(stepBins-1)])
	}
	d.frames++
}

func (d *display) endRow() {
	for i := range d.bins {
		d.sum.power[i] /= float32(d.frames)
	}
	d.rows.Add(d.sum)
	d.sum, d.frames = row{}, 0
}

func (d *display) describe(status *Status) {
	if d.rows.Len() == 0 {
		return
	}
	status.Spectrum = Spectrum{FirstHz: float64(d.firstBin) * stepBinHz, StepHz: stepBinHz, DB: d.publish(d.rows.Back(0))}
	status.Waterfall = make([][]float32, d.rows.Len()-1)
	for i := range status.Waterfall {
		status.Waterfall[i] = d.publish(d.rows.At(i))
	}
}

func (d *display) publish(r *row) []float32 {
	if r.published == nil {
		r.published = make([]float32, d.bins)
		for i := range r.published {
			r.published[i] = float32(10 * math.Log10(float64(r.power[i])+silencePower))
		}
	}
	return r.published
}
