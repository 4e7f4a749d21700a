package front

import (
	"fmt"
	"math"

	"tickscope/engine/sample"
)

const (
	// stepsPerS is how often the front end acts. It acts at fixed counts of
	// frames, so where the caller's blocks end makes no difference.
	stepsPerS       = 20
	stepSamples     = RateHz / stepsPerS
	stepsPerReading = 4
	readingsPerS    = stepsPerS / stepsPerReading

	minRateHz = 2500 // audio any slower cannot hold WWVH's 1200 Hz tick
	maxRateHz = 20e6
)

// path is the way from one kind of input to audio.
type path interface {
	take(sample.Block)
	step(emit func(Audio))
	flush(emit func(Audio))
	read(*Reading) // ends a reading, and fills in the path's part of it
	describe(*Status)
}

// Front is the front end for one unbroken stream.
type Front struct {
	format sample.Format
	path   path
	level  levelMeter
	heard  bool

	frames, steps int64
}

// New returns a front end for the format, or says why it cannot be received.
func New(format sample.Format) (*Front, error) {
	if !(format.RateHz >= minRateHz && format.RateHz <= maxRateHz) {
		return nil, fmt.Errorf("cannot receive at %.10g samples a second: the rate must be from %d to %.0f", format.RateHz, minRateHz, maxRateHz)
	}
	f := &Front{format: format, level: newLevelMeter(format)}
	var err error
	if format.IQ {
		f.path, err = newIQPath(format, &f.heard)
	} else {
		f.path, err = newAudioPath(format.RateHz)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Process takes a block and passes on the audio that it completes. The audio
// is the same whatever the size of the blocks.
func (f *Front) Process(block sample.Block, emit func(Audio)) {
	for left := int64(block.Frames(f.format)); left > 0; {
		stepEnd := int64(math.Ceil(float64(f.steps+1) * f.format.RateHz / stepsPerS))
		frames := min(left, stepEnd-f.frames)
		head := f.cut(&block, int(frames))
		f.level.take(head)
		f.path.take(head)
		left -= frames
		if f.frames += frames; f.frames == stepEnd {
			f.step(emit)
		}
	}
}

func (f *Front) step(emit func(Audio)) {
	f.path.step(emit)
	if f.steps++; f.steps%stepsPerReading == 0 {
		f.path.read(f.level.read(float64(f.frames) / f.format.RateHz))
	}
}

// cut takes frames off the start of block and returns them.
func (f *Front) cut(block *sample.Block, frames int) (head sample.Block) {
	values := frames
	if f.format.IQ {
		values *= 2
	}
	if f.format.IQ && len(block.CU8) > 0 {
		head.CU8, block.CU8 = block.CU8[:values], block.CU8[values:]
	} else {
		head.F32, block.F32 = block.F32[:values], block.F32[values:]
	}
	return head
}

// Flush passes on the audio still inside the filters, at the end of the stream.
func (f *Front) Flush(emit func(Audio)) { f.path.flush(emit) }

// SetHeard tells the front end whether the station's seconds are heard on the
// present carrier. While they are not, it may try others. While they are, it
// leaves only a carrier without the station's sidebands for one with them,
// since ticks also come through on a whistle a little way off.
func (f *Front) SetHeard(heard bool) { f.heard = heard }

// Reading returns the latest level reading, and false before the first.
func (f *Front) Reading() (Reading, bool) { return f.level.latest() }

// Status returns the measurements for display. It allocates.
func (f *Front) Status() Status {
	status := Status{IQ: f.format.IQ}
	f.level.describe(&status)
	f.path.describe(&status)
	return status
}
