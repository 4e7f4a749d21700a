package dsp

import (
	"fmt"
	"math"
)

// PassBand is the share of the lower of its two rates that a Resampler or a
// Downconverter passes flat on either side of 0 Hz. Whatever would fold into
// that band is at least 60 dB down.
const PassBand = 0.4

const (
	stopBandDB = 72   // designed for, to leave room for the rounding of phases
	finePhases = 1024 // filters per period of the lower rate: 60 ns at 8 kS/s

	minRateHz    = 100
	maxRateHz    = 100e6
	maxRateRatio = 20000

	// maxSample is above any float file's scale, even one of 32-bit integers,
	// and low enough that its square fits a float32.
	maxSample = 1e10
)

// Tame returns x, or 0 where x is NaN, infinite or too large to be a sample.
func Tame(x float32) float32 {
	if x*x <= maxSample*maxSample {
		return x
	}
	return 0
}

func checkRates(inRateHz, outRateHz float64) error {
	for _, rateHz := range []float64{inRateHz, outRateHz} {
		if !(rateHz >= minRateHz && rateHz <= maxRateHz) {
			return fmt.Errorf("a rate of %g samples a second is not between %d and %.0f", rateHz, minRateHz, maxRateHz)
		}
	}
	if max(inRateHz, outRateHz) > maxRateRatio*min(inRateHz, outRateHz) {
		return fmt.Errorf("rates of %g and %g samples a second are over %d times apart", inRateHz, outRateHz, maxRateRatio)
	}
	return nil
}

// polyphase changes the rate of one or two interleaved channels by any ratio.
// It keeps a low-pass filter for each fraction of an input period and centres
// the nearest on each output's instant. The instant comes from the output's
// count, so there is neither delay nor drift.
type polyphase struct {
	channels int
	step     float64 // input frames per output
	reach    int     // input frames that a filter spans on either side
	phases   int
	width    int       // floats in one filter
	filters  []float32 // phases+1 of them, each tap once for each channel

	pending []float32 // input that later outputs still need
	first   int64     // the frame at pending[0]
	made    int64     // outputs so far
}

// newPolyphase sharpens its filter by lift times the second difference, to make
// up for the droop of an earlier stage.
func newPolyphase(inRateHz, outRateHz float64, channels int, lift float64) *polyphase {
	step := inRateHz / outRateHz
	period := max(1, step) // of the lower rate, in input frames
	halfSpan := kaiserSpan(stopBandDB, 1-2*PassBand) * period / 2
	p := &polyphase{channels: channels, step: step, reach: int(halfSpan) + 1}
	p.phases = phaseCount(step, int(math.Ceil(finePhases/period)))
	p.width = padToVector(2 * p.reach * channels)
	p.filters = make([]float32, (p.phases+1)*p.width)
	plain, taps := make([]float64, 2*p.reach+2), make([]float64, 2*p.reach)
	for phase := range p.phases + 1 {
		centre, sum := float64(p.reach-1)+float64(phase)/float64(p.phases), 0.0
		for k := range plain {
			t := float64(k-1) - centre
			plain[k] = sinc(t/period) * kaiser(t/halfSpan, stopBandDB)
		}
		for k := range taps {
			taps[k] = plain[k+1] - lift*(plain[k]-2*plain[k+1]+plain[k+2])
			sum += taps[k]
		}
		for i := range len(taps) * channels {
			p.filters[phase*p.width+i] = float32(taps[i/channels] / sum)
		}
	}
	p.reset()
	return p
}

func (p *polyphase) reset() { p.pending, p.first, p.made = p.pending[:0], -int64(p.reach-1), 0 }

// phaseCount returns the fewest phases on which every output falls exactly,
// or limit if it takes more.
func phaseCount(step float64, limit int) int {
	for n := 1; n < limit; n++ {
		if math.Abs(math.Remainder(step*float64(n), 1)) < 1e-12 {
			return n
		}
	}
	return limit
}

// push takes whole frames. The first is taken to have lasted since long
// before, so that a large DC starts no transient.
func (p *polyphase) push(src []float32) {
	if len(src) == 0 {
		return
	}
	if p.made == 0 && len(p.pending) == 0 {
		p.repeat(src[:p.channels], p.reach-1)
	}
	if done := int64(float64(p.made)*p.step) - int64(p.reach-1) - p.first; done > 0 {
		p.pending = p.pending[:copy(p.pending, p.pending[int(done)*p.channels:])]
		p.first += done
	}
	p.pending = appendTamed(p.pending, src)
}

// finish holds the last frame for long enough to complete every output.
func (p *polyphase) finish() {
	if len(p.pending) > 0 {
		p.repeat(p.pending[len(p.pending)-p.channels:], p.width)
	}
}

func (p *polyphase) repeat(frame []float32, times int) {
	for range times {
		p.pending = appendTamed(p.pending, frame)
	}
}

// next returns the next output if its input has come: the two channels, or two
// halves whose sum is the only one.
func (p *polyphase) next() (even, odd float32, ok bool) {
	instant := float64(p.made) * p.step
	frame := int64(instant)
	start := (int(frame-p.first) - (p.reach - 1)) * p.channels
	if start+p.width > len(p.pending) {
		return 0, 0, false
	}
	phase := int((instant-float64(frame))*float64(p.phases) + 0.5)
	p.made++
	even, odd = dotPairs(p.pending[start:start+p.width], p.filters[phase*p.width:][:p.width])
	return even, odd, true
}

func appendTamed(dst, src []float32) []float32 {
	dst = append(dst, src...)
	added := dst[len(dst)-len(src):]
	for i, x := range added {
		added[i] = Tame(x)
	}
	return dst
}

// outputCount returns how many outputs fall within the given input frames.
func outputCount(frames int64, inRateHz, outRateHz float64) int64 {
	return int64(math.Ceil(float64(frames) * outRateHz / inRateHz))
}
