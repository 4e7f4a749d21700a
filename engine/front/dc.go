package front

import "math"

const (
	// dcCornerHz is low enough to move a tick's phase by only 0.6 µs, and high
	// enough to follow a fading carrier that a receiver left in its audio.
	dcCornerHz = 4
	dcWeight   = 2 * math.Pi * dcCornerHz / RateHz

	// negligible is where a decaying level is taken as 0, well before it
	// becomes a subnormal number, which is slow to compute with.
	negligible = 1e-18
)

// dcBlocker is a one-pole high-pass filter that starts without a transient.
type dcBlocker struct {
	level   float64
	started bool
}

// remove works in place.
func (d *dcBlocker) remove(run []float32) {
	level := d.level
	if !d.started {
		for _, x := range run {
			level += float64(x) / float64(len(run))
		}
	}
	if math.Abs(level) < negligible {
		level = 0
	}
	for i, x := range run {
		run[i] = float32(float64(x) - level)
		level = level*(1-dcWeight) + float64(x)*dcWeight
	}
	d.level, d.started = level, true
}
