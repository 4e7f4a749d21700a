package session

import (
	"context"
	"errors"
	"io"
	"math"
	"time"

	"tickscope/engine/measure"
	"tickscope/sources/receiver"
)

// The chunks in flight. A live source gets enough to keep stamping arrivals
// through a pause of the engine; a file only enough to read ahead.
const (
	liveChunks = 32
	fileChunks = 3
)

// maxLag is how far playback may fall behind, as in a suspend, and still catch up.
const maxLag = time.Second

// feed carries a fixed set of chunks from the source's goroutine to the engine's and back.
type feed struct {
	source     receiver.Source
	speed      float64
	headStartS float64
	limitS     float64
	free, full chan *receiver.Chunk // full is closed at the end of the source
}

func newFeed(config Config) feed {
	f, chunks := feed{source: config.Source, speed: config.Speed, headStartS: config.HeadStartS, limitS: config.StreamS}, fileChunks
	if f.source.Info().Kind == receiver.Live {
		chunks = liveChunks
	}
	if stored, ok := f.source.(receiver.Hurrier); ok && f.speed == 0 {
		stored.Hurry()
	}
	if f.limitS == 0 {
		f.limitS = math.Inf(1)
	}
	f.free, f.full = make(chan *receiver.Chunk, chunks), make(chan *receiver.Chunk, chunks)
	for range chunks {
		f.free <- new(receiver.Chunk)
	}
	return f
}

// run reads the source to its end, and closes it.
func (f feed) run(ctx context.Context) (err error) {
	defer func() { err = errors.Join(err, f.source.Close()) }()
	err = f.pump(ctx)
	switch {
	case ctx.Err() != nil:
		return nil
	case errors.Is(err, io.EOF):
		close(f.full)
		return nil
	}
	for range cap(f.free) - 1 { // what was read before the failure still counts
		select {
		case <-f.free:
		case <-ctx.Done():
		}
	}
	return err
}

func (f feed) pump(ctx context.Context) error {
	pace := pacer{speed: f.speed, due: time.Now(), timer: time.NewTimer(0)}
	defer pace.timer.Stop()
	for doneS, last := 0.0, false; !last; {
		var chunk *receiver.Chunk
		select {
		case chunk = <-f.free:
		case <-ctx.Done():
			return ctx.Err()
		}
		chunk.Reset()
		if err := f.source.Read(ctx, chunk); err != nil {
			return err
		}
		played := f.source.Info().Kind != receiver.Live // a pipe may turn out to carry a recording
		last = played && trim(chunk, max(f.limitS-doneS, 0))
		if frames := chunk.Block.Frames(chunk.Format); frames > 0 {
			lengthS := float64(frames) / chunk.Format.RateHz
			doneS += lengthS
			if played && f.speed > 0 && doneS > f.headStartS {
				pace.wait(ctx, lengthS)
			}
		}
		f.full <- chunk // it has room for every chunk
	}
	return io.EOF
}

// trim cuts a chunk to at most leftS, and reports whether it reaches that far.
func trim(chunk *receiver.Chunk, leftS float64) bool {
	block := &chunk.Block
	frames, left := block.Frames(chunk.Format), math.Round(leftS*chunk.Format.RateHz)
	if frames == 0 || float64(frames) < left {
		return false
	}
	if keep := int(left); keep < frames {
		block.CU8, block.F32 = block.CU8[:len(block.CU8)/frames*keep], block.F32[:len(block.F32)/frames*keep]
		block.Arrival = measure.HostTime{} // it was that of a frame now cut off
	}
	return true
}

// pacer plays a stream at a multiple of real time.
type pacer struct {
	speed float64
	due   time.Time
	timer *time.Timer
}

// wait returns when the next lengthS of the stream would have arrived.
func (p *pacer) wait(ctx context.Context, lengthS float64) {
	p.due = p.due.Add(time.Duration(lengthS / p.speed * float64(time.Second)))
	switch early := time.Until(p.due); {
	case early > 0:
		p.timer.Reset(early)
		select {
		case <-p.timer.C:
		case <-ctx.Done():
		}
	case early < -maxLag:
		p.due = time.Now()
	}
}
