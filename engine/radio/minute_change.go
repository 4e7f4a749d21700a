package radio

import (
	"math"
	"slices"

	"tickscope/engine/timecode"
)

// breakMargin is how much better the past must fit another place for it to be left out.
const breakMargin = 12

// align settles on a place, and works out how far back it holds.
func (m *minuteTracker) align(place int) {
	from, earlier, changed := m.lastChange(place, m.count)
	m.aligned, m.alignment = true, timecode.Alignment{From: from, Zero: place}
	if !changed {
		return
	}
	// A minute that came one second late had a leap second.
	if leap := m.likeliestLeap(from, earlier); secondAt(place, earlier) == 1 && leap > 0 {
		from, _, changed = m.lastChange(earlier, leap)
		m.alignment = timecode.Alignment{From: from, Zero: earlier, Leap: leap, HasLeap: true}
	}
	m.broken = m.broken || changed
}

// likeliestLeap returns the end of a minute, near second index, after which the
// seconds best fit a place one later.
func (m *minuteTracker) likeliestLeap(index, place int) (leap int) {
	best, odds := math.Inf(-1), 0.0
	for i := m.count - 1; i >= max(index-120, m.count-m.clues.Len()); i-- {
		if secondAt(i, place) == 0 && odds > best {
			leap, best = i, odds
		}
		odds += m.clue(i).odds(secondAt(i, place+1)) - m.clue(i).odds(secondAt(i, place))
	}
	return leap
}

// leapOdds is how much better the seconds before a second 0 fit with a leap second just before it.
func (m *minuteTracker) leapOdds(zero int) float64 {
	var odds float64
	for i := max(m.alignment.From, m.count-m.clues.Len()); i < zero; i++ {
		c, withLeap := m.clue(i), secondAt(i, zero-1)
		if i == zero-1 {
			withLeap = 60
		}
		odds += c.odds(withLeap) - c.odds(secondAt(i, zero))
	}
	return odds
}

// lastChange looks back from second end for a past that fits another place
// better. It returns the first second that is surely of this one.
func (m *minuteTracker) lastChange(place, end int) (from, earlier int, changed bool) {
	// ahead is how much better each place fits the seconds from index until its own change.
	var ahead [60]float64
	var until [60]int
	oldest := m.count - m.clues.Len()
	stop := oldest
	for index := end - 1; index >= stop; index-- {
		c := m.clue(index)
		for other := range ahead {
			if ahead[other] <= 0 && !changed {
				ahead[other], until[other] = 0, index
			}
			ahead[other] += c.odds(secondAt(index, other)) - c.odds(secondAt(index, place))
		}
		// Position pulses fit six places alike, so read on to a marker.
		if !changed && slices.Max(ahead[:]) > breakMargin {
			changed, stop = true, max(oldest, index-60)
		}
	}
	if !changed {
		return oldest, place, false
	}
	earlier = slices.Index(ahead[:], slices.Max(ahead[:]))
	if ahead[earlier] <= 0 {
		return oldest, place, false // a few odd seconds, with this place on both sides of them
	}
	return m.firstSign(place, earlier, until[earlier], end), earlier, true
}

// firstSign returns the first second after index that speaks for place against other.
func (m *minuteTracker) firstSign(place, other, index, end int) int {
	var odds float64
	for index++; index < end-1; index++ {
		c := m.clue(index)
		if odds += c.odds(secondAt(index, place)) - c.odds(secondAt(index, other)); odds > realignMargin {
			break
		}
	}
	return index
}
