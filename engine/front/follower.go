package front

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
)

const (
	followPoints = 128
	followBinHz  = float64(pointsPerS) / followPoints
	followSteps  = stepsPerS / 2 // from one look to the next

	// pullInBins is how far, in the finder's bins, its frequency can be out:
	// a carrier that near the DC spike makes one peak with it.
	pullInBins = 2.5
	holdInHz   = 2.5

	// Noise passes the first in one bin in 4000. The tuner may wait on the DC
	// spike for hours, so to leave that takes the second.
	peakOverMedian, peakBesideSpike = 12, 30

	// Each look corrects these shares of the error: of the frequency, and of its
	// drift, which a dongle has while it warms up.
	frequencyGain, driftGain = 0.25, 0.02
	driftKept                = 0.9 // by a look that sees no carrier
)

// follower keeps the tuner on the carrier. It need only be right to a few
// tenths of a hertz, since the detector finds the phase for itself.
type follower struct {
	points   measure.History[complex128]
	fft      *dsp.FFT
	frame    []complex64
	pullInHz float64
	holding  bool
	driftHz  float64 // from one look to the next
}

func newFollower(finderBinHz float64) follower {
	return follower{
		points: measure.NewHistory[complex128](followPoints), fft: dsp.NewFFT(followPoints),
		frame: make([]complex64, followPoints), pullInHz: min(pullInBins*finderBinHz, pointsPerS/2),
	}
}

// restart begins on a carrier whose frequency is only roughly known.
func (f *follower) restart() {
	f.points.Reset()
	f.holding, f.driftHz = false, 0
}

func (f *follower) ready() bool { return f.points.Len() == followPoints }

// correction looks at the latest points and returns how far to retune.
func (f *follower) correction(spikeHz float64) float64 {
	powers := f.spectrum()
	sorted := powers
	least := peakOverMedian * measure.Median(sorted[:])
	onSpike := math.Abs(spikeHz) < inseparableHz
	errorHz, seen := f.peak(&powers, least, onSpike)
	// The spike was taken from the points. Of a carrier on it, only a trace is left.
	if math.Abs(errorHz-spikeHz) < inseparableHz || (onSpike || !f.holding) && powers.isRumble(errorHz, spikeHz, least) {
		errorHz = spikeHz
	}
	switch {
	case !seen:
		f.driftHz *= driftKept
		return f.driftHz
	case !f.holding:
		f.points.Reset()
		f.holding = true
		return errorHz
	}
	f.driftHz += driftGain * errorHz
	return frequencyGain*errorHz + f.driftHz
}

// pointSpectrum is the power of the points in each bin, from 0 Hz up.
type pointSpectrum [followPoints]float64

func (s *pointSpectrum) at(bin int) float64 { return s[wrap(bin, followPoints)] }

// isRumble reports that a peak has its like on the other side of the spike.
func (s *pointSpectrum) isRumble(hz, spikeHz, least float64) bool {
	near := func(hz float64) float64 {
		bin := int(math.Floor(hz / followBinHz))
		return max(s.at(bin), s.at(bin+1))
	}
	return math.Abs(hz-spikeHz) < pointsPerS/4 && near(2*spikeHz-hz) > max(least, mirrorBalance*near(hz))
}

// peak returns the frequency of the strongest line within reach, if it is over least.
func (f *follower) peak(powers *pointSpectrum, least float64, onSpike bool) (hz float64, ok bool) {
	reachHz := f.pullInHz
	if onSpike {
		least *= float64(peakBesideSpike) / peakOverMedian
		reachHz = max(reachHz, minSameHz) // the chooser takes a line this near for the spike itself
	}
	if f.holding {
		reachHz = holdInHz
	}
	at := powers.at
	for reach, bin := int(reachHz/followBinHz), -int(reachHz/followBinHz); bin <= reach; bin++ {
		if p := at(bin); p > least && p >= at(bin-1) && p >= at(bin+1) {
			offset := hannOffset(math.Sqrt(at(bin-1)), math.Sqrt(p), math.Sqrt(at(bin+1)))
			least, hz, ok = p, (float64(bin)+offset)*followBinHz, true
		}
	}
	return hz, ok
}

// spectrum fits its window to the points in hand, which at the start are fewer.
func (f *follower) spectrum() (powers pointSpectrum) {
	clear(f.frame)
	for i := range f.points.Len() {
		f.frame[i] = complex64(scaled(*f.points.At(i), hann(float64(i)/float64(f.points.Len()))))
	}
	f.fft.Transform(f.frame)
	for i, z := range f.frame {
		powers[i] = power(complex128(z))
	}
	return powers
}
