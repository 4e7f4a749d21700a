package radio

import "tickscope/engine/front"

const (
	rateHz      = front.RateHz
	samplesAMs  = rateHz / 1000
	tickSamples = 5 * samplesAMs

	// The receiver acts at fixed counts of samples, so that the size of the
	// caller's blocks makes no difference.
	stepSamples = 50 * samplesAMs

	// ringSamples is 32 s: the ticks that led to the gate are measured afterwards.
	ringSamples = 1 << 18
)

// ring holds the latest audio, addressed by the count of samples since the start.
type ring struct {
	samples []float32 // the first tickSamples are repeated at the end, so no window wraps
	end     int64
}

var silence [tickSamples]float32

func (r *ring) add(samples []float32) {
	if r.samples == nil {
		r.samples = make([]float32, ringSamples+tickSamples)
	}
	for len(samples) > 0 {
		n := copy(r.samples[r.end%ringSamples:ringSamples], samples)
		samples, r.end = samples[n:], r.end+int64(n)
	}
	copy(r.samples[ringSamples:], r.samples[:tickSamples])
}

// window returns the tick's length of audio from sample n on, or silence where
// that is not held. The stream is taken to follow silence.
func (r *ring) window(n int64) *[tickSamples]float32 {
	if n+tickSamples > r.end || n < r.end-ringSamples || n <= -tickSamples || r.end == 0 {
		return &silence
	}
	return (*[tickSamples]float32)(r.samples[n&(ringSamples-1):])
}

func (r *ring) holds(n int64) bool { return n < r.end && n >= max(0, r.end-ringSamples) }

func (r *ring) get(n int64) float32 {
	if !r.holds(n) {
		return 0
	}
	return r.samples[n%ringSamples]
}

func (r *ring) set(n int64, x float32) {
	if !r.holds(n) {
		return
	}
	if r.samples[n%ringSamples] = x; n%ringSamples < tickSamples {
		r.samples[ringSamples+n%ringSamples] = x
	}
}

func seconds(samples int64) float64 { return float64(samples) / rateHz }
