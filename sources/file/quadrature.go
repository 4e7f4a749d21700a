package file

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
)

// Two channels, taken as the points left + j·right, show what they are. One
// sound in both, or in one alone, keeps to a line through the plane, while IQ
// fills a disc. Between those, the spectrum decides: audio has every tone at +f
// and -f alike, while a radio carrier stands on one side only, or at 0 Hz
// above its own sidebands.
const (
	exactLine    = 1e-4 // roundness of copies of one sound, after rounding or MP3
	roughLine    = 0.1  // the same with each channel's own hiss
	disc         = 0.7  // IQ from a poorly balanced sound card
	maxAudioHz   = 200e3
	binHz        = 8
	centerBins   = 2  // either side of 0 Hz: the window's main lobe
	lineOverRest = 4  // a tone's power over the median bin's
	imageRatio   = 10 // a carrier's power over its mirror image's
	minSegments  = 4
)

// isIQ reports whether two channels are I and Q, and whether that is more than a guess.
func isIQ(left, right []float32, rateHz float64, likely Layout) (iq, sure bool) {
	ll, rr, lr := covariance(left, left), covariance(right, right), covariance(left, right)
	if ll+rr == 0 {
		return likely == IQ, true
	}
	spread := math.Hypot(ll-rr, 2*lr)
	roundness := (ll + rr - spread) / (ll + rr + spread) // the minor axis's power over the major's
	steadyPower := mean(left)*mean(left) + mean(right)*mean(right)
	switch {
	case likely == IQ && roundness > exactLine && (steadyPower > ll+rr || roundness > roughLine):
		return true, true
	case roundness < exactLine:
		return false, true
	case rateHz > maxAudioHz:
		return true, true
	}
	switch strongestLine(left, right, rateHz) {
	case oneSided:
		return roundness > roughLine, true
	case drifting:
		return likely != Audio, true
	case mirrored:
		if steadyPower < ll+rr {
			return false, true
		}
	}
	return roundness > disc && likely != Audio, false
}

type lineKind uint8

const (
	noLine   lineKind = iota
	oneSided          // a carrier off the centre
	drifting          // a carrier within a few hertz of the centre
	mirrored          // a tone in audio, or the sidebands of a carrier at exactly 0 Hz
)

func strongestLine(left, right []float32, rateHz float64) lineKind {
	size := 1 << bits.Len(uint(rateHz/binHz))
	if len(left) < minSegments*size {
		return noLine
	}
	power := powerSpectrum(left, right, size)
	peak := slices.Index(power, slices.Max(power))
	switch {
	case power[peak] < lineOverRest*slices.Sorted(slices.Values(power))[size/2]:
		return noLine
	case min(peak, size-peak) <= centerBins:
		return drifting
	case power[peak] > imageRatio*power[size-peak]:
		return oneSided
	default:
		return mirrored
	}
}

// powerSpectrum sums the spectra of consecutive segments, with the mean removed.
func powerSpectrum(left, right []float32, size int) []float64 {
	offset := complex(mean(left), mean(right))
	taper := window.NewValues(window.Hann, size)
	power, segment := make([]float64, size), make([]complex128, size)
	for start := 0; start+size <= len(left); start += size {
		for i := range segment {
			segment[i] = complex(float64(left[start+i]), float64(right[start+i])) - offset
		}
		for i, c := range fourier.CoefficientsRadix2(taper.TransformComplex(segment)) {
			power[i] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	return power
}
