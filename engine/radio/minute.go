package radio

import (
	"math"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// Evidence for where the minute begins, as natural logs of odds.
const (
	mostCodeOdds     = 8
	mostMarkerOdds   = 12
	missedMarkerOdds = -6
	strayTickOdds    = -6  // a tick in a second that has none
	plainTickOdds    = -11 // and one too strong to be anything else
	silentOdds       = 2   // none in a second that has none, while they are rarely missed

	alignMargin   = 11
	realignMargin = 3
	pulsesMargin  = 9

	// No place falls further behind than this, so a splice is noticed within seconds.
	mostBehind = 24
)

// clue is how well one second fits each kind of second, against an ordinary one.
type clue struct {
	position, zeroByCode float64
	zeroByMarker, noTick float64
	marker               bool
	station              wwv.Station // the reference, whose second began at onsetS
	onsetS               float64
}

func (c *clue) byCode(second int) float64 {
	switch {
	case second == 0:
		return c.zeroByCode
	case second%10 == 9:
		return c.position
	}
	return 0
}

func (c *clue) odds(second int) float64 {
	odds := c.byCode(second)
	if second == 0 {
		odds += c.zeroByMarker
	}
	if !wwv.HasTick(second) {
		odds += c.noTick
	}
	return odds
}

func (c *clue) setCode(soft timecode.Soft) {
	c.position = clamp(soft[wwv.Position]-soft.Data(), mostCodeOdds)
	c.zeroByCode = clamp(soft[wwv.NoPulse]-soft.Data(), mostCodeOdds)
}

// minuteTracker finds which second is second 0. A place is the index of a
// second 0, modulo 60.
type minuteTracker struct {
	clues         measure.History[clue]
	count         int
	all, byPulses [60]float64
	aligned       bool
	broken        bool // some seconds belonged to another count of minutes
	alignment     timecode.Alignment
}

func newMinuteTracker() minuteTracker {
	return minuteTracker{clues: measure.NewHistory[clue](timecode.MemoryS)}
}

func secondAt(index, place int) int { return ((index-place)%60 + 60) % 60 }

// second returns the second of the minute that has an index, if that is known.
func (m *minuteTracker) second(index int) (int, bool) {
	_, second := m.alignment.Place(index)
	return second, m.aligned
}

func (m *minuteTracker) clue(index int) *clue { return m.clues.Back(m.count - 1 - index) }

// add takes the next second, and reports whether the alignment was lost.
func (m *minuteTracker) add(c clue) (lost bool) {
	index := m.count
	m.clues.Add(c)
	m.count++
	if second, known := m.second(index); known && second == 60 {
		rotate(&m.all)
		rotate(&m.byPulses)
		return false
	}
	for place := range m.all {
		m.all[place] += c.odds(secondAt(index, place))
		m.byPulses[place] += c.byCode(secondAt(index, place))
	}
	best := level(&m.all)
	level(&m.byPulses)
	if m.aligned && m.all[m.place()] < -realignMargin {
		m.aligned, lost = false, true
	}
	rivals := m.all
	rivals[best] = math.Inf(-1)
	if !m.aligned && slices.Max(rivals[:]) < -alignMargin {
		m.align(best)
	}
	return lost
}

// rotate moves every place a second later, for a leap second.
func rotate(scores *[60]float64) {
	last := scores[59]
	copy(scores[1:], scores[:59])
	scores[0] = last
}

// level makes the best score 0, and returns its place.
func level(scores *[60]float64) int {
	top := slices.Max(scores[:])
	for place := range scores {
		scores[place] = max(scores[place]-top, -mostBehind)
	}
	return slices.Index(scores[:], 0)
}

func (m *minuteTracker) place() int {
	minute, _ := m.alignment.Place(m.count)
	return secondAt(m.alignment.Start(minute), 0)
}

// proven reports two independent signs of the minute: markers 60 s apart, or a
// marker and the position pulses.
func (m *minuteTracker) proven() bool {
	newest, _ := m.alignment.Place(m.count - 1)
	markers := 0
	for minute := newest; minute > newest-5; minute-- {
		if index := m.alignment.Start(minute); index >= max(m.alignment.From, m.count-m.clues.Len()) && m.clue(index).marker {
			markers++
		}
	}
	if markers != 1 {
		return markers > 1
	}
	place := m.place()
	for other, score := range m.byPulses {
		if other%10 != place%10 && score > m.byPulses[place]-pulsesMargin {
			return false
		}
	}
	return true
}

// steady reports that the latest seconds fit the alignment too.
func (m *minuteTracker) steady() bool {
	rivals := m.all
	rivals[m.place()] = math.Inf(-1)
	return slices.Max(rivals[:]) < -alignMargin
}

// hasPulses reports that position pulses are heard.
func (m *minuteTracker) hasPulses() bool { return slices.Min(m.byPulses[:]) < -2*pulsesMargin }
