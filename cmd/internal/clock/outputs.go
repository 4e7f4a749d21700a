// Package clock passes the measured time on: to a time daemon through chrony's
// SOCK or the NTP shared memory, or straight to the system clock.
package clock

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"tickscope/engine/hostclock"
)

// bigStepS is the offset beyond which ntpd too suspects the reference more than the clock.
const bigStepS = 1000

// Options says where the time goes.
type Options struct {
	Refclocks    []string // each "sock:PATH" or "shm:UNIT"
	Discipline   bool     // steer the system clock
	AllowBigStep bool     // pass on offsets beyond 1000 s

	// Live says that every source measures this host now. A recording or the
	// simulator does not, and may feed no output.
	Live bool

	// Notify, if set, gets one line each time an output starts or stops
	// working, on the goroutine that called Send or Steer.
	Notify func(line string)
}

// sink is a place that takes the time. Its errors are worded for the user.
type sink interface {
	send(ref hostclock.Reference) error
	io.Closer
}

// output is a sink and what the user was last told of it.
type output struct {
	sink
	name  string
	state string
}

// Outputs is the set of places that get the time. One goroutine owns it, and no
// method blocks.
type Outputs struct {
	options   Options
	refclocks []*output
	steerer   *steerer // nil without Discipline
	system    *output  // the same, as an output
}

// Open checks the options and opens the outputs. A daemon that is not running
// is no error: it gets samples from whenever it starts.
func Open(options Options) (*Outputs, error) { return open(options, openSystemClock) }

func open(options Options, openKernel func() (kernel, error)) (*Outputs, error) {
	outputs := &Outputs{options: options}
	if !options.Live && (options.Discipline || len(options.Refclocks) > 0) {
		return nil, errors.New("a recording or the simulator says nothing about this host's clock: " +
			"use a live receiver, or leave out --refclock and --discipline")
	}
	for _, spec := range slices.Compact(slices.Sorted(slices.Values(options.Refclocks))) {
		refclock, err := openRefclock(spec)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("--refclock %q: %w", spec, err), outputs.Close())
		}
		outputs.refclocks = append(outputs.refclocks, &output{sink: refclock, name: fmt.Sprintf("refclock %q", spec)})
	}
	if options.Discipline {
		system, err := openSteerer(openKernel)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("--discipline: %w", err), outputs.Close())
		}
		outputs.steerer, outputs.system = system, &output{sink: system, name: "system clock"}
	}
	return outputs, nil
}

// Send gives one of the radio's samples to every reference-clock output.
func (o *Outputs) Send(ref hostclock.Reference) {
	for _, refclock := range o.refclocks {
		o.deliver(refclock, ref)
	}
}

// Steer gives the joint selection's result to the system clock, if that is to be
// steered. Call it about once a second while there is a result.
func (o *Outputs) Steer(ref hostclock.Reference) {
	if o.system != nil {
		o.deliver(o.system, ref)
	}
}

// Close releases the outputs. The system clock keeps the frequency it was given.
func (o *Outputs) Close() error {
	var err error
	for _, refclock := range o.refclocks {
		err = errors.Join(err, refclock.Close())
	}
	if o.system != nil {
		err = errors.Join(err, o.system.Close())
	}
	o.refclocks, o.system = nil, nil
	return err
}

var (
	errBigStep   = fmt.Errorf("the offset is beyond %d s and is held back; if this host is that wrong, add --allow-big-step", bigStepS)
	errNotNumber = errors.New("the offset is not a number and is held back")
)

func (o *Outputs) deliver(out *output, ref hostclock.Reference) {
	var err error
	switch ref = o.restateReference(ref); {
	case math.IsNaN(ref.OffsetS) || math.IsInf(ref.OffsetS, 0):
		err = errNotNumber
	case math.Abs(ref.OffsetS) > bigStepS && !o.options.AllowBigStep:
		err = errBigStep
	default:
		err = out.send(ref)
	}
	state := "receiving the time"
	if err != nil {
		state = err.Error()
	}
	if state != out.state && o.options.Notify != nil {
		o.options.Notify(out.name + ": " + state)
	}
	out.state = state
}
