package radio

import (
	"math"

	"tickscope/engine/dsp"
)

// An "energy" in this package is a matched filter's output power over the
// noise at that output: E/N0, plus 1 on average for the noise itself.
// tickEnergyAt0dB is a tick's E/N0 at an SNR of 0 dB: 5 ms times 3 kHz.
const tickEnergyAt0dB = 15

func snrDB(tickEnergy float64) float64 { return decibels(tickEnergy / tickEnergyAt0dB) }

// matched is the complex 5 ms filter for one tone. A tone of amplitude 1 that
// rises through zero at the window's first sample gives 1+0i.
type matched struct {
	hz       float64
	sin, cos [tickSamples]float32
}

func newMatched(hz float64, window Window) matched {
	m := matched{hz: hz}
	for k, tap := range window.taps(tickSamples) {
		sin, cos := math.Sincos(2 * math.Pi * hz * seconds(int64(k)))
		m.sin[k], m.cos[k] = float32(2*tap*sin), float32(2*tap*cos)
	}
	return m
}

func (w Window) taps(n int) []float64 {
	return [...]func(int) []float64{dsp.Rectangular, dsp.Hann, dsp.BlackmanHarris}[w](n)
}

// at returns the output for the window that starts at sample n.
func (m *matched) at(audio *ring, n int64) complex128 {
	x := audio.window(n)
	var re, im float32
	for k := 0; k <= tickSamples-4; k += 4 {
		re += (x[k]*m.sin[k] + x[k+1]*m.sin[k+1]) + (x[k+2]*m.sin[k+2] + x[k+3]*m.sin[k+3])
		im += (x[k]*m.cos[k] + x[k+1]*m.cos[k+1]) + (x[k+2]*m.cos[k+2] + x[k+3]*m.cos[k+3])
	}
	return complex(float64(re), float64(im))
}

// response returns the gain for a steady tone, as the RMS over its phases.
func (m *matched) response(hz float64) float64 {
	var sin, cos complex128
	for k := range tickSamples {
		turn := dsp.Phasor(hz * seconds(int64(k)))
		sin, cos = sin+scale(turn, float64(m.sin[k])), cos+scale(turn, float64(m.cos[k]))
	}
	return math.Sqrt((power(sin) + power(cos)) / 2)
}
