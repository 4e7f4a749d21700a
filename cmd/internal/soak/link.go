package main

import (
	"context"
	"slices"
	"sync"

	"tickscope/sources/receiver"
)

// link is an unreliable connection to a receiver. It keeps account of what it
// drops, so that the engine's stream time can be turned into the receiver's.
type link struct {
	receiver.Source
	readS, droppedS float64
	pending         receiver.Chunk // what the next samples must announce

	mu    sync.Mutex
	jumps []jump
}

// jump says that from a stream time on, the receiver is ahead by droppedS.
type jump struct{ streamS, droppedS float64 }

func (l *link) Read(ctx context.Context, chunk *receiver.Chunk) error {
	if err := l.Source.Read(ctx, chunk); err != nil {
		return err
	}
	atS, lengthS := l.readS, float64(chunk.Block.Frames(chunk.Format))/chunk.Format.RateHz
	l.readS += lengthS
	switch {
	case during(reconnect, atS):
		l.pending.Start, l.pending.Gap = true, "reconnected"
	case during(overrun, atS):
		l.pending.Gap = "overrun"
	case l.pending.Gap == "":
		return nil
	default:
		chunk.Start, chunk.Gap, l.pending = l.pending.Start, l.pending.Gap, receiver.Chunk{}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.jumps = append(l.jumps, jump{atS - l.droppedS, l.droppedS})
		return nil
	}
	l.droppedS += lengthS
	chunk.Block.CU8 = chunk.Block.CU8[:0] // the NTP exchanges go on
	return nil
}

// receiverS returns the receiver's stream time at one of the engine's. The
// instant of a jump belongs to the samples before it.
func (l *link) receiverS(streamS float64) float64 {
	const roundingS = 1e-5
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, j := range slices.Backward(l.jumps) {
		if streamS > j.streamS+roundingS {
			return streamS + j.droppedS
		}
	}
	return streamS
}
