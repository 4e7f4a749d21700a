package file

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"tickscope/engine/sample"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/receiver"
)

// A block is short enough to play smoothly in real time and to stay in the cache.
const (
	blockS        = 0.05
	hurriedBlockS = 1
	maxBlockBytes = 128 << 10
)

// source reads a track as blocks.
type source struct {
	info    receiver.Info
	track   *track
	choice  choice
	format  sample.Format
	script  *script // nil but for SigMF
	closers []io.Closer

	blockS   float64
	position int64  // frames read
	stored   []byte // scratch
	partial  []byte // the start of a frame that a read cut short
	err      error  // met after the last block's samples

	pipe     *pipe
	surveyed *bytes.Buffer // read from the pipe while opening
	live     atomic.Bool
}

func newSource(name string, t *track, c choice, options Options) *source {
	s := &source{track: t, choice: c, blockS: blockS, closers: []io.Closer{t}, format: sample.Format{RateHz: t.rateHz, IQ: c.iq, StationHz: options.StationHz}}
	content := "audio"
	if c.iq {
		content, s.format.CenterHz = "IQ", t.centerHz
	}
	if !t.compressed {
		content = t.encoding.String() + " " + content
	}
	s.info = receiver.Info{
		Name: name, Kind: receiver.Recording, Note: c.note,
		Detail:    fmt.Sprintf("%s, %s at %.10g S/s", t.container, content, t.rateHz),
		DurationS: float64(max(t.dataBytes, 0)/int64(t.frameBytes())) / t.rateHz,
	}
	return s
}

func (s *source) readPipe(p *pipe, surveyed *bytes.Buffer, live bool) {
	s.pipe, s.surveyed = p, surveyed
	s.track.data = io.MultiReader(surveyed, s.track.data)
	s.closers = append(s.closers, p)
	s.live.Store(live)
}

func (s *source) Info() receiver.Info {
	info := s.info
	if s.live.Load() {
		info.Kind = receiver.Live
	}
	return info
}

// Hurry leaves a pipe as it is, since its writer may pause inside a long block.
func (s *source) Hurry() {
	if s.pipe == nil {
		s.blockS = hurriedBlockS
	}
}

func (s *source) Close() error {
	var err error
	for _, closer := range s.closers {
		err = errors.Join(err, closer.Close())
	}
	s.closers = nil
	return err
}

func (s *source) Read(ctx context.Context, chunk *receiver.Chunk) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.pipe != nil {
		s.pipe.ctx = ctx
	}
	chunk.Reset()
	chunk.Format = s.format
	first := s.position == 0
	err := s.fill(chunk)
	if first { // exchanges may come before the first samples, which alone begin the stream
		chunk.Start = s.position > 0
	}
	switch {
	case err == nil, errors.Is(err, io.EOF):
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		return describe(s.info.Name, fmt.Errorf("at %.1f s: %w", float64(s.position)/s.track.rateHz, err))
	}
}

func (s *source) fill(chunk *receiver.Chunk) error {
	frames := min(int(s.track.rateHz*s.blockS), maxBlockBytes/s.track.frameBytes())
	if s.script == nil {
		return s.readBlock(&chunk.Block, frames)
	}
	room, err := s.script.before(chunk, s.position)
	if s.format = chunk.Format; err == nil && room > 0 {
		err = s.readBlock(&chunk.Block, int(min(int64(frames), room)))
	}
	if err == nil {
		s.script.after(chunk, s.position)
	}
	return err
}

// readBlock reads at least one frame and at most the given number.
func (s *source) readBlock(block *sample.Block, frames int) error {
	t := s.track
	live := s.live.Load()
	stamped := live && s.surveyed.Len() == 0
	var err error
	if s.choice.iq && t.channels == 2 && t.encoding == pcm.U8 {
		block.CU8, err = s.readFrames(block.CU8, frames, live)
	} else {
		s.stored, err = s.readFrames(s.stored, frames, live)
		block.F32 = s.pick(t.encoding.Decode(block.F32, s.stored))
	}
	if stamped && s.pipe.outran(float64(s.position)/t.rateHz) {
		s.live.Store(false)
	} else if stamped {
		block.Arrival = s.pipe.arrival()
	}
	return err
}

// readFrames fills dst with whole frames. From a live pipe it takes only what has come.
func (s *source) readFrames(dst []byte, frames int, live bool) ([]byte, error) {
	if s.err != nil {
		return dst[:0], s.err
	}
	frameBytes := s.track.frameBytes()
	dst = slices.Grow(dst[:0], frames*frameBytes)[:frames*frameBytes]
	n := copy(dst, s.partial)
	least := len(dst)
	if live {
		least = frameBytes
	}
	more, err := io.ReadAtLeast(s.track.data, dst[n:], least-n)
	if s.err = err; isEnd(err) {
		s.err = io.EOF
	}
	n += more
	whole := n - n%frameBytes
	s.partial = append(s.partial[:0], dst[whole:n]...)
	s.position += int64(whole / frameBytes)
	if whole == 0 {
		return dst[:0], s.err
	}
	return dst[:whole], nil
}

// pick keeps the chosen channel, or the first pair, in place.
func (s *source) pick(values []float32) []float32 {
	channels, width := s.track.channels, 1
	if s.choice.iq {
		width = 2
	}
	if channels == width {
		return values
	}
	kept := values[:0]
	for at := s.choice.channel; at < len(values); at += channels {
		kept = append(kept, values[at:at+width]...)
	}
	return kept
}
