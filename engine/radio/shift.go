package radio

import (
	"math"
	"math/cmplx"

	"tickscope/engine/dsp"
)

const (
	shiftStepHz, shiftSteps = 2, 41 // ±40 Hz
	shiftMemoryS            = 30
	leastShiftEnergy        = 200
)

// shiftMeter measures how far an off-tune sideband receiver moves every tone.
// The spectrum of the time code's leads gives that roughly, and their phase
// from second to second gives the fraction of a hertz.
type shiftMeter struct {
	hz       float64
	spectrum [shiftSteps]float64 // of the leads, less that of the rests, which takes out hum
	rests    [shiftSteps]float64
	noise    float64

	previous  complex128
	turn      complex128 // the sum of each lead times the conjugate of the one before
	turnPower float64
	seconds   int
}

// add takes the second at onsetS, and reports whether earlier ones were read at the wrong pitch.
func (m *shiftMeter) add(tone *narrow, onsetS float64, lead complex128, noise float64) (moved bool) {
	const keep = 1 - 1.0/shiftMemoryS
	var leads, rests [leadBlocks * blockBins]complex128
	tone.read(leads[:], onsetS+leadFromS)
	tone.read(rests[:], onsetS+restFromS)
	best := 1
	for k := range m.spectrum {
		var on, off complex128
		for i := range leads {
			on, off = on*shiftTurns[k]+leads[i], off*shiftTurns[k]+rests[i]
		}
		m.spectrum[k] = keep*m.spectrum[k] + (power(on)-power(off))/square(float64(len(leads)))
		m.rests[k] = keep*m.rests[k] + power(off)/square(float64(len(leads)))
		if k > 0 && k < shiftSteps-1 && m.spectrum[k] > m.spectrum[best] {
			best = k
		}
	}
	m.noise += (noise - m.noise) / min(shiftMemoryS, 1+float64(m.seconds))
	below, top, above := m.spectrum[best-1], m.spectrum[best], m.spectrum[best+1]
	if energy := top / m.noise; energy > leastShiftEnergy && 2*top > below+above && top > 4*max(m.rests[best-1], m.rests[best], m.rests[best+1]) {
		roughHz := shiftStepHz * (float64(best-shiftSteps/2) + (above-below)/(2*(2*top-below-above)))
		if math.Abs(roughHz-m.hz) > 0.6+12/math.Sqrt(energy) {
			m.hz, m.previous, m.turn, m.turnPower = roughHz, 0, 0, 0
			return true
		}
	}
	m.refine(lead)
	return false
}

func (m *shiftMeter) refine(lead complex128) {
	const keep = 1 - 1.0/shiftMemoryS
	m.turn = scale(m.turn, keep) + lead*cmplx.Conj(m.previous)
	m.turnPower = keep*m.turnPower + math.Sqrt(power(lead)*power(m.previous))
	m.previous = lead
	m.seconds++
	size := cmplx.Abs(m.turn)
	// A steady turn, and not the path's wandering or the noise's.
	isSteady := size > 0.8*m.turnPower && size > 3*power(lead) && size > leastShiftEnergy/4*m.noise
	if angle := cmplx.Phase(m.turn); isSteady && math.Abs(angle) > 0.1+4*math.Sqrt(m.noise/size) {
		m.hz, m.previous, m.turn, m.turnPower = m.hz+angle/(2*math.Pi), 0, 0, 0
	}
}

var shiftTurns = func() (turns [shiftSteps]complex128) {
	for k := range turns {
		turns[k] = dsp.Phasor(float64(k-shiftSteps/2) * shiftStepHz * binS)
	}
	return turns
}()
