package sigmf

import (
	"errors"
	"slices"

	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/sources/receiver"
)

const (
	searchS     = 10
	searchBytes = 32 << 20
)

var errNoCarrier = errors.New("there is no telling which part of this band to record; give --center and --freq")

// search holds back the start of a stream whose format does not say where the
// station is, until the carrier shows.
type search struct {
	format        sample.Format
	front         *front.Front
	held          []receiver.Chunk
	frames, bytes int
}

func newSearch(format sample.Format) (*search, error) {
	f, err := front.New(format)
	return &search{format: format, front: f}, err
}

func (s *search) take(chunk *receiver.Chunk) (b band, found bool, err error) {
	held := *chunk
	held.Block.CU8, held.Block.F32 = slices.Clone(chunk.Block.CU8), slices.Clone(chunk.Block.F32)
	held.Exchanges = slices.Clone(chunk.Exchanges)
	s.held = append(s.held, held)
	s.frames += held.Block.Frames(s.format)
	s.bytes += len(held.Block.CU8) + 4*len(held.Block.F32)

	s.front.Process(held.Block, func(front.Audio) {})
	b, found = foundBand(s.format, s.front.Status())
	if !found && (s.bytes > searchBytes || float64(s.frames) > searchS*s.format.RateHz) {
		err = errNoCarrier
	}
	return b, found, err
}
