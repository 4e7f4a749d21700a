package live

import (
	"cmp"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/sample"
	"tickscope/sources/host"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/receiver"
)

// The queue rides out a pause of the engine. Whichever limit is reached first holds.
const (
	queueS      = 4.0
	queueBytes  = 12 << 20
	queuePieces = 4096
	sparePieces = 32
)

const fellBehind = "this computer fell behind the receiver"

// Description is what a link has learnt of its receiver.
type Description struct {
	Detail, Note string
	Remote       bool
	Controls     receiver.Controls
}

// Stream says what the samples that follow are.
type Stream struct {
	Format   sample.Format
	Encoding pcm.Encoding
}

func (s Stream) frameBytes() int { return 2 * s.Encoding.Bytes }

func (s Stream) seconds(bytes int) float64 { return float64(bytes/s.frameBytes()) / s.Format.RateHz }

// piece is a run of whole frames as they came.
type piece struct {
	Stream
	start   bool
	gap     string
	data    []byte
	arrival measure.HostTime
}

// Sink takes a link's IQ samples. One goroutine calls Write; any may call the rest.
type Sink struct {
	queue, spare chan *piece
	closing      <-chan struct{}
	room         chan struct{} // a piece was taken
	queuedBytes  atomic.Int64
	written      atomic.Bool // since the watchdog last looked
	waiting      atomic.Bool

	mu          sync.Mutex
	description Description
	stream      Stream
	packed      bool // anything, ever
	start       bool
	gap         string
	skipBytes   int
	partial     []byte // of a frame
	pace        pace
	dropping    bool
	droppedS    float64
}

func newSink(closing <-chan struct{}) *Sink {
	return &Sink{queue: make(chan *piece, queuePieces), spare: make(chan *piece, sparePieces), closing: closing, room: make(chan struct{}, 1)}
}

// Describe says what the receiver is.
func (s *Sink) Describe(d Description) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.description = d
}

// Begin starts a stream, unless it is the one that runs. The next staleS of
// samples still belong to the old one, and are left out.
func (s *Sink) Begin(stream Stream, staleS float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch was := s.stream.Format; {
	case stream == s.stream:
		return
	case was.RateHz == 0:
	case was.StationHz != stream.Format.StationHz:
		s.gap = fmt.Sprintf("retuned to %.10g MHz", stream.Format.StationHz/1e6)
	default:
		s.gap = "the receiver's settings were changed"
	}
	s.stream, s.start = stream, true
	s.skipBytes = int(staleS*stream.Format.RateHz) * stream.frameBytes()
}

// Lost says that samples are missing before the next Write.
func (s *Sink) Lost(reason string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.gap = cmp.Or(s.gap, reason)
}

// Write takes bytes that have just arrived; they need not end with a frame. If
// the queue is full it drops them, as the receiver would otherwise do without a
// word. Only for a server that is ahead of real time, and so can wait, does it wait.
func (s *Sink) Write(data []byte) {
	s.written.Store(true)
	p, lead := s.pack(data, host.Now())
	if p == nil {
		return
	}
	if s.filled(p) >= 1 && lead > 0 && !s.waitForRoom(p, lead) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	// Dropping goes on until half the queue is free, so that one pause is one gap.
	if s.dropping = s.filled(p) >= 1 || s.dropping && s.filled(p) > 0.5; s.dropping {
		s.droppedS += p.seconds(len(p.data))
		s.start, s.gap = s.start || p.start, cmp.Or(s.gap, p.gap, fellBehind)
		s.recycle(p)
		return
	}
	s.queuedBytes.Add(int64(len(p.data)))
	s.queue <- p
}

// pack copies the whole frames that are due, and says how far ahead of real time they are.
func (s *Sink) pack(data []byte, now measure.HostTime) (p *piece, lead time.Duration) {
	select {
	case p = <-s.spare:
	default:
		p = new(piece)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	all := append(append(p.data[:0], s.partial...), data...)
	whole := len(all) - len(all)%s.stream.frameBytes()
	s.partial = append(s.partial[:0], all[whole:]...)
	s.pace.add(s.stream.seconds(whole), now)
	skipped := min(s.skipBytes, whole)
	s.skipBytes -= skipped
	if p.data = all[:copy(all, all[skipped:whole])]; len(p.data) == 0 {
		s.recycle(p)
		return nil, 0
	}
	*p = piece{Stream: s.stream, start: s.start, gap: s.gap, data: p.data}
	if !s.packed {
		p.gap = "" // nothing came before, so nothing is missing
	}
	s.start, s.gap, s.packed = false, "", true
	if s.pace.isRealTime() {
		p.arrival = now
	}
	return p, s.pace.lead(now)
}

// filled returns the share of the queue in use, for samples like p's.
func (s *Sink) filled(p *piece) float64 {
	bytes := int(s.queuedBytes.Load())
	return max(p.seconds(bytes)/queueS, float64(bytes)/queueBytes, float64(len(s.queue))/queuePieces)
}

// waitForRoom returns false if the source is closed meanwhile, which is no loss.
func (s *Sink) waitForRoom(p *piece, limit time.Duration) (open bool) {
	s.waiting.Store(true)
	defer s.waiting.Store(false)
	timeout := time.NewTimer(limit)
	defer timeout.Stop()
	for s.filled(p) >= 1 {
		select {
		case <-s.room:
		case <-timeout.C:
			return true
		case <-s.closing:
			return false
		}
	}
	return true
}

func (s *Sink) recycle(p *piece) {
	select {
	case s.spare <- p:
	default:
	}
}

// unpack moves a piece from the queue into chunk.
func (s *Sink) unpack(p *piece, chunk *receiver.Chunk) {
	chunk.Reset()
	chunk.Start, chunk.Format, chunk.Gap, chunk.Block.Arrival = p.start, p.Format, p.gap, p.arrival
	if p.Encoding == pcm.U8 {
		chunk.Block.CU8 = append(chunk.Block.CU8, p.data...)
	} else {
		chunk.Block.F32 = p.Encoding.Decode(chunk.Block.F32, p.data)
	}
	s.queuedBytes.Add(-int64(len(p.data)))
	s.recycle(p)
	select {
	case s.room <- struct{}{}:
	default:
	}
}

// broken ends a connection. The next one begins a stream, whatever its format.
func (s *Sink) broken(reason string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.gap = "reconnected: " + reason
	s.stream, s.partial, s.pace = Stream{}, s.partial[:0], pace{}
}

// stirred reports whether the link has shown life since the last call.
func (s *Sink) stirred() bool { return s.written.Swap(false) || s.waiting.Load() }

// delivered reports whether this connection has given samples.
func (s *Sink) delivered() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.pace.signalS > 0
}

func (s *Sink) info() receiver.Info {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.description
	return receiver.Info{Kind: receiver.Live, Detail: d.Detail, Note: cmp.Or(s.pace.warning(), d.Note), Remote: d.Remote, DroppedS: s.droppedS}
}

func (s *Sink) stationHz() float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.stream.Format.StationHz
}

func (s *Sink) controls() receiver.Controls {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.description.Controls
}
