// Package stability judges how steadily a clock runs: the spike filter, jitter,
// adaptive α and modes, the timing window, and Allan deviation.
package stability

import "tickscope/engine/measure"

// Mode is how closely the servo follows the clock.
type Mode uint8

// The modes, from the loosest to the finest.
const (
	Acquire Mode = iota
	Production
	Lock
	Nano
)

func (m Mode) String() string { return [...]string{"ACQ", "PROD", "LOCK", "NANO"}[m] }

// WindowStats is the timing window's view of the latest interval errors.
type WindowStats struct {
	Count, Size       int
	MeanPPM, PeakPPM  float64 // meaningful when Count is not 0
	VariancePPM2      float64
	LockSuggested     bool
	HoldoverSuggested bool
	Degraded          bool
}

// AllanPoint is the Allan deviation at one averaging time.
type AllanPoint struct {
	TauS, Deviation float64
}

// Status is what a Monitor knows of its clock.
type Status struct {
	Mode          Mode
	DriftUsPerS   measure.Value // the smoothed rate; positive when the local clock runs fast
	JitterUsPerS  measure.Value
	Alpha         measure.Value // missing until the first rate
	BaselineS     measure.Value // the time over which each rate is taken
	Spikes        int
	Window        WindowStats
	MedianPPM     measure.Value // of the timing window
	Allan         []AllanPoint
	DriftHistory  []measure.Point // oldest first, on the caller's clock
	JitterHistory []measure.Point
	AlphaHistory  []measure.Point
}
