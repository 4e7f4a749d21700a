package stability

import (
	"math"

	"tickscope/engine/measure"
)

const (
	spikeMemory    = 20  // rates
	spikeRun       = 5   // this many in a row are real
	leastMADUsPerS = 0.5 // or a very quiet clock would make every wobble a spike
)

// verdict is what the spike filter made of a rate.
type verdict uint8

const (
	passed   verdict = iota
	replaced         // a spike; the median stands in for it
	stepped          // the last of a run of spikes to one side: the rate has changed for good
)

// spikeFilter replaces a rate that is far from the median of the latest ones.
// It remembers the rates as they came; its own replacements would shrink the
// deviation until everything looked like a spike.
type spikeFilter struct {
	rates   measure.History[float64]
	run     int // spikes in a row
	sideRun int // those of them on the latest one's side
	above   bool
}

func newSpikeFilter() spikeFilter {
	return spikeFilter{rates: measure.NewHistory[float64](spikeMemory)}
}

// filter takes a rate, and the number of median absolute deviations that it may lie from the median.
func (f *spikeFilter) filter(rate, k float64) (float64, verdict) {
	middle, far := f.judge(rate, k)
	f.rates.Add(rate)
	if !far {
		f.run, f.sideRun = 0, 0
		return rate, passed
	}
	if above := rate > middle; above != f.above {
		f.above, f.sideRun = above, 0
	}
	f.run++
	f.sideRun++
	switch {
	case f.sideRun == spikeRun:
		f.keepOnlyRun()
		return rate, stepped
	case f.run >= spikeRun:
		return rate, passed
	}
	return middle, replaced
}

func (f *spikeFilter) judge(rate, k float64) (middle float64, far bool) {
	if f.rates.Len() < spikeRun {
		return rate, false
	}
	var scratch [spikeMemory]float64
	values := unroll(&f.rates, scratch[:])
	middle = measure.Median(values)
	for i, v := range values {
		values[i] = math.Abs(v - middle)
	}
	return middle, math.Abs(rate-middle) > k*max(measure.Median(values), leastMADUsPerS)
}

// keepOnlyRun forgets the rates from before a step.
func (f *spikeFilter) keepOnlyRun() {
	var scratch [spikeMemory]float64
	values := unroll(&f.rates, scratch[:])
	f.rates.Reset()
	for _, rate := range values[len(values)-spikeRun:] {
		f.rates.Add(rate)
	}
	f.run, f.sideRun = 0, 0
}
