package dsp

import "math"

// AGC brings a signal to an RMS of 1. Until one time constant has passed it
// uses the plain mean so far, so it is settled from its first run.
type AGC struct {
	memory  float64 // in samples
	samples float64
	power   float64
	gain    float64
}

// NewAGC returns an AGC with the given time constant.
func NewAGC(timeConstantS, rateHz float64) AGC { return AGC{memory: timeConstantS * rateHz} }

// Run scales samples in place, and a second rail, which may be empty, by the
// same gain. The gain slides across the run, so that it makes no clicks.
// It returns the new gain over the old.
func (a *AGC) Run(samples, second []float32) (change float64) {
	var energy float64
	for _, x := range samples {
		energy += float64(x) * float64(x)
	}
	if energy == 0 {
		return 1 // a muted receiver says nothing of the level to come
	}
	n := float64(len(samples))
	a.samples = min(a.samples+n, a.memory)
	a.power += (energy/n - a.power) * n / a.samples
	target := 1 / math.Sqrt(a.power)
	if a.gain == 0 || a.gain > 2*target {
		a.gain = target
	}
	slope := (target - a.gain) / n
	for _, rail := range [...][]float32{samples, second} {
		for i := range rail {
			rail[i] *= float32(a.gain + slope*float64(i))
		}
	}
	change, a.gain = target/a.gain, target
	return change
}
