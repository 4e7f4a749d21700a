package timecode

import (
	"math"
	"slices"
)

const (
	// A level is the mean over the widest span of seconds that agrees with every
	// narrower one, so it is smooth in noise and still drops at once in a fade.
	widestSpanS      = 48
	disagreeEnergy   = 6   // noise alone moves a mean this far once in 400 times
	sufficientEnergy = 400 // a level this well known needs no wider span
	credibleEnergy   = 3   // a level any less well known counts as none

)

// smooth estimates a level at a share of the way from second index to the next.
func smooth(index int, share float64, level func(int) (Level, bool)) Level {
	var spans [8]Level
	var sum complex128
	var weight float64
	count, reach := 0, 0
	for span := 1; span <= widestSpanS; span = max(2*span, 3) {
		for ; reach < span; reach++ {
			for _, i := range [...]int{index - reach, index + 1 + reach} {
				if l, ok := level(i); ok {
					sum, weight = sum+l.Z*complex(1/l.Variance, 0), weight+1/l.Variance
				}
			}
		}
		mean := Level{sum * complex(1/weight, 0), 1 / weight}
		if span == 1 {
			mean = between(index, share, level)
		}
		if slices.ContainsFunc(spans[:count], func(narrow Level) bool {
			return Level{Z: narrow.Z - mean.Z}.power() > disagreeEnergy*narrow.Variance
		}) {
			break
		}
		spans[count], count = mean, count+1
		if mean.power() > sufficientEnergy*mean.Variance {
			break
		}
	}
	best := spans[count-1]
	credence := max(0, 1-credibleEnergy*best.Variance/(best.power()+math.SmallestNonzeroFloat64))
	return Level{best.Z * complex(credence, 0), best.Variance * credence}
}

// between interpolates from second index to the next, one of which is held.
func between(index int, share float64, level func(int) (Level, bool)) Level {
	before, hasBefore := level(index)
	after, hasAfter := level(index + 1)
	switch {
	case !hasBefore:
		return after
	case !hasAfter:
		return before
	}
	return Level{
		before.Z + (after.Z-before.Z)*complex(share, 0),
		(1-share)*(1-share)*before.Variance + share*share*after.Variance,
	}
}

// fading returns the power of the path's change from one second to the next.
// It takes the median, which the pulse that second 0 lacks leaves alone.
func fading(index int, level func(int) (Level, bool)) float64 {
	const reach = 8
	var changes [2 * reach]float64
	var noise float64
	count := 0
	for i := index - reach; i < index+reach; i++ {
		before, ok := level(i)
		if after, alsoOK := level(i + 1); ok && alsoOK {
			changes[count], count = Level{Z: before.Z - after.Z}.power(), count+1
			noise += before.Variance + after.Variance
		}
	}
	if count == 0 {
		return 0
	}
	slices.Sort(changes[:count])
	return max(0, changes[(count-1)/2]/math.Ln2-2.5*noise/float64(count))
}
