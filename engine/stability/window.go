package stability

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"

	"tickscope/engine/measure"
)

const (
	// quickLockSamples is how few samples the window needs before it suggests anything.
	quickLockSamples = 8

	// Errors are held as whole parts per billion, so that their sums are exact.
	// These two limits keep the sums within 128 bits.
	maxWindowSize = 1 << 20
	maxErrorPPB   = 1 << 40
	ppbPerPPM     = 1000
)

var errNominal = errors.New("timing window: the nominal interval must be positive")

// WindowConfig is a Window's size and thresholds.
type WindowConfig struct {
	Size        int
	LockPPM     float64 // lock needs a mean within this, and a peak within twice this
	HoldoverPPM float64 // holdover needs a variance, in ppm², within a quarter of this number
}

// Window judges the latest errors of a clock's intervals. One goroutine may call
// Add and Reset while any number call Stats and MedianPPM. There is no lock: a
// reader tries again if the version moved while it read.
type Window struct {
	config WindowConfig

	// The writer's own.
	next  int
	sums  moments
	peaks slidingPeak

	// What readers see.
	version                    atomic.Uint64 // odd during a write
	count                      atomic.Int64
	meanPPB, peakPPB, variance atomicFloat
	errorsPPB                  []atomic.Int64
}

// NewWindow returns an empty Window, or says which setting is wrong.
func NewWindow(config WindowConfig) (*Window, error) {
	switch {
	case config.Size < 1 || config.Size > maxWindowSize:
		return nil, fmt.Errorf("timing window: the size must be from 1 to %d", maxWindowSize)
	case !(config.LockPPM > 0 && config.HoldoverPPM > 0):
		return nil, errors.New("timing window: the lock and holdover thresholds must be positive")
	}
	return newWindow(config), nil
}

func newWindow(config WindowConfig) *Window {
	return &Window{config: config, peaks: newSlidingPeak(config.Size), errorsPPB: make([]atomic.Int64, config.Size)}
}

// Add takes one interval, as expected and as measured. It does not allocate,
// and its cost does not depend on the window's size.
func (w *Window) Add(nominalNs, measuredNs int64) error {
	if nominalNs <= 0 {
		return errNominal
	}
	exactPPB := (float64(measuredNs) - float64(nominalNs)) * 1e9 / float64(nominalNs)
	errorPPB := int64(math.RoundToEven(max(-maxErrorPPB, min(exactPPB, maxErrorPPB))))

	slot := &w.errorsPPB[w.next]
	if w.next++; w.next == w.config.Size {
		w.next = 0
	}
	if int(w.sums.count) == w.config.Size {
		w.sums.remove(slot.Load())
	}
	w.sums.add(errorPPB)
	peakPPB := w.peaks.add(magnitude(errorPPB))

	w.version.Add(1)
	slot.Store(errorPPB)
	w.count.Store(int64(w.sums.count))
	w.meanPPB.store(w.sums.mean())
	w.variance.store(w.sums.variance())
	w.peakPPB.store(float64(peakPPB))
	w.version.Add(1)
	return nil
}

// Reset empties the window, which clears both suggestions.
func (w *Window) Reset() {
	w.next, w.sums = 0, moments{}
	w.peaks.reset()
	w.version.Add(1)
	w.count.Store(0)
	w.version.Add(1)
}

// Stats returns the window as it stood after some one call of Add or Reset.
func (w *Window) Stats() WindowStats {
	var s WindowStats
	w.read(func() {
		s = WindowStats{Count: int(w.count.Load()), Size: w.config.Size}
		if s.Count > 0 {
			s.MeanPPM, s.PeakPPM = w.meanPPB.load()/ppbPerPPM, w.peakPPB.load()/ppbPerPPM
			s.VariancePPM2 = w.variance.load() / (ppbPerPPM * ppbPerPPM)
		}
	})
	enough := s.Count >= min(quickLockSamples, s.Size)
	s.Degraded = s.PeakPPM > 2*w.config.LockPPM
	s.LockSuggested = enough && math.Abs(s.MeanPPM) <= w.config.LockPPM && !s.Degraded
	s.HoldoverSuggested = enough && s.VariancePPM2 <= w.config.HoldoverPPM/4
	return s
}

// MedianPPM returns the median error. It sorts a copy of the window.
func (w *Window) MedianPPM() measure.Value {
	errorsPPM := make([]float64, 0, w.config.Size)
	w.read(func() {
		errorsPPM = errorsPPM[:w.count.Load()]
		for i := range errorsPPM {
			errorsPPM[i] = float64(w.errorsPPB[i].Load()) / ppbPerPPM
		}
	})
	if len(errorsPPM) == 0 {
		return measure.Value{}
	}
	return measure.Of(measure.Median(errorsPPM))
}

// read calls load until one call has overlapped no write.
func (w *Window) read(load func()) {
	for {
		if before := w.version.Load(); before%2 == 0 {
			load()
			if w.version.Load() == before {
				return
			}
		}
		runtime.Gosched()
	}
}

type atomicFloat struct{ bits atomic.Uint64 }

func (f *atomicFloat) store(v float64) { f.bits.Store(math.Float64bits(v)) }
func (f *atomicFloat) load() float64   { return math.Float64frombits(f.bits.Load()) }
