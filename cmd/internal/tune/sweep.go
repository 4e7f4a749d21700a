// Package tune finds a receiver's best gain and band from the engine's level
// readings. A Sweep or a Scan is fed by whoever reads the receiver, such as a Survey.
package tune

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/sources/receiver"
)

const (
	// A receiver that is slow to change its gain is tried at fewer gains, so as to keep within these.
	coarseBudget = 28 / readingS
	wholeBudget  = 54 / readingS
	minGains     = 3

	maxCarrierWait = 20 // readings

	coarseGains, coarseReadings = 10, 3
	fineGains, fineReadings     = 7, 6
	referenceReadings           = 3
)

// Sweep tries gains across the tuner's range and then around the best of them,
// going back to a reference gain after each, and leaves the tuner on the best.
// One goroutine owns a Sweep.
type Sweep struct {
	tuner   receiver.Tuner
	gainsDB []float64
	before  receiver.Tuning
	stale   int // readings after each change

	visit      visit
	next       func() // takes the visit when it is complete; nil once the sweep has ended
	lastS      float64
	used       float64 // readings
	levellings int
	queueDB    []float64 // the gains still to try in this pass
	fine       bool
	curve      curve
	ratings    []rating

	best   rating
	chosen bool
	err    error
}

// NewSweep starts a sweep, or says why the receiver's gain cannot be swept.
func NewSweep(tuner receiver.Tuner) (*Sweep, error) {
	controls := tuner.Controls()
	if len(controls.GainsDB) < 2 {
		return nil, errors.New(cmp.Or(controls.GainNote, "this receiver's gain is fixed"))
	}
	s := &Sweep{tuner: tuner, gainsDB: controls.GainsDB, before: tuner.Tuning(), stale: staleReadings(controls)}
	s.stay(receiver.NearestGainDB(s.gainsDB, s.before.GainDB), 1, s.level)
	return s, s.err
}

// Add takes the engine's latest reading. One that it has seen already is ignored.
func (s *Sweep) Add(reading front.Reading) {
	if !s.Running() || reading.EndS == s.lastS {
		return
	}
	if s.lastS, s.used = reading.EndS, s.used+1; s.visit.add(reading) {
		s.next()
	}
}

// stay begins a visit. Either automatic gain would hide what the sweep looks for.
func (s *Sweep) stay(gainDB float64, readings int, then func()) {
	s.visit, s.next = visit{gainDB: gainDB, wanted: readings, stale: s.stale}, then
	if s.err = s.set(receiver.Tuning{GainDB: gainDB}); s.err != nil {
		s.Cancel()
	}
}

// set changes the gains and leaves the frequency alone.
func (s *Sweep) set(t receiver.Tuning) error {
	t.StationHz = s.tuner.Tuning().StationHz
	return s.tuner.Tune(t)
}

// level moves towards a gain that can serve as the reference.
func (s *Sweep) level() {
	gainDB := s.visit.levelled(s.gainsDB)
	if s.levellings++; gainDB != s.visit.gainDB && s.levellings < maxLevellings {
		s.stay(gainDB, 1, s.level)
		return
	}
	s.next = s.awaitCarrier
}

func (s *Sweep) awaitCarrier() {
	if len(s.visit.readings) < maxCarrierWait && !s.visit.carrierDB().OK {
		return
	}
	s.queueDB = spread(s.gainsDB, min(coarseGains, s.affordable(coarseBudget, coarseReadings)))
	s.visit.readings, s.visit.wanted, s.next = nil, referenceReadings, s.afterReference
}

// affordable returns how many trials fit a budget of readings, each with its return to the reference.
func (s *Sweep) affordable(budget float64, readings int) int {
	return max(minGains, int(budget)/(2*s.stale+readings+referenceReadings))
}

func (s *Sweep) afterReference() {
	s.curve.references = append(s.curve.references, s.visit)
	s.ratings = s.curve.ratings()
	if len(s.queueDB) == 0 {
		best, ok := choose(s.ratings)
		if !ok || s.fine {
			s.finish(best, ok)
			return
		}
		s.fine, s.queueDB = true, around(s.gainsDB, best.GainDB, min(fineGains, s.affordable(wholeBudget-s.used, fineReadings)))
	}
	gainDB, readings := s.queueDB[0], coarseReadings
	if s.queueDB = s.queueDB[1:]; s.fine {
		readings = fineReadings
	}
	s.stay(gainDB, readings, s.afterTrial)
}

func (s *Sweep) afterTrial() {
	s.curve.trials = append(s.curve.trials, s.visit)
	s.stay(s.curve.references[0].gainDB, referenceReadings, s.afterReference)
}

func (s *Sweep) finish(best rating, ok bool) {
	if s.err = errors.New("the noise could not be measured at any gain"); ok {
		s.err = s.set(receiver.Tuning{GainDB: best.GainDB, DigitalAGC: s.before.DigitalAGC})
	}
	if s.err != nil {
		s.Cancel()
		return
	}
	s.next, s.best, s.chosen = nil, best, true
}

// spread returns up to n steps, evenly spaced in dB from the first to the last.
func spread(gainsDB []float64, n int) (chosen []float64) {
	low, high := gainsDB[0], gainsDB[len(gainsDB)-1]
	for i := range n {
		chosen = append(chosen, receiver.NearestGainDB(gainsDB, low+(high-low)*float64(i)/float64(n-1)))
	}
	return slices.Compact(chosen)
}

// around returns up to n steps with db in their middle.
func around(gainsDB []float64, db float64, n int) []float64 {
	first := max(min(slices.Index(gainsDB, db)-n/2, len(gainsDB)-n), 0)
	return gainsDB[first:min(first+n, len(gainsDB))]
}

// Cancel ends a running sweep and puts the gain back as it was.
func (s *Sweep) Cancel() {
	if s.Running() {
		s.next, s.err = nil, cmp.Or(s.err, s.set(s.before))
	}
}

// Running reports whether the sweep wants more readings.
func (s *Sweep) Running() bool { return s.next != nil }

// Progress returns how far the sweep has come, from 0 to 1.
func (s *Sweep) Progress() float64 {
	if s.chosen {
		return 1
	}
	return min(s.used/wholeBudget, 1)
}

// Points returns the gains tried so far, rising.
func (s *Sweep) Points() []Point {
	points := make([]Point, len(s.ratings))
	for i, r := range s.ratings {
		points[i] = r.Point
	}
	return points
}

// Best returns the gain that the sweep settled on.
func (s *Sweep) Best() measure.Value { return measure.Value{V: s.best.GainDB, OK: s.chosen} }

// Summary says in a sentence how the sweep ended.
func (s *Sweep) Summary() string {
	switch {
	case s.err != nil:
		return fmt.Sprintf("The sweep failed: %v.", s.err)
	case !s.chosen:
		return "The sweep did not finish."
	case s.best.Clipped > maxClipped:
		return fmt.Sprintf("Even %.1f dB clips; put an attenuator or a filter before the receiver.", s.best.GainDB)
	case !s.best.CarrierDBHz.OK:
		return fmt.Sprintf("No carrier was heard. By the noise alone, the best gain is %.1f dB.", s.best.GainDB)
	}
	return fmt.Sprintf("The best gain is %.1f dB, with the carrier at %.1f dB-Hz.", s.best.GainDB, s.best.CarrierDBHz.V)
}
