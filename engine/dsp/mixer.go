package dsp

import (
	"math"
	"math/cmplx"
)

// mixerRun is how many frames take their phase from one table of turns.
const mixerRun = 256

// mixer brings one frequency of a stream of I, Q pairs to 0 Hz. The phase of
// each run comes from the count of frames, so rounding cannot grow.
type mixer struct {
	cycles float64 // per frame
	turns  [mixerRun]complex64
	start  float64 // the phase at the last tuning, in cycles
	frames int64   // since then
}

// Phasor returns the point on the unit circle after the given number of cycles.
func Phasor(cycles float64) complex128 {
	return cmplx.Rect(1, 2*math.Pi*(cycles-math.Floor(cycles)))
}

// tune changes the frequency without a jump in phase.
func (m *mixer) tune(cyclesPerFrame float64) {
	m.start, m.frames = math.Remainder(m.phase(m.frames), 1), 0
	m.cycles = math.Remainder(cyclesPerFrame, 1)
	phasor, turn := complex128(1), Phasor(-m.cycles)
	for i := range m.turns {
		m.turns[i], phasor = complex64(phasor), phasor*turn
	}
}

func (m *mixer) reset() { m.start, m.frames = 0, 0 }

func (m *mixer) phase(frame int64) float64 { return m.start - m.cycles*float64(frame) }

// mix works in place.
func (m *mixer) mix(pairs []float32) {
	for len(pairs) >= 2 {
		into := m.frames % mixerRun
		turns := m.turns[into:min(mixerRun, into+int64(len(pairs)/2))]
		phasor := complex64(Phasor(m.phase(m.frames - into)))
		for i, turn := range turns {
			pair := (*[2]float32)(pairs[2*i:])
			x := Times(complex(pair[0], pair[1]), Times(phasor, turn))
			pair[0], pair[1] = real(x), imag(x)
		}
		pairs, m.frames = pairs[2*len(turns):], m.frames+int64(len(turns))
	}
}
