package file

import (
	"context"
	"io"
	"slices"
	"time"

	"tickscope/engine/measure"
	"tickscope/sources/host"
)

// A pipe may carry a sound card or a file, and only its pace tells which: a
// file comes as fast as it is read.
const (
	pipeBytes     = 64 << 10 // what the kernel holds, and so may come at once from a live writer
	pipePieces    = 32
	paceWindow    = time.Second
	maxBurstS     = 1.0 // of signal that a live writer may hand over at once
	maxAheadBytes = 8 << 20
	maxLeadS      = 10.0 // a pipe that gets this far ahead of the clock was not live after all
	maxFastness   = 1.01 // far beyond any crystal's error
)

// piece is the result of one read.
type piece struct {
	data    []byte
	arrival measure.HostTime
	err     error
}

// pipe reads on a goroutine of its own, to stamp the bytes as they come and so
// that waiting can be cancelled. It never drops: a full queue holds the writer up.
type pipe struct {
	ctx     context.Context // of the call in progress
	pieces  chan piece
	free    chan []byte
	closed  chan struct{}
	ahead   []piece // taken while judging the pace
	current piece
	offset  int
	first   measure.HostTime
}

func newPipe(ctx context.Context, r io.Reader) *pipe {
	p := &pipe{ctx: ctx, pieces: make(chan piece, pipePieces), free: make(chan []byte, pipePieces+2), closed: make(chan struct{})}
	go p.pump(r)
	return p
}

func (p *pipe) pump(r io.Reader) {
	for {
		var buffer []byte
		select {
		case buffer = <-p.free:
		default:
			buffer = make([]byte, pipeBytes)
		}
		n, err := r.Read(buffer[:pipeBytes])
		select {
		case p.pieces <- piece{buffer[:n], host.Now(), err}:
		case <-p.closed:
			return
		}
		if err != nil {
			return
		}
	}
}

func (p *pipe) Close() error {
	close(p.closed)
	return nil
}

func (p *pipe) Read(dst []byte) (int, error) {
	for p.offset == len(p.current.data) {
		if p.current.err != nil {
			return 0, p.current.err
		}
		if err := p.advance(); err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.current.data[p.offset:])
	p.offset += n
	return n, nil
}

func (p *pipe) advance() error {
	var next piece
	if len(p.ahead) > 0 {
		next, p.ahead[0] = p.ahead[0], piece{}
		p.ahead = p.ahead[1:]
	} else {
		select {
		case next = <-p.pieces:
		case <-p.ctx.Done():
			return p.ctx.Err()
		}
	}
	p.recycle(p.current.data)
	p.current, p.offset = next, 0
	if !p.first.Known() {
		p.first = next.arrival
	}
	return nil
}

func (p *pipe) recycle(buffer []byte) {
	if cap(buffer) >= pipeBytes {
		select {
		case p.free <- buffer:
		default:
		}
	}
}

// arrival returns when the last byte read had come.
func (p *pipe) arrival() measure.HostTime { return p.current.arrival }

// paced watches the pipe for a moment, and reports whether the writer keeps to real time.
func (p *pipe) paced(bytesPerS float64) bool {
	window := time.NewTimer(paceWindow)
	defer window.Stop()
	start := time.Now()
	for total, last := 0, p.current; last.err == nil; {
		signalS, elapsedS := float64(total-pipeBytes)/bytesPerS, time.Since(start).Seconds()
		if signalS > elapsedS+maxBurstS {
			return false
		}
		if total > maxAheadBytes {
			return signalS < 2*elapsedS
		}
		select {
		case last = <-p.pieces:
			p.ahead = append(p.ahead, piece{slices.Clone(last.data), last.arrival, last.err})
			total += len(last.data)
			p.recycle(last.data)
		case <-window.C:
			return true
		case <-p.ctx.Done():
			return false
		}
	}
	return false
}

// outran reports whether signalS is more than a live writer could have sent by now.
func (p *pipe) outran(signalS float64) bool {
	return signalS > maxFastness*p.arrival().SecondsSince(p.first)+maxLeadS
}
