package front

import (
	"math"
	"math/cmplx"
)

const (
	axisMemorySlices = 5 * pointsPerS
	axisSigmas       = 5

	// The sidebands overrule the carrier only if its phase holds steady, as no
	// fading one's does, and following it would cost over 1 dB.
	steadyCarrier = 0.99
	maxSkewRad    = 0.45
)

// axis finds the phase of a carrier that lies right on the DC spike. The two
// are then one vector, pointing anywhere. But AM swings along its carrier, so
// the mean square of the swing has twice the carrier's angle.
type axis struct {
	swing   complex128 // mean of the square of a slice about its mean, for a power of 1
	heading complex128 // mean direction of carrier and spike together
	slices  int
	turn    complex128 // 0 while the carrier is to be believed
}

// watch takes a slice in which the carrier is on the spike.
func (a *axis) watch(slice []complex64) {
	var sum, squares complex128
	var powers float64
	for _, x := range slice {
		z := complex128(x)
		sum, squares, powers = sum+z, squares+z*z, powers+power(z)
	}
	swingPower := powers - power(sum)/sliceSamples
	if swingPower <= 0 {
		return
	}
	a.slices++
	n := float64(min(a.slices, axisMemorySlices))
	a.swing += scaled(scaled(squares-sum*sum/sliceSamples, 1/swingPower)-a.swing, 1/n)
	a.heading += scaled(direction(sum, 0)-a.heading, 1/n)
	a.decide(n)
}

func (a *axis) decide(slices float64) {
	if power(a.heading) < steadyCarrier*steadyCarrier {
		a.turn = 0
		return
	}
	if noise := 2 / (slices * sliceSamples); power(a.swing) < axisSigmas*axisSigmas*noise {
		return
	}
	turn := cmplx.Sqrt(direction(cmplx.Conj(a.swing)*a.heading*a.heading, 1))
	if real(turn*cmplx.Conj(a.turn)) < 0 {
		turn = -turn // the square leaves the sign open, and the audio must not flip
	}
	if a.turn != 0 || math.Abs(cmplx.Phase(turn)) > maxSkewRad {
		a.turn = turn
	}
}

// correction returns the further turn that brings the sidebands into phase.
func (a *axis) correction() complex128 {
	if a.turn == 0 {
		return 1
	}
	return a.turn
}
