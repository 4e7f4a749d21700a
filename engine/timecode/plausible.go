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
	for k := range d.count {
		for second, symbol := range wwv.Frame(claim.Add(-time.Duration(k)*time.Minute), wwv.Flags{}) {
			switch {
			case isFlag(second):
			case symbol == wwv.One:
				against[1][second] -= d.frames[k][second]
			case symbol == wwv.Zero:
				against[0][second] += d.frames[k][second]
			}
		}
	}
	for second := range 60 {
		if max(against[0][second], against[1][second]) > doubtMargin {
			return false
		}
		// A fade too brief to see in one frame makes zeros, if it comes at the same second of each.
		if against[0][second] < -confirmMargin && !d.wasPresent(a, second) {
			return false
		}
	}
	return true
}

// wasPresent reports whether, over all the frames, the leads on both sides of a second were heard.
func (d *Decoder) wasPresent(a Alignment, second int) bool {
	var before, after float64
	for k := range d.count {
		if index := a.Start(d.newest-k) + second; d.frames[k][second] != 0 {
			before, after = before+d.reader.presence(index, 0), after+d.reader.presence(index, 1)
		}
	}
	return min(before, after) > 0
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
