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

	periodogram periodogram
	display     display
	runs        int
}

func newAudioPath(rateHz float64) (*audioPath, error) {
	resampler, err := dsp.NewResampler(rateHz, RateHz)
	return &audioPath{resampler: resampler, periodogram: newPeriodogram(stepSamples), display: newDisplay(0)}, err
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
		a.show(run)
		emit(Audio{I: run})
		a.pending = a.pending[:copy(a.pending, a.pending[len(run):])]
	}
}

// show adds some of the runs to the display; all would cost as much as the rest of the path.
func (a *audioPath) show(run []float32) {
	const every = 3 // shares no factor with a second, so every part of one is seen
	if a.runs++; a.runs%every == 0 && len(run) == stepSamples {
		for i, x := range run {
			a.periodogram.frame[i] = complex(2*x, 0) // a real tone has half its amplitude below 0 Hz
		}
		a.display.add(a.periodogram.transform())
	}
	if a.runs%stepsPerS == 0 {
		a.display.endRow()
	}
}

func (a *audioPath) read(*Reading) {}

func (a *audioPath) describe(status *Status) { a.display.describe(status) }
