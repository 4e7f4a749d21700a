package ntp

import "slices"

// candidate is a source that is fit to be selected.
type candidate struct {
	peer      *peer // nil for a reference clock
	offsetS   float64
	distanceS float64 // if the source is right, the truth lies within offsetS ± this
	jitterS   float64
	ageS      float64 // of the reading that offsetS was carried from
}

// interval is a closed range of offsets.
type interval struct{ lowS, highS float64 }

func (c candidate) interval() interval {
	return interval{c.offsetS - c.distanceS, c.offsetS + c.distanceS}
}

func (i interval) meets(other interval) bool { return i.lowS <= other.highS && other.lowS <= i.highS }

// selector finds the offsets that most candidates allow, by Marzullo's
// algorithm. It keeps its memory between calls.
type selector struct{ lows, highs []float64 }

// intersect returns the span of the offsets that lie in the greatest number of
// intervals, and whether that number is a majority.
func (s *selector) intersect(candidates []candidate) (shared interval, majority bool) {
	s.lows, s.highs = s.lows[:0], s.highs[:0]
	for _, c := range candidates {
		i := c.interval()
		s.lows, s.highs = append(s.lows, i.lowS), append(s.highs, i.highS)
	}
	slices.Sort(s.lows)
	slices.Sort(s.highs)

	most, closed := 0, 0
	for i, lowS := range s.lows {
		for s.highs[closed] < lowS {
			closed++
		}
		open := i + 1 - closed
		if open > most {
			most, shared.lowS = open, lowS
		}
		if open == most {
			shared.highS = s.highs[closed]
		}
	}
	return shared, 2*most > len(candidates)
}

// truechimers moves the candidates that meet shared to the front, and returns them.
func truechimers(candidates []candidate, shared interval) []candidate {
	kept := 0
	for i, c := range candidates {
		if c.interval().meets(shared) {
			candidates[kept], candidates[i] = c, candidates[kept]
			kept++
		}
	}
	return candidates[:kept]
}
