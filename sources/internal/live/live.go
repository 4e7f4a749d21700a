// Package live turns a connection that may fail into a source that goes on. It
// stamps and queues the samples, passes settings to the device, watches for a
// stall, and reconnects with back-off. Each kind of receiver supplies a Link.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"tickscope/sources/receiver"
)

// Link is one connection to a receiver.
type Link interface {
	// Stream feeds the Sink until the connection fails or ctx ends.
	Stream(ctx context.Context) error
	// Tune changes the settings while Stream runs.
	Tune(receiver.Tuning) error
	// Close releases the receiver, after Stream has returned.
	Close() error
}

// Device is a receiver that can be connected to, again and again.
type Device interface {
	// Connect applies the settings and describes the receiver to the sink. The
	// context bounds the connecting alone.
	Connect(ctx context.Context, tuning receiver.Tuning, sink *Sink) (Link, error)
	// Check says why the receiver cannot take the settings, without asking it.
	Check(receiver.Tuning) error
}

// Patience says how long to wait for a kind of receiver.
type Patience struct {
	Stall                 time.Duration // without samples, before the connection is given up
	FirstRetry, LastRetry time.Duration // the wait doubles from one to the other
}

// Nearby suits a receiver of one's own, where asking often troubles nobody.
var Nearby = Patience{Stall: 3 * time.Second, FirstRetry: 250 * time.Millisecond, LastRetry: 8 * time.Second}

// Source is a receiver.Tuner on a Device.
type Source struct {
	name     string
	device   Device
	patience Patience
	sink     *Sink
	retune   chan struct{}
	stop     context.CancelFunc
	ended    chan struct{}
	failure  error // why it ended; read after ended is closed
	closeErr error // of the last link

	mu       sync.Mutex
	tuning   receiver.Tuning
	declined Declined
	trouble  string
	restarts int
}

// Open connects once, and from then on keeps the connection up until Close.
func Open(ctx context.Context, name string, device Device, tuning receiver.Tuning, patience Patience) (receiver.Source, error) {
	s := &Source{
		name: name, device: device, patience: patience, tuning: tuning,
		retune: make(chan struct{}, 1), ended: make(chan struct{}),
	}
	if err := device.Check(tuning); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	s.sink, s.stop = newSink(running.Done()), stop
	link, err := device.Connect(ctx, tuning, s.sink)
	if err != nil {
		stop()
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	go func() {
		defer close(s.ended)
		s.failure = guard(func() error { return s.keepUp(running, link) })
	}()
	return s, nil
}

// keepUp runs one link after another, until ctx ends or the receiver refuses.
func (s *Source) keepUp(ctx context.Context, link Link) error {
	wait := s.patience.FirstRetry
	for {
		began := time.Now()
		err := s.attend(ctx, link)
		if closeErr := link.Close(); ctx.Err() != nil {
			s.closeErr = closeErr
			return ctx.Err()
		}
		// A receiver that accepts and then fails at once earns no fresh start.
		if s.sink.delivered() && time.Since(began) > s.patience.LastRetry {
			wait = s.patience.FirstRetry
		}
		s.sink.broken(err.Error())
		for ; err != nil; wait = min(2*wait, s.patience.LastRetry) {
			if isFinal(err) {
				return err
			}
			s.setTrouble("reconnecting: "+err.Error(), 0)
			select {
			case <-time.After(wait):
			case <-ctx.Done():
				return ctx.Err()
			}
			link, err = s.device.Connect(ctx, s.Tuning(), s.sink)
		}
		s.setTrouble("waiting for samples", 1)
	}
}

// stallChecks is how many looks in a row must find nothing new. They are
// counted and not timed, so that a pause of this process is not taken for a stall.
const stallChecks = 10

// attend runs a link until it fails, stalls or ctx ends, and returns the reason.
func (s *Source) attend(ctx context.Context, link Link) error {
	ctx, cancel := context.WithCancelCause(ctx)
	streamed := make(chan struct{})
	go func() {
		defer close(streamed)
		cancel(guard(func() error { return link.Stream(ctx) }))
	}()
	watch := time.NewTicker(s.patience.Stall / stallChecks)
	defer watch.Stop()
	for quiet := 0; ; {
		select {
		case <-streamed:
			return context.Cause(ctx)
		case <-s.retune:
			if err := s.apply(link); err != nil {
				cancel(err)
			}
		case <-watch.C:
			if quiet++; s.sink.stirred() {
				quiet = 0
			} else if quiet == stallChecks {
				cancel(fmt.Errorf("no samples came for %v", s.patience.Stall))
			}
		}
	}
}

func (s *Source) apply(link Link) error {
	err := link.Tune(s.Tuning())
	declined, isDeclined := errors.AsType[Declined](err)
	stationHz := s.sink.stationHz()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.declined = declined; isDeclined {
		s.tuning.StationHz = stationHz
		return nil
	}
	return err
}

func (s *Source) setTrouble(trouble string, restarts int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.trouble = trouble
	s.restarts += restarts
}

// Read waits for the next samples.
func (s *Source) Read(ctx context.Context, chunk *receiver.Chunk) error {
	select {
	case p := <-s.sink.queue:
		s.sink.unpack(p, chunk)
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-s.ended:
		if len(s.sink.queue) > 0 {
			s.sink.unpack(<-s.sink.queue, chunk)
			return nil
		}
		if c, ok := errors.AsType[crash](s.failure); ok {
			panic(c)
		}
		return fmt.Errorf("%s: %w", s.name, s.failure)
	}
}

// Info describes the receiver and the state of the connection.
func (s *Source) Info() receiver.Info {
	info := s.sink.info()
	s.mu.Lock()
	defer s.mu.Unlock()
	info.Name, info.Note, info.Restarts = s.name, cmp.Or(string(s.declined), info.Note), s.restarts
	if !s.sink.delivered() {
		info.Link = s.trouble
	}
	return info
}

// Controls says which settings have an effect.
func (s *Source) Controls() receiver.Controls { return s.sink.controls() }

// Tuning returns the settings, with the gain step that the receiver has, and its own station if none was named.
func (s *Source) Tuning() receiver.Tuning {
	s.mu.Lock()
	tuning := s.tuning
	s.mu.Unlock()
	tuning.StationHz = cmp.Or(tuning.StationHz, s.sink.stationHz())
	tuning.GainDB = receiver.NearestGainDB(s.Controls().GainsDB, tuning.GainDB)
	return tuning
}

// Tune changes the settings, which hold across a reconnect too.
func (s *Source) Tune(tuning receiver.Tuning) error {
	if err := s.device.Check(tuning); err != nil {
		return err
	}
	s.mu.Lock()
	s.tuning = tuning
	s.mu.Unlock()
	select {
	case s.retune <- struct{}{}:
	default:
	}
	return nil
}

// Close releases the receiver.
func (s *Source) Close() error {
	s.stop()
	<-s.ended
	return s.closeErr
}
