package hostclock

import (
	"math"
	"slices"

	"tickscope/engine/measure"
)

// A block reaches the host late by a varying amount and never early, so its lag
// (host time less stream time) lies on or above a line whose slope is the
// difference of the two clocks' rates. The fit is the line under every arrival
// that is closest to them all: the edge of their lower convex hull that spans
// their middle. However late the other blocks are, they do not move it.
const (
	bucketS = 1 // only the earliest arrival of each is kept

	// Spans that double from the shortest to the longest are tried. A long one
	// sees through a jittery network, and a short one follows a host clock that
	// a daemon is slewing.
	leastBuckets = 8
	shortestSpan = 16
	longestSpan  = 128

	// scatterToBound turns the median lateness over the root of the count into a
	// 99% bound on the line's end. It holds for exponential delays.
	scatterToBound = 7
	// latestBuckets that all stand above the line may mean that it has moved.
	latestBuckets = 4

	// maxSlope is more than two bad crystals and a slew together. Beyond it the
	// samples do not come in real time, as from a file in a pipe.
	maxSlope = 1500e-6
)

// arrival is the lag of the block that ended at streamS.
type arrival struct{ streamS, lagS float64 }

// line gives the least lag at any stream time, to within ±errorS near the latest arrival.
type line struct {
	through       arrival
	slope, errorS float64
}

func lineThrough(a, b arrival) line {
	return line{through: a, slope: (b.lagS - a.lagS) / (b.streamS - a.streamS)}
}

func (l line) lagS(streamS float64) float64 {
	return l.through.lagS + l.slope*(streamS-l.through.streamS)
}

func (l line) latenessS(a arrival) float64 { return a.lagS - l.lagS(a.streamS) }

// arrivalFit maps stream time to the host's monotonic clock.
type arrivalFit struct {
	earliest measure.History[arrival] // of each bucket; the newest is still open
	originNs int64                    // the monotonic time at which a lag is 0
}

func newArrivalFit() arrivalFit {
	return arrivalFit{earliest: measure.NewHistory[arrival](longestSpan)}
}

func (f *arrivalFit) add(streamS float64, monoNs int64) {
	if f.earliest.Len() == 0 {
		f.originNs = monoNs - nanoseconds(streamS)
	}
	next := arrival{streamS, seconds(monoNs-f.originNs) - streamS}
	switch {
	case f.earliest.Len() == 0 || math.Floor(streamS/bucketS) > math.Floor(f.earliest.Back(0).streamS/bucketS):
		f.earliest.Add(next)
	case next.lagS < f.earliest.Back(0).lagS:
		*f.earliest.Back(0) = next
	}
}

func (f *arrivalFit) reset() { f.earliest.Reset() }

// hostTime returns the monotonic time at which the sample at streamS would have
// arrived with the least delay, and the 99% bound on that.
func (f *arrivalFit) hostTime(streamS float64) (monoNs int64, errorS float64, ok bool) {
	count := f.earliest.Len()
	if count < leastBuckets {
		return 0, 0, false
	}
	var scratch [longestSpan]arrival
	for i := range count {
		scratch[i] = *f.earliest.At(i)
	}
	best := line{errorS: math.Inf(1)}
	for span := shortestSpan; span < 2*max(count, shortestSpan); span *= 2 {
		if l := fitLine(scratch[max(count-span, 0):count]); math.Abs(l.slope) <= maxSlope && l.errorS < best.errorS {
			best, ok = l, true
		}
	}
	return f.originNs + nanoseconds(streamS+best.lagS(streamS)), best.errorS, ok
}

func fitLine(arrivals []arrival) line {
	l := middleEdge(arrivals)
	var scratch [longestSpan]float64
	latenessS := scratch[:len(arrivals)]
	for i, a := range arrivals {
		latenessS[i] = max(l.latenessS(a), 0)
	}
	movedS := slices.Min(latenessS[len(arrivals)-latestBuckets:])
	l.errorS = movedS + scatterToBound*measure.Median(latenessS)/math.Sqrt(float64(len(arrivals)))
	return l
}

// middleEdge builds the lower hull by Andrew's monotone chain.
func middleEdge(arrivals []arrival) line {
	var scratch [longestSpan]arrival
	hull := scratch[:0]
	for _, a := range arrivals {
		for n := len(hull); n >= 2 && lineThrough(hull[n-2], hull[n-1]).latenessS(a) <= 0; n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, a)
	}
	middleS, end := arrivals[len(arrivals)/2].streamS, 1
	for hull[end].streamS <= middleS {
		end++
	}
	return lineThrough(hull[end-1], hull[end])
}

func seconds(ns int64) float64    { return float64(ns) / 1e9 }
func nanoseconds(s float64) int64 { return int64(math.Round(s * 1e9)) }
