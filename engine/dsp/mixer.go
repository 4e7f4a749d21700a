package dsp

import (
	"math"
	"math/cmplx"
)

// mixerRun is how many frames the oscillator turns by multiplication before
// its phase is set afresh from the count, which keeps rounding from growing.
const mixerRun = 4096

// mixer brings one frequency of a stream of I, Q pairs to 0 Hz.
type mixer struct {
	cycles float64 // per frame
	turn   complex128
	phasor complex128
	start  float64 // the phase at the last tuning, in cycles
	frames int64   // since then
}

// Phasor returns the point on the unit circle after the given number of cycles.
func Phasor(cycles float64) complex128 {
	return cmplx.Rect(1, 2*math.Pi*(cycles-math.Floor(cycles)))
}

// tune changes the frequency without a jump in phase.
func (m *mixer) tune(cyclesPerFrame float64) {
	m.start, m.frames = math.Remainder(m.phase(), 1), 0
	m.cycles = math.Remainder(cyclesPerFrame, 1)
	m.turn, m.phasor = Phasor(-m.cycles), Phasor(m.start)
}

func (m *mixer) reset() { m.start, m.frames, m.phasor = 0, 0, 1 }

func (m *mixer) phase() float64 { return m.start - m.cycles*float64(m.frames) }

// mix works in place.
func (m *mixer) mix(pairs []float32) {
	for len(pairs) >= 2 {
		n := min(len(pairs)/2, mixerRun-int(m.frames%mixerRun))
		if m.cycles != 0 || m.start != 0 {
			m.phasor = rotate(pairs[:2*n], m.phasor, m.turn)
		}
		pairs = pairs[2*n:]
		if m.frames += int64(n); m.frames%mixerRun == 0 {
			m.phasor = Phasor(m.phase())
		}
	}
}

func rotate(pairs []float32, phasor, turn complex128) complex128 {
	for i := 0; i+1 < len(pairs); i += 2 {
		x := complex(float64(pairs[i]), float64(pairs[i+1])) * phasor
		pairs[i], pairs[i+1] = float32(real(x)), float32(imag(x))
		phasor *= turn
	}
	return phasor
}
