package radio

import (
	"math"
	"math/cmplx"
)

// addToSum adds a tick too weak to time by itself to those before it.
func (t *tracker) addToSum(index int, e *expectation, s sighting, p *profile) (moved step, stepped bool) {
	if t.sumCount == 0 {
		t.sum, t.sumIndex, t.sumNoise = profile{}, 0, 0
	}
	// A second under a voice counts for less.
	weight := s.usualNoise / s.noise
	if weight < 0.25 || s.leaked {
		weight = 0
	}
	t.sum.add(p, weight)
	t.sumCount++
	t.sumIndex += float64(index)
	t.sumNoise += weight * s.usualNoise
	return t.closeSum(index, e.nearS)
}

// closeSum turns the sum of weak ticks into a measurement once it is strong enough.
func (t *tracker) closeSum(index int, nearS float64) (moved step, stepped bool) {
	peak, count := t.sum.peak(nearS+0.001), float64(t.sumCount)
	energy := power(t.sum.z[peak]) / t.sumNoise
	// A steady tone or a long pulse fills the whole profile.
	ends := max(power(t.sum.z[0]), power(t.sum.z[profilePoints-1])) / t.sumNoise
	if !(energy >= summedEnergy) || ends > energy/2 {
		if count > max(8, 3*summedEnergy/t.expectedEnergy) {
			t.sumCount, t.expectedEnergy = 0, max(t.expectedEnergy/2, leastTickEnergy)
		}
		return step{}, false
	}
	t.sumCount, t.sum.offset = 0, t.sum.offset/count
	middle := t.sumIndex / count
	onsetS, _ := t.onset(middle)
	toneS, _ := t.tone.at(middle)
	t.expectedEnergy = max(leastTickEnergy, math.Sqrt(t.expectedEnergy*energy/count))
	tickPower := (energy - 1) * t.sumNoise / (count * count)
	t.power.add(tickPower, 5)
	toneS -= cmplx.Phase(t.sum.z[peak]) / (2 * math.Pi) * t.cycleS
	return t.measure(index, measurement{middle, onsetS + t.sum.centreS(peak), toneS, energy - 1}, tickPower)
}

// sumLength is about how many seconds one measurement takes.
func (t *tracker) sumLength() int { return int(math.Ceil(timedEnergy / t.expectedEnergy)) }
