package timecode

import (
	"math"
	"time"

	"tickscope/engine/wwv"
)

// A margin says only that one time fits better than the others. These checks
// hold it back where the signal may not be what the search assumes.

// plausible reports whether the signal is the claimed time's at all, and not
// merely nearer to it than to any other: a code of all ones is no time.
func (d *Decoder) plausible(a Alignment, claim time.Time) bool {
	var against [2][60]float64 // by the bit expected, summed over the frames
	var zeros [60][maxFrames]bool
	for k := range d.count {
		for second, symbol := range wwv.Frame(claim.Add(-time.Duration(k)*time.Minute), wwv.Flags{}) {
			switch {
			case isFlag(second):
			case symbol == wwv.One:
				against[1][second] -= d.frames[k][second]
			case symbol == wwv.Zero:
				against[0][second] += d.frames[k][second]
				zeros[second][k] = true
			}
		}
	}
	const reliedOn = 2
	erased := false
	for second := range 60 {
		if max(against[0][second], against[1][second]) > doubtMargin {
			return false
		}
		// A fade too brief to see in one frame makes zeros, if it comes at the same second of each.
		// The time must then stand without them.
		if isTime(second) && against[0][second] < -reliedOn && !d.isZero(a, second, &zeros[second]) {
			for k := range d.count {
				d.frames[k][second], erased = 0, true
			}
		}
	}
	if !erased {
		return true
	}
	d.best = d.searcher.search(d.frames[:d.count])
	return d.best.margin() > announceMargin && d.best.time().Equal(claim)
}

// isZero reads a second again over all the frames together, by the level of the
// weaker lead beside it.
func (d *Decoder) isZero(a Alignment, second int, zeros *[maxFrames]bool) bool {
	var lead, next, middle, weight, zeroWeight float64
	for k := range d.count {
		for i := range d.reader.rails {
			rail, index := &d.reader.rails[i], a.Start(d.newest-k)+second
			if !rail.holds(index) || d.frames[k][second] == 0 {
				continue
			}
			s := rail.at(index).shares
			lead, next, weight = lead+s.weight*s.lead, next+s.weight*s.next, weight+s.weight
			if zeros[k] {
				middle, zeroWeight = middle+s.weight*s.middle, zeroWeight+s.weight
			}
		}
	}
	level := min(lead, next) / weight
	const leastLevel = 0.35
	return level > leastLevel && level*(2*middle-level*zeroWeight) < -min(5, zeroWeight/4)
}

// shares are the parts of a second as shares of the level that it was read by.
type shares struct {
	lead, middle, next float64
	weight             float64 // the energy of a one
}

func newShares(on, lead, middle, next Level, fastFading bool) shares {
	if on.power() == 0 {
		return shares{}
	}
	share := func(l Level) float64 { return real(l.Z / on.Z) }
	s := shares{lead: 1, middle: share(middle), next: 1, weight: min(maxLogOdds, on.power()/(middle.Variance+on.Variance))}
	// Under fast fading the leads differ anyway, and the level's variance allows for that.
	if !fastFading {
		s.lead, s.next = share(lead), share(next)
	}
	return s
}

// hasFalseLeap reports a minute of 61 seconds where the claimed time allows none.
func (d *Decoder) hasFalseLeap(a Alignment, claim time.Time) bool {
	minute, _ := a.Place(a.Leap)
	return a.HasLeap && a.Leap >= max(a.From, d.from) && !EndsMonth(claim.Add(time.Duration(minute-d.newest)*time.Minute))
}

// mayHaveLeapt reports that a month ends or has just ended, with a leap second that
// the signal has neither ruled out nor had the time to show.
func (d *Decoder) mayHaveLeapt(a Alignment, claim time.Time) bool {
	const showsWithin = 3
	for k := range min(showsWithin, d.count) {
		if !EndsMonth(claim.Add(-time.Duration(k) * time.Minute)) {
			continue
		}
		first, _ := wwv.LeapWarning.Seconds()
		var odds float64
		for older := k; older < d.count; older++ {
			odds += d.frames[older][first]
		}
		if k == 0 {
			return math.Abs(odds) < flagMargin
		}
		// A strong signal's position pulses show it at once.
		second := d.reader.Soft(a.Start(d.newest-k+1) + 9)
		return odds > -flagMargin && !a.HasLeap && second[wwv.Position]-second.Data() < announceMargin
	}
	return false
}

// EndsMonth reports whether a minute is the last of its month, where a leap second may follow.
func EndsMonth(minute time.Time) bool { return minute.Add(time.Minute).Month() != minute.Month() }
