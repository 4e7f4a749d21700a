package ntp

import "math"

// RFC 5905's constants.
const (
	stages         = 8
	maxDispersionS = 16.0
	tolerance      = 15e-6 // s/s: how fast a measurement loses its worth
	hostPrecisionS = 1e-6
)

// reading is one valid reply, against the host clock.
type reading struct {
	atS         float64 // host seconds since the first request, midway through the exchange
	offsetS     float64
	delayS      float64
	dispersionS float64 // when it was made
	correctionS float64 // by huff-n'-puff
	valid       bool    // false in an empty stage
}

// offsetAt carries the corrected offset to nowS on a clock that drifts at the
// given rate. That is the same as measuring against a software clock, and stays
// right when the rate is revised.
func (r reading) offsetAt(nowS, rate float64) float64 {
	return r.offsetS + r.correctionS + rate*(nowS-r.atS)
}

func (r reading) dispersionAt(nowS float64) float64 {
	if !r.valid {
		return maxDispersionS
	}
	return min(r.dispersionS+tolerance*max(nowS-r.atS, 0), maxDispersionS)
}

// clockFilter keeps a peer's last eight polls and picks the one that queued least.
type clockFilter struct {
	byDistance bool
	stages     [stages]reading // newest first
}

// filtered is the clock filter's output.
type filtered struct {
	ranked      [stages]reading // best first, empty stages last
	count       int             // of valid stages
	atS         float64
	dispersionS float64
	emptyS      float64 // the part of dispersionS that empty stages give
	jitterS     float64
}

func (f *filtered) best() reading { return f.ranked[0] }

// add shifts in a reading, or an empty stage for a missed poll.
func (f *clockFilter) add(r reading) {
	copy(f.stages[1:], f.stages[:])
	f.stages[0] = r
}

// dropBefore empties the stages that are older than atS.
func (f *clockFilter) dropBefore(atS float64) {
	for i, r := range f.stages {
		if r.atS < atS {
			f.stages[i] = reading{}
		}
	}
}

// choose ranks the stages. All age at one pace and a tie goes to the newer, so
// the choice is never older than the last one.
func (f *clockFilter) choose(nowS, rate float64) filtered {
	out := filtered{atS: nowS}
	for _, r := range f.stages {
		if !r.valid {
			continue
		}
		i := out.count
		for ; i > 0 && f.cost(r, nowS) < f.cost(out.ranked[i-1], nowS); i-- {
			out.ranked[i] = out.ranked[i-1]
		}
		out.ranked[i] = r
		out.count++
	}
	out.weigh(rate)
	return out
}

func (f *clockFilter) cost(r reading, nowS float64) float64 {
	if f.byDistance {
		return r.delayS/2 + r.dispersionAt(nowS)
	}
	return r.delayS
}

// weigh works out the dispersion and the jitter of the ranked stages.
func (f *filtered) weigh(rate float64) {
	weight, squares := 1.0, 0.0
	for _, r := range f.ranked {
		weight /= 2
		f.dispersionS += weight * r.dispersionAt(f.atS)
		if r.valid {
			squares += square(r.offsetAt(f.atS, rate) - f.best().offsetAt(f.atS, rate))
		} else {
			f.emptyS += weight * maxDispersionS
		}
	}
	f.jitterS = max(math.Sqrt(squares/float64(max(f.count-1, 1))), hostPrecisionS)
}

func square(x float64) float64 { return x * x }

func clamp(x, limit float64) float64 { return max(-limit, min(x, limit)) }
