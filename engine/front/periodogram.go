package front

import "gonum.org/v1/gonum/dsp/fourier"

// periodogram takes the spectrum of one frame under a Hann window, scaled so
// that a tone on a bin keeps its amplitude.
type periodogram struct {
	frame  []complex128 // the caller fills it
	window []float32
	fft    *fourier.CmplxFFT
}

func newPeriodogram(size int) periodogram {
	p := periodogram{frame: make([]complex128, size), window: make([]float32, size), fft: fourier.NewCmplxFFT(size)}
	for i := range p.window {
		p.window[i] = float32(hann(float64(i)/float64(size)) * 2 / float64(size))
	}
	return p
}

// transform replaces the frame with its bins, from 0 Hz up, and returns them.
func (p *periodogram) transform() []complex128 {
	for i, w := range p.window {
		p.frame[i] = scaled(p.frame[i], float64(w))
	}
	return p.fft.Coefficients(p.frame, p.frame)
}
