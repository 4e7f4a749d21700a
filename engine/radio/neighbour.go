package radio

import (
	"math"
	"slices"
)

const (
	neighbourReachMs = 35 // the stations are 5,500 km apart
	neighbourEdgeMs  = 8  // beyond the reach, for what lies beside a tick
	neighbourCells   = 2*(neighbourReachMs+neighbourEdgeMs) + 1
	neighbourMemory  = 40
	neighbourClip    = 8
	neighbourSigmas  = 6

	// The edges of the reference's tones show in the other filter at about -22 dB.
	leastNeighbourShare = 0.025
)

// couldBeOther reports whether ticks that some other search found, awayS from
// the reference's, are near enough and loud enough to be the other station's.
func (c *count) couldBeOther(awayS float64, found candidate) bool {
	return math.Abs(awayS) <= neighbourReachMs/1000.0 && found.power > leastNeighbourShare*c.reference().power.mean
}

// neighbourSearch looks for the other station's tick around the reference's.
// It averages power, since that station's carrier has a phase of its own.
type neighbourSearch struct {
	own, other, clipped [neighbourCells]float64 // means, of power and of clipped energy
	weight              float64
}

// add takes a second of the reference, and returns the other station's tick if it now stands out.
func (n *neighbourSearch) add(c *channel, reference *tracker, index int) (candidate, bool) {
	const middle = neighbourCells / 2
	station, railCount := reference.station.Other(), c.railCount()
	e := reference.expect(index, 0)
	onsetS, noise := e.onsetS, c.tones[station].noise.power()
	var own, other [neighbourCells]float64
	for k := range own {
		own[k] = c.powerAt(reference.station, railCount, sampleAt(onsetS)+int64(k-middle)*samplesAMs)
	}
	c.cancel(&e)
	for k := range other {
		other[k] = c.powerAt(station, railCount, sampleAt(onsetS)+int64(k-middle)*samplesAMs)
	}
	c.restore()
	// A crash must not pass for a tick, so no second counts for more than a few ticks.
	share := min(1, (4*e.power+20*noise)/max(slices.Max(own[:]), slices.Max(other[:]), noise))
	n.weight = min(n.weight+1, neighbourMemory)
	for k := range neighbourCells {
		// Nor must a voice, which is as loud beside a cell as in it.
		beside := min(other[max(k-neighbourEdgeMs, 0)], other[min(k+neighbourEdgeMs, neighbourCells-1)])
		energy := other[k]/max(noise, beside/float64(2*railCount)) - float64(railCount)
		n.own[k] += (share*own[k] - n.own[k]) / n.weight
		n.other[k] += (share*(other[k]-float64(railCount)*noise) - n.other[k]) / n.weight
		n.clipped[k] += (min(energy, neighbourClip) - n.clipped[k]) / n.weight
	}
	best := -1
	for k := neighbourEdgeMs; k < neighbourCells-neighbourEdgeMs; k++ {
		if n.standsOut(k, railCount, reference.power.mean) && (best < 0 || n.other[k] > n.other[best]) {
			best = k
		}
	}
	if best < 0 {
		return candidate{}, false
	}
	line := reference.best()
	return candidate{
		station: station, source: fromNeighbour, onsetS: onsetS + float64(best-middle)/1000, onsetErrorS: 0.001,
		lengthS: line.lengthS, lengthErrorS: math.Sqrt(line.lengthVar) + 0.1e-6,
		energy: n.other[best] / noise, power: n.other[best], bothRails: c.hasQ(),
	}, true
}

func (n *neighbourSearch) standsOut(k, railCount int, referencePower float64) bool {
	leak := func(k int) float64 { return slices.Max(n.own[max(0, k-3):min(neighbourCells, k+4)]) }
	beside := max(n.other[k-neighbourEdgeMs]-leak(k-neighbourEdgeMs)/8, n.other[k+neighbourEdgeMs]-leak(k+neighbourEdgeMs)/8)
	return n.weight >= 6 && n.clipped[k] > neighbourSigmas*math.Sqrt(float64(railCount)/n.weight) &&
		n.other[k] >= max(n.other[k-1], n.other[k+1]) && n.other[k] > silentZoneLift*beside &&
		n.other[k] > max(0.3*leak(k), 0.7*n.own[k]) && n.other[k] > leastNeighbourShare*referencePower
}
