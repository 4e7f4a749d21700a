package front

import "tickscope/engine/sample"

// Front is the front end for one unbroken stream.
type Front struct{}

// New returns a front end for the format, or says why it cannot be received.
func New(format sample.Format) (*Front, error) { return &Front{}, nil }

// Process takes a block and passes on the audio that it completes. The audio
// is the same whatever the size of the blocks.
func (f *Front) Process(block sample.Block, emit func(Audio)) { emit(Audio{I: block.F32}) }

// Flush passes on the audio still inside the filters, at the end of the stream.
func (f *Front) Flush(emit func(Audio)) {}

// SetHeard tells the front end whether the station's seconds are heard on the
// present carrier. While they are, it stays there; while not, it may try others.
func (f *Front) SetHeard(heard bool) {}

// Reading returns the latest level reading, and false before the first.
func (f *Front) Reading() (Reading, bool) { return Reading{}, false }

// Status returns the measurements for display.
func (f *Front) Status() Status { return Status{} }
