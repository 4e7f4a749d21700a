package front

import "tickscope/engine/dsp"

// periodogram takes the spectrum of one frame under a Hann window, scaled so
// that a tone on a bin keeps its amplitude.
type periodogram struct {
	frame  []complex64 // the caller fills it
	window []float32
	bins   []complex64 // the frame, padded to a power of two
	fft    *dsp.FFT
}

func newPeriodogram(size int) periodogram {
	p := periodogram{window: make([]float32, size), fft: dsp.NewFFT(size)}
	p.bins = make([]complex64, p.fft.Size())
	p.frame = p.bins[:size]
	for i := range p.window {
		p.window[i] = float32(hann(float64(i)/float64(size)) * 2 / float64(size))
	}
	return p
}

// transform replaces the frame with its bins, from 0 Hz up, and returns them.
func (p *periodogram) transform() []complex64 {
	for i, w := range p.window {
		p.frame[i] = scaled32(p.frame[i], w)
	}
	clear(p.bins[len(p.frame):])
	p.fft.Transform(p.bins)
	return p.bins
}
