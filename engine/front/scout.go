package front

import (
	"math"
	"slices"

	"tickscope/engine/sample"
)

const (
	scoutEagerSteps = 20 * stepsPerS
	scoutTrialSteps = 120 * stepsPerS

	// scoutSignature asks for more than the time code, since the hum on any
	// broadcaster's carrier looks like that.
	scoutSignature = sureSignature + 1

	maxScoutTrials = 16
)

// scout searches the whole input while the station is not where it should be,
// as behind an upconverter, with I and Q swapped, or with the wrong centre
// given. It works only until the station is first heard.
type scout struct {
	whole    band
	home     place
	stations plan    // all that lie in the input
	finder   *finder // nil until it is needed
	steps    int     // spent searching
	away     int     // steps since the band left home; 0 at home
	triedHz  []float64
}

func newScout(format sample.Format, home place) *scout {
	format.StationHz = 0
	stations, _ := newPlan(format) // only a named station can be missing
	return &scout{whole: wholeBand(format.RateHz), home: home, stations: stations}
}

func (s *scout) take(block sample.Block) {
	if s.finder != nil {
		s.finder.take(block)
	}
}

// step returns where to centre the band, if it is time to move it.
func (s *scout) step(b *band, onStation bool) (centerHz float64, move bool) {
	if s.away > 0 {
		s.away = (s.away + 1) % scoutTrialSteps
		return s.home.offsetHz, s.away == 0
	}
	if onStation || len(s.triedHz) == maxScoutTrials {
		s.rest()
		return 0, false
	}
	if s.finder == nil {
		s.finder = newFinder(&s.whole)
	}
	s.finder.pace = eager
	if s.steps++; s.steps > scoutEagerSteps {
		s.finder.pace = idle
	}
	if !s.finder.fresh {
		return 0, false
	}
	for _, l := range s.finder.lines() {
		if b.reaches(l.hz) && l.signature >= likelySignature {
			break // any weaker line may be a product of this one
		}
		if s.worthTrying(l, b) {
			s.triedHz, s.away = append(s.triedHz, l.hz), 1
			s.rest()
			return l.hz, true
		}
	}
	return 0, false
}

func (s *scout) rest() {
	if s.finder != nil {
		s.finder.pace = resting
	}
}

func (s *scout) worthTrying(l line, b *band) bool {
	tried := slices.ContainsFunc(s.triedHz, func(hz float64) bool { return math.Abs(hz-l.hz) < b.reachHz })
	anotherFrequency := len(s.stations) > 0 && s.stations.expects(l.hz)
	return l.signature >= scoutSignature && !l.faint && !b.reaches(l.hz) && !tried && !anotherFrequency
}
