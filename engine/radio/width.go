package radio

import (
	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

// The width check passes pulses of 2 to 15 ms. The limits lie half a step
// outside, so that 15 ms passes and 16 does not.
const (
	shortestTickS = 0.0015
	longestTickS  = 0.0155

	fitStep   = samplesAMs / 4
	fitStepS  = float64(fitStep) / rateHz
	fitPoints = 60 * samplesAMs / fitStep

	// A pulse is refused only when its own length explains this much more
	// energy than a tick's does, since a weak tick's length is mostly noise.
	fitMarginEnergy = 7
)

// burst is the stretch of one tone that best explains some audio.
type burst struct {
	onsetS, lengthS float64
	overTick        float64 // the energy that it explains beyond the best 5 ms burst
}

// wrongWidth says why the burst is not a tick, if it clearly is not.
func (b burst) wrongWidth() (RejectReason, bool) {
	if b.lengthS < shortestTickS {
		return TooShort, b.overTick > fitMarginEnergy
	}
	return TooLong, b.lengthS > longestTickS && b.overTick > fitMarginEnergy
}

// oddWidth reports a length so far from 5 ms that the matched filter's peak is flat.
func (b burst) oddWidth() bool {
	return (b.lengthS < 0.0035 || b.lengthS > 0.008) && b.overTick > fitMarginEnergy
}

// fit finds the likeliest start and end of the tone around the matched filter's
// peak at sample n. It works on the audio, so the window makes no difference.
func (c *channel) fit(station wwv.Station, rail int, n int64, noise float64) burst {
	const peak = fitPoints/2 - tickSamples/fitStep/2
	t := &c.tones[station]
	first := n - peak*fitStep
	var sums [fitPoints + 1]complex128
	turn, step := complex(2.0/tickSamples, 0), dsp.Phasor(-t.hz/rateHz)
	for k := range fitPoints {
		sums[k+1] = sums[k]
		for _, x := range c.audio[rail].window(first + t.lag + int64(k*fitStep))[:fitStep] {
			sums[k+1] += scale(turn, float64(x))
			turn *= step
		}
	}
	energy := func(from, to int) float64 {
		return power(sums[to]-sums[from]) / noise * (tickSamples / fitStep) / float64(to-from)
	}
	from, to := peak, peak+tickSamples/fitStep
	asTick := energy(from, to)
	// The burst must overlap the window, or it would wander off to a stronger one.
	for range 3 {
		for k := max(from, peak) + 1; k <= fitPoints; k++ {
			if energy(from, k) > energy(from, to) {
				to = k
			}
		}
		for k := range min(to, peak+tickSamples/fitStep) {
			if energy(k, to) > energy(from, to) {
				from = k
			}
		}
	}
	// A tone has next to no energy at its zero crossings, so the fit falls short at each end.
	const shortfallS = 0.0001
	return burst{
		onsetS:   seconds(first+int64(from*fitStep)) - shortfallS + t.stretchS/2,
		lengthS:  seconds(int64((to-from)*fitStep)) + 2*shortfallS - t.stretchS,
		overTick: energy(from, to) - asTick,
	}
}
