package tune

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

var errStayed = errors.New("the receiver stayed on another frequency")

// Band is what was heard on one frequency.
type Band struct {
	StationHz   float64
	CarrierDBHz measure.Value // the mean carrier to noise density
	Ticks       [wwv.Stations]int
	Clipped     measure.Value // the fraction of samples
	Refusal     string        // why the receiver could not go there
}

// Heard reports whether the band has a carrier or ticks.
func (b Band) Heard() bool { return b.CarrierDBHz.OK || b.ticking() }

func (b Band) ticking() bool { return b.Ticks != [wwv.Stations]int{} }

// rank sorts bands from best to worst. Ticks come first, as a carrier alone may
// be another station's or the receiver's own.
func rank(bands []Band) {
	const tickingDB = 1000
	merit := func(b Band) float64 {
		if b.ticking() {
			return b.CarrierDBHz.V + tickingDB
		}
		return b.CarrierDBHz.V
	}
	slices.SortStableFunc(bands, func(a, b Band) int { return cmp.Compare(merit(b), merit(a)) })
}

// Scan listens on each of the stations' frequencies, and leaves the tuner on the
// best with the gain that it had. One goroutine owns a Scan.
type Scan struct {
	tuner   receiver.Tuner
	before  receiver.Tuning
	allHz   []float64
	dwell   dwell
	bands   []Band // those that are done, best first
	running bool
	err     error // of the last change of tuning
}

// NewScan starts a scan. It has ended already if the receiver refuses every frequency.
func NewScan(tuner receiver.Tuner) *Scan {
	allHz := wwv.FrequenciesHz()
	s := &Scan{tuner: tuner, before: tuner.Tuning(), allHz: allHz[:], running: true}
	s.advance()
	return s
}

// Add takes the receiver's next chunk.
func (s *Scan) Add(chunk *receiver.Chunk) {
	if !s.running {
		return
	}
	switch err := s.dwell.add(chunk); {
	case err != nil:
		s.keep(Band{StationHz: s.StationHz(), Refusal: err.Error()})
	case s.dwell.progress() == 1:
		s.keep(s.dwell.result())
	default:
		return
	}
	s.advance()
}

func (s *Scan) keep(band Band) {
	s.bands = append(s.bands, band)
	rank(s.bands)
}

// advance goes to the next frequency that the receiver accepts, or settles after the last.
func (s *Scan) advance() {
	for _, hz := range s.allHz[len(s.bands):] {
		var err error
		if s.dwell, err = newDwell(s.tuner, hz); err == nil {
			return
		}
		s.keep(Band{StationHz: hz, Refusal: err.Error()})
	}
	tuning := s.before
	if best := s.bands[0]; best.Heard() {
		tuning.StationHz = best.StationHz
	}
	s.end(tuning)
}

func (s *Scan) end(tuning receiver.Tuning) {
	s.running, s.dwell, s.err = false, dwell{}, s.tuner.Tune(tuning)
}

// Cancel ends a running scan and puts the settings back as they were.
func (s *Scan) Cancel() {
	if s.running {
		s.end(s.before)
	}
}

// Running reports whether the scan wants more chunks.
func (s *Scan) Running() bool { return s.running }

// StationHz returns the frequency that a running scan listens to.
func (s *Scan) StationHz() float64 { return s.dwell.band.StationHz }

// Progress returns how far the scan has come, from 0 to 1.
func (s *Scan) Progress() float64 {
	return (float64(len(s.bands)) + s.dwell.progress()) / float64(len(s.allHz))
}

// Bands returns the frequencies that are done, best first.
func (s *Scan) Bands() []Band { return slices.Clone(s.bands) }

// Best returns the frequency that the scan settled on.
func (s *Scan) Best() measure.Value {
	if s.Progress() < 1 || s.err != nil || !s.bands[0].Heard() {
		return measure.Value{}
	}
	return measure.Of(s.bands[0].StationHz)
}

// Summary says in a sentence how the scan ended.
func (s *Scan) Summary() string {
	switch {
	case s.err != nil:
		return fmt.Sprintf("The scan failed: %v.", s.err)
	case s.Progress() < 1:
		return "The scan was cancelled, and the band and gain are as they were."
	case !slices.ContainsFunc(s.bands, func(b Band) bool { return b.Refusal == "" }):
		return fmt.Sprintf("The scan failed: %s.", s.bands[0].Refusal)
	case !s.bands[0].Heard():
		return "No station was heard on any band: check the antenna."
	case !s.bands[0].ticking():
		return fmt.Sprintf("No band had ticks. Tuned to %g MHz, which has the strongest carrier.", s.bands[0].StationHz/1e6)
	}
	return fmt.Sprintf("Tuned to %g MHz, the best band.", s.bands[0].StationHz/1e6)
}
