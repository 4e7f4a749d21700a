package ntp

import (
	"math"

	"tickscope/engine/measure"
)

const (
	routeMemory = 256 // polls over which the least delay is taken
	lowestKept  = 8   // the delays whose spacing shows how far the least may be from the true one
	detourPolls = 10  // this many delays, close together and well above the least, are a new route
	queueDoubts = 25  // an excess of this many doubts is more than the path's usual jitter
	chanceRun   = 2   // that many such in a row come by chance
)

// route judges a reply by its delay. Whatever the delay has above the least was
// spent in queues, split between the two directions in an unknown way, so the
// offset is wrong by up to half of that excess, evenly distributed.
type route struct {
	delays measure.History[float64]
	leastS float64
	doubtS float64 // how far the least delay seen may be above the least possible
	queued int     // replies in a row with an unusual excess

	shortestS float64 // the least delay before any detour; 0 when there was none
	shiftS    float64 // what detours have added to the offset
	shiftVar  float64 // the variance of that, in s²
}

func newRoute() route { return route{delays: measure.NewHistory[float64](routeMemory)} }

// add takes a delay. The least is held down to ceilingS, for huff-n'-puff.
func (r *route) add(delayS, ceilingS float64) {
	r.delays.Add(delayS)
	r.survey()
	r.leastS = min(r.leastS, ceilingS)
	if r.queued++; r.excessS(delayS) <= queueDoubts*r.doubtS {
		r.queued = 0
	}
	// A detour cannot have moved the offset by more than half of its length.
	lengthS := max(r.leastS-r.shortestS, 0)
	r.shiftS, r.shiftVar = clamp(r.shiftS, lengthS/2), min(r.shiftVar, square(lengthS)/12)
}

// survey finds the least delay and its doubt.
func (r *route) survey() {
	var lowest [lowestKept]float64
	count := 0
	for i := range r.delays.Len() {
		delayS := *r.delays.At(i)
		if count == lowestKept && delayS >= lowest[count-1] {
			continue
		}
		count = min(count+1, lowestKept)
		j := count - 1
		for ; j > 0 && delayS < lowest[j-1]; j-- {
			lowest[j] = lowest[j-1]
		}
		lowest[j] = delayS
	}
	// With a queue each way, the k-th lowest lies about √k doubts above the least
	// possible. Only the lower half of the delays follows that law.
	rank := min(count, max(r.delays.Len()/2, 2))
	r.leastS, r.doubtS = lowest[0], lowest[0]
	if rank > 1 {
		r.doubtS = min((lowest[rank-1]-lowest[0])/(math.Sqrt(float64(rank))-1), lowest[0])
	}
	r.doubtS = max(r.doubtS, hostPrecisionS)
}

func (r *route) excessS(delayS float64) float64 { return max(delayS-r.leastS, 0) }

// variance returns that of an offset measured with the given delay, in s².
func (r *route) variance(delayS float64) float64 {
	return (square(r.excessS(delayS)+r.doubtS) + square(r.doubtS)) / 12
}

// standingQueue reports whether the latest replies all waited in one queue. They
// then share one error, which no number of them averages away.
func (r *route) standingQueue() bool { return r.queued > chanceRun }

// redundancy is the factor by which a standing queue devalues the latest reply.
func (r *route) redundancy() float64 { return square(float64(max(r.queued-chanceRun, 1))) }

// takeDetour forgets the old route, if the latest delays show a longer one.
func (r *route) takeDetour() bool {
	if r.delays.Len() <= detourPolls {
		return false
	}
	var latest [detourPolls]float64
	lowS, highS := math.Inf(1), 0.0
	for i := range latest {
		delayS := *r.delays.Back(detourPolls - 1 - i)
		latest[i], lowS, highS = delayS, min(lowS, delayS), max(highS, delayS)
	}
	if lowS-r.leastS <= 2*max(highS-lowS, r.doubtS) {
		return false
	}
	if r.shortestS == 0 || r.leastS < r.shortestS {
		r.shortestS = r.leastS
	}
	r.delays.Reset()
	for _, delayS := range latest {
		r.delays.Add(delayS)
	}
	r.survey()
	r.queued = 0
	return true
}
