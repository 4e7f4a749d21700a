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
	fft := dsp.NewFFT(size)
	bins := make([]complex64, fft.Size())
	return periodogram{frame: bins[:size], window: hannWindow(size), bins: bins, fft: fft}
}

// hannWindow returns weights whose sum is 1.
func hannWindow(size int) []float32 {
	window := make([]float32, size)
	for i := range window {
		window[i] = float32(hann(float64(i)/float64(size)) * 2 / float64(size))
	}
	return window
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
