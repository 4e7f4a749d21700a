package front

import (
	"tickscope/engine/dsp"
	"tickscope/engine/sample"
)

// audioPath takes audio that a receiver has already demodulated.
type audioPath struct {
	resampler *dsp.Resampler
	dc        dcBlocker
	pending   []float32
}

func newAudioPath(rateHz float64) (*audioPath, error) {
	resampler, err := dsp.NewResampler(rateHz, RateHz)
	return &audioPath{resampler: resampler}, err
}

func (a *audioPath) take(block sample.Block) { a.pending = a.resampler.Process(a.pending, block.F32) }

func (a *audioPath) step(emit func(Audio)) { a.release(stepSamples, emit) }

func (a *audioPath) flush(emit func(Audio)) {
	a.pending = a.resampler.Flush(a.pending)
	a.release(1, emit)
}

// release emits runs of a step's length for as long as least samples wait.
func (a *audioPath) release(least int, emit func(Audio)) {
	for len(a.pending) >= least {
		run := a.pending[:min(stepSamples, len(a.pending))]
		a.dc.remove(run)
		emit(Audio{I: run})
		a.pending = a.pending[:copy(a.pending, a.pending[len(run):])]
	}
}
