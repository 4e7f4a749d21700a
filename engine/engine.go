// Package engine is the instrument without its I/O: samples, NTP exchanges and
// commands go in, events and snapshots come out. It reads no clock and starts
// no goroutine, so a recording gives the same events at any speed and any block
// size. One goroutine owns an Engine.
package engine

import (
	"errors"
	"fmt"

	"tickscope/engine/front"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/sample"
)

// Config is the engine's settings. Start from DefaultConfig.
type Config struct {
	Lanes      [radio.Lanes]radio.LaneConfig
	ActiveLane int
	NTP        ntp.Config
	Host       hostclock.Config
}

// DefaultConfig returns the default lanes and no NTP server.
func DefaultConfig() Config { return Config{Lanes: radio.DefaultLanes()} }

// Engine is the whole instrument.
type Engine struct {
	ntp    *ntp.Client
	host   *hostclock.Clock
	config Config

	// These are nil until the first stream, so that NTP alone costs no receiver.
	front *front.Front
	radio *radio.Receiver

	format   sample.Format
	startS   float64 // the stream time at which the front end was started
	frames   int64   // since then
	finished bool
	retuned  bool // the gap being reported is a change of tuning, not a loss
	lostS    measure.Value
	hear     func(front.Audio)

	now, first measure.HostTime
	events     []Event
	references []hostclock.Reference
}

// New returns an Engine, or says which setting is wrong.
func New(config Config) (*Engine, error) {
	if err := errors.Join(config.Lanes[0].Check(), config.Lanes[1].Check(), checkLane(config.ActiveLane)); err != nil {
		return nil, err
	}
	client, err := ntp.New(config.NTP)
	if err != nil {
		return nil, err
	}
	e := &Engine{ntp: client, host: hostclock.New(config.Host, client), config: config}
	e.hear = func(audio front.Audio) {
		e.radio.Process(audio)
		e.front.SetHeard(e.radio.Heard())
	}
	return e, nil
}

func checkLane(lane int) error {
	if lane < 0 || lane >= radio.Lanes {
		return fmt.Errorf("there is no lane %d: use 0 or 1", lane)
	}
	return nil
}

// Start begins a stream. After the first it is a restart, as for a reconnect or
// a retune: the filters are reset, the counts are kept, stream time runs on,
// and a gap is reported with the reason.
func (e *Engine) Start(format sample.Format, reason string) error {
	fresh, err := front.New(format)
	if err != nil {
		return err
	}
	if e.radio == nil {
		e.radio = radio.New(e.config.Lanes, e.config.ActiveLane)
	} else {
		e.Finish()
		e.startS = e.StreamS()
		e.radio.Restart(e.startS, reason)
		e.retuned = format != e.format
		e.collect()
		e.retuned = false
	}
	e.front, e.format, e.frames, e.finished = fresh, format, 0, false
	return nil
}

// Samples takes the stream's next block. Without a Start it does nothing.
func (e *Engine) Samples(block sample.Block) {
	if e.front == nil || e.finished {
		return
	}
	e.frames += int64(block.Frames(e.format))
	if block.Arrival.Known() {
		e.Advance(block.Arrival)
		e.host.Arrival(e.StreamS()-1/e.format.RateHz, block.Arrival)
	}
	e.front.Process(block, e.hear)
	e.collect()
}

// Gap says that samples were lost before the next block, in the same format and tuning.
func (e *Engine) Gap(reason string) {
	if e.front != nil {
		_ = e.Start(e.format, reason) // it has accepted this format before
	}
}

// Finish reports what is still inside the filters, at the end of the input.
func (e *Engine) Finish() {
	if e.front == nil || e.finished {
		return
	}
	e.front.Flush(e.hear)
	e.radio.Finish()
	e.finished = true
	e.collect()
}

// collect passes on what the receiver has found.
func (e *Engine) collect() {
	events, fixes := e.radio.Drain()
	// A break voids the fixes before it, and it takes the receiver far longer than a block to make new ones.
	for _, fix := range fixes {
		if reference, ok := e.host.Fix(fix); ok {
			e.references = append(e.references, reference)
		}
	}
	for _, event := range events {
		switch event.Kind {
		case radio.Gap:
			if !e.retuned {
				e.lostS = measure.Of(event.TS)
			}
			e.host.Gap()
			e.references = e.references[:0]
		case radio.TimeLost:
			e.host.TimeLost()
			e.references = e.references[:0]
		}
		e.events = append(e.events, Event{Radio: event, TS: event.TS})
	}
}

// Exchange takes one NTP exchange and says when to poll that peer again.
func (e *Engine) Exchange(x ntp.Exchange) ntp.Poll {
	if !e.first.Known() {
		e.first = x.Sent
	}
	e.Advance(x.Received)
	next, updated := e.ntp.Add(x)
	if estimate, ok := e.ntp.Estimate(x.Received); ok && updated {
		event := Event{IsNTP: true, NTP: estimate, TS: x.Received.SecondsSince(e.first)}
		if e.radio != nil {
			event.TS = e.StreamS()
		}
		e.events = append(e.events, event)
	}
	return next
}

// Advance tells the engine the host's time, so that what it knows can age
// while nothing arrives. A time that has passed already is ignored.
func (e *Engine) Advance(now measure.HostTime) {
	if now.Known() && (!e.now.Known() || now.MonoNs >= e.now.MonoNs) {
		e.now = now
	}
}

// SetLane changes the settings of lane 0 or 1.
func (e *Engine) SetLane(lane int, config radio.LaneConfig) error {
	if err := errors.Join(checkLane(lane), config.Check()); err != nil {
		return err
	}
	if e.config.Lanes[lane] = config; e.radio != nil {
		e.radio.SetLane(lane, config)
	}
	return nil
}

// Activate makes lane 0 or 1 the one that feeds the tracker.
func (e *Engine) Activate(lane int) {
	if checkLane(lane) != nil {
		return
	}
	if e.config.ActiveLane = lane; e.radio != nil {
		e.radio.Activate(lane)
	}
}

// Lanes returns the lanes' settings, and which one is active.
func (e *Engine) Lanes() (lanes [radio.Lanes]radio.LaneConfig, active int) {
	return e.config.Lanes, e.config.ActiveLane
}

// ResetCounts zeroes the lanes' counts.
func (e *Engine) ResetCounts() {
	if e.radio != nil {
		e.radio.ResetCounts()
	}
}

// Events returns the events since the last call. The slice is valid until the
// next call of any other method.
func (e *Engine) Events() []Event {
	events := e.events
	e.events = e.events[:0]
	return events
}

// References returns the samples for the reference-clock outputs since the
// last call, on the same terms as Events.
func (e *Engine) References() []hostclock.Reference {
	references := e.references
	e.references = e.references[:0]
	return references
}

// Joint returns the best offset from the radio and NTP together.
func (e *Engine) Joint() (hostclock.Reference, bool) { return e.host.Joint(e.now) }

// Reading returns the latest level reading, with EndS in stream time. It does not allocate.
func (e *Engine) Reading() (front.Reading, bool) {
	if e.front == nil {
		return front.Reading{}, false
	}
	reading, ok := e.front.Reading()
	reading.EndS += e.startS
	return reading, ok
}

// StreamS returns the stream time received so far.
func (e *Engine) StreamS() float64 {
	if e.front == nil {
		return 0
	}
	return e.startS + float64(e.frames)/e.format.RateHz
}
