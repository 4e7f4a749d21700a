// Package spool puts a queue in front of a terminal or a pipe, so that a reader
// who stops reading does not hold up the writer.
package spool

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"
)

const (
	// maxQueued bytes hold some ten hours of events. Beyond that Write waits, and
	// a live source counts and reports the samples that it drops meanwhile.
	maxQueued = 4 << 20

	// Once the context has ended, a write may take this long before it counts as stalled.
	grace = time.Second
)

// ErrStalled says that output was given up because nothing read it.
var ErrStalled = errors.New("the output is not being read, so its end was not written")

// Writer queues writes, whole and in order. Any goroutine may call it.
type Writer struct {
	release func() bool

	mu      sync.Mutex
	changed sync.Cond
	queued  []byte
	busy    bool // a write is under way
	suspect bool // and it was at the last look too
	closed  bool
	err     error
}

// New returns a Writer to w. Soon after ctx ends, it stops waiting for w.
func New(ctx context.Context, w io.Writer) *Writer {
	s := &Writer{}
	s.changed.L = &s.mu
	s.release = context.AfterFunc(ctx, func() { time.AfterFunc(grace, s.giveUpIfStalled) })
	go s.drain(w)
	return s
}

// Write queues p. Its error is that of an earlier write.
func (s *Writer) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queued) >= maxQueued && s.err == nil {
		s.changed.Wait()
	}
	if s.err != nil {
		return 0, s.err
	}
	s.queued = append(s.queued, p...)
	s.changed.Broadcast()
	return len(p), nil
}

// Close waits until all is written.
func (s *Writer) Close() error {
	defer s.release()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	s.changed.Broadcast()
	for (s.busy || len(s.queued) > 0) && s.err == nil {
		s.changed.Wait()
	}
	return s.err
}

func (s *Writer) drain(w io.Writer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var batch []byte
	for s.err == nil && (!s.closed || len(s.queued) > 0) {
		if len(s.queued) == 0 {
			s.changed.Wait()
			continue
		}
		batch, s.queued, s.busy = s.queued, batch[:0], true
		s.mu.Unlock()
		_, err := w.Write(batch)
		s.mu.Lock()
		s.busy, s.suspect = false, false
		if err != nil {
			s.err = err
		}
		s.changed.Broadcast()
	}
}

// giveUpIfStalled looks again after each grace until the Writer is closed, as
// the last lines may come long after the context has ended.
func (s *Writer) giveUpIfStalled() {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.err != nil:
	case s.busy && s.suspect:
		s.err = ErrStalled
		s.changed.Broadcast()
	case s.busy || !s.closed || len(s.queued) > 0:
		s.suspect = s.busy
		time.AfterFunc(grace, s.giveUpIfStalled)
	}
}
