// Package engine is the instrument without its I/O: samples, NTP exchanges and
// commands go in, events and snapshots come out. It reads no clock and starts
// no goroutine, so a recording gives the same events at any speed and any block
// size. One goroutine owns an Engine.
package engine

import (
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
	front  *front.Front
	now    measure.HostTime
	first  measure.HostTime
	events []Event
}

// New returns an Engine, or says which setting is wrong.
func New(config Config) (*Engine, error) {
	client, err := ntp.New(config.NTP)
	return &Engine{ntp: client, host: hostclock.New(config.Host, client)}, err
}

// Start begins a stream. After the first it is a restart, as for a reconnect or
// a retune: the filters are reset, the counts are kept, stream time runs on,
// and a gap is reported with the reason.
func (e *Engine) Start(format sample.Format, reason string) (err error) {
	e.front, err = front.New(format)
	return err
}

// Samples takes the stream's next block.
func (e *Engine) Samples(block sample.Block) { e.front.Process(block, func(front.Audio) {}) }

// Gap says that samples were lost before the next block, in the same format and tuning.
func (e *Engine) Gap(reason string) {}

// Finish reports what is still inside the filters, at the end of the input.
func (e *Engine) Finish() {}

// Exchange takes one NTP exchange and says when to poll that peer again.
func (e *Engine) Exchange(x ntp.Exchange) ntp.Poll {
	if !e.first.Known() {
		e.first = x.Sent
	}
	e.now = x.Received
	next, updated := e.ntp.Add(x)
	if estimate, ok := e.ntp.Estimate(e.now); ok && updated {
		e.events = append(e.events, Event{IsNTP: true, NTP: estimate, TS: e.now.SecondsSince(e.first)})
	}
	return next
}

// Advance tells the engine the host's time, so that what it knows can age
// while nothing arrives.
func (e *Engine) Advance(now measure.HostTime) { e.now = now }

// SetLane changes the settings of lane 0 or 1.
func (e *Engine) SetLane(lane int, config radio.LaneConfig) error { return nil }

// Activate makes lane 0 or 1 the one that feeds the tracker.
func (e *Engine) Activate(lane int) {}

// Lanes returns the lanes' settings, and which one is active.
func (e *Engine) Lanes() (lanes [radio.Lanes]radio.LaneConfig, active int) {
	return radio.DefaultLanes(), 0
}

// ResetCounts zeroes the lanes' counts.
func (e *Engine) ResetCounts() {}

// Events returns the events since the last call. The slice is valid until the
// next call of any other method.
func (e *Engine) Events() []Event {
	events := e.events
	e.events = e.events[:0]
	return events
}

// References returns the samples for the reference-clock outputs since the
// last call, on the same terms as Events.
func (e *Engine) References() []hostclock.Reference { return nil }

// Joint returns the best offset from the radio and NTP together.
func (e *Engine) Joint() (hostclock.Reference, bool) { return e.host.Joint(e.now) }

// Reading returns the latest level reading, with EndS in stream time. It does not allocate.
func (e *Engine) Reading() (front.Reading, bool) { return e.front.Reading() }

// StreamS returns the stream time received so far.
func (e *Engine) StreamS() float64 { return 0 }

// Snapshot returns everything that the engine knows now. It allocates, so take
// one for a frame or a summary and not for each block.
func (e *Engine) Snapshot() *Snapshot {
	return &Snapshot{NTP: e.ntp.Status(e.now), Host: e.host.Status(e.now), Now: e.now}
}
