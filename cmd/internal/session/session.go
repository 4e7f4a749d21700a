// Package session runs the instrument. One goroutine reads the source and one
// polls each NTP server; all of them feed the single goroutine that owns the
// engine, which publishes frames and passes on events and the time.
package session

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"tickscope/cmd/internal/clock"
	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/sources/host"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

// Config says what a Session runs. Its callbacks are optional. They run on the
// engine's goroutine, so one that waits holds up the source.
type Config struct {
	Engine  engine.Config   // its NTP peers are those of Pollers; the session adds the source's own
	Source  receiver.Source // nil for NTP alone; the session closes it
	Pollers []Poller
	Outputs *clock.Outputs // nil for none; the caller closes them

	// Recorder, if set, records the whole session, which ends if it fails. The session closes it.
	Recorder Recorder

	Speed      float64 // of a file or the simulator against real time; 0 is as fast as it goes
	HeadStartS float64 // so much of those is not held to Speed
	StreamS    float64 // those end after this much signal; 0 for no limit
	Linger     bool    // go on after the source has ended

	// A frame is published after each command and live exchange and at the end;
	// also this often by the wall clock and by stream time, where those are not 0.
	FramePeriod  time.Duration
	FramePeriodS float64

	Hint        string                   // the screen's standing line
	NewRecorder func() (Recorder, error) // for ToggleRecording

	OnEvent  func(engine.Event) error     // an error ends the session
	OnFrame  func(*tui.Frame) (done bool) // true ends it
	OnNotice func(line string)            // something that the user should hear of

	OnRecorded func(name string, seconds float64) // a recording was closed
}

const (
	frameEvents   = 200         // the events that a frame holds
	queuedKeys    = 64          // commands that may wait; more than a held key sends
	upkeepPeriod  = time.Second // of ageing, steering and watching the link
	noticeLasts   = 6 * time.Second
	shutdownGrace = 2 * time.Second // a read of a pipe cannot be interrupted, so it is not waited for
)

// Session is one run of the instrument. It is the screen's Backend.
type Session struct {
	frame    atomic.Pointer[tui.Frame]
	commands chan tui.Command

	// The rest belongs to the goroutine in Run.
	config     Config
	engine     *engine.Engine
	tuner      receiver.Tuner // nil when the source has no settings
	hostClock  bool           // the engine's host clock is this host's, and not a recorded or simulated one
	foreign    bool           // the source's own host times are of another clock, and are left out
	events     measure.History[engine.Event]
	nextFrameS float64
	notices    notices
	sweep      sweep
	scan       scan
	recorder   Recorder
	ended      bool
	done       bool
	err        error
}

// New returns a Session that is ready to Run, or says which setting is wrong.
// It closes the source if it fails.
func New(config Config) (*Session, error) {
	s := &Session{
		config:   config,
		recorder: config.Recorder,
		commands: make(chan tui.Command, queuedKeys),
		events:   measure.NewHistory[engine.Event](frameEvents),
	}
	info := s.info()
	live := config.Source != nil && info.Kind == receiver.Live
	s.hostClock = live || len(config.Pollers) > 0
	s.foreign = s.hostClock && !live
	s.tuner, _ = config.Source.(receiver.Tuner)

	s.notices.note, config.Engine.Host.Remote = info.Note, info.Remote
	if !s.foreign {
		config.Engine.NTP.Peers = slices.Concat(info.Peers, config.Engine.NTP.Peers)
	}
	var err error
	if s.engine, err = engine.New(config.Engine); err != nil {
		_ = s.stopRecording() // it is empty, and err is the cause
		if config.Source != nil {
			err = errors.Join(err, config.Source.Close())
		}
		return nil, err
	}
	s.frame.Store(s.newFrame())
	return s, nil
}

// Frame returns the latest frame. After Run it holds the final results.
func (s *Session) Frame() *tui.Frame { return s.frame.Load() }

// Do queues a command. It never waits.
func (s *Session) Do(command tui.Command) {
	select {
	case s.commands <- command:
	default:
	}
}

// Run works until the source ends, a callback ends it, or ctx does, and none of
// those is an error. By then the recording is closed and the source released.
// A panic in any of its goroutines comes back as a *Panic.
func (s *Session) Run(ctx context.Context) error {
	workers := newWorkers(ctx)
	var chunks feed
	if s.config.Source != nil {
		chunks = newFeed(s.config)
		workers.start(chunks.run)
	}
	replies := make(chan reply)
	for _, poller := range s.config.Pollers {
		workers.start(func(ctx context.Context) error { poll(ctx, poller, replies); return nil })
	}

	s.fail(guard(func() error { s.loop(workers.ctx, chunks, replies); return nil }))
	s.fail(guard(s.stopRecording))
	s.fail(workers.stop(shutdownGrace))
	s.fail(guard(func() error { s.finish(); s.frame.Store(s.newFrame()); return nil }))
	if s.err != nil {
		last := *s.Frame()
		last.Err = s.err
		s.frame.Store(&last)
	}
	return s.err
}

func (s *Session) loop(ctx context.Context, chunks feed, replies <-chan reply) {
	upkeep := time.NewTicker(upkeepPeriod)
	defer upkeep.Stop()
	frames := time.Tick(s.config.FramePeriod) // nil for a period of 0
	s.watchSource()
	for !s.done {
		select {
		case <-ctx.Done():
			return
		case chunk, more := <-chunks.full:
			if more {
				s.take(chunk)
				chunks.free <- chunk
			} else {
				chunks.full = nil
				s.endOfSource()
			}
		case r := <-replies:
			s.exchange(r)
		case command := <-s.commands:
			s.obey(command)
			s.publish()
		case <-upkeep.C:
			s.upkeep()
		case <-frames:
			s.publish()
		}
	}
}

// fail ends the session if err is not nil. The first error is the one reported.
func (s *Session) fail(err error) {
	if err != nil && s.err == nil {
		s.err, s.done = err, true
	}
}

func (s *Session) info() receiver.Info {
	if s.config.Source == nil {
		return receiver.Info{}
	}
	return s.config.Source.Info()
}

// advance lets the engine's knowledge age while nothing arrives.
func (s *Session) advance() {
	if s.hostClock {
		s.engine.Advance(s.config.Outputs.Unsteered(host.Now()))
		s.passOn()
	}
}
