package clock

import (
	"errors"
	"math"

	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
)

// The steerer is an alpha-beta loop. At each update it slews a share of the
// offset away. What the offset has gained since the last update, beyond what
// that update left standing, is the frequency's error, and it corrects a share
// of that too. Both shares are small, to smooth the jumps of a selection.
const (
	phaseGain     = 0.25
	frequencyGain = 0.0625

	updateIntervalS = 16  // at least
	slewPPM         = 500 // the rate at which the kernel slews
	maxFrequencyPPM = 500 // the kernel's limit

	stepThresholdS = 0.128 // RFC 5905: slew below this
	stepoutS       = 900   // and step only when a greater offset has lasted this long

	frequencyTolerancePPM = 0.001 // the kernel rounds to 2^-16 ppm
)

var errRival = errors.New("another program has changed the clock's frequency, so steering has stopped; " +
	"stop that program, or feed it with --refclock")

// kernel is the system clock's controls.
type kernel interface {
	// frequencyPPM returns the present correction; positive speeds the clock up.
	frequencyPPM() (float64, error)
	// adjust sets that correction, starts to slew by slewS, and marks the clock as synchronized.
	adjust(frequencyPPM, slewS float64, ref hostclock.Reference) error
	step(offsetS float64) error
	// release marks the clock as no longer synchronized.
	release() error
}

// steerer disciplines the system clock.
type steerer struct {
	kernel       kernel
	frequencyPPM float64
	ledger       ledger
	rates        int              // errors of frequency seen
	started      bool             // it has changed the clock
	last         measure.HostTime // of the last correction
	leftS        measure.Value    // the offset that it left standing; missing across a step
	spikeSince   measure.HostTime // when the offset passed the step threshold
	stopped      error            // why it gave up for good
}

func openSteerer(openKernel func() (kernel, error)) (*steerer, error) {
	k, err := openKernel()
	if err != nil {
		return nil, err
	}
	frequencyPPM, err := k.frequencyPPM()
	return &steerer{kernel: k, frequencyPPM: frequencyPPM}, err
}

func (s *steerer) send(ref hostclock.Reference) error {
	if s.stopped == nil && (!s.started || ref.At.SecondsSince(s.last) >= updateIntervalS) {
		s.stopped = s.update(ref)
	}
	return s.stopped
}

func (s *steerer) update(ref hostclock.Reference) error {
	frequencyPPM, err := s.kernel.frequencyPPM()
	switch {
	case err != nil:
		return err
	case math.Abs(frequencyPPM-s.frequencyPPM) > frequencyTolerancePPM:
		return errRival
	case math.Abs(ref.OffsetS) <= stepThresholdS:
		return s.slew(ref)
	case !s.spikeSince.Known():
		s.spikeSince = ref.At
	}
	if s.started && ref.At.SecondsSince(s.spikeSince) < stepoutS {
		return nil
	}
	s.corrected(ref, measure.Value{})
	return s.kernel.step(ref.OffsetS)
}

func (s *steerer) slew(ref hostclock.Reference) error {
	beforePPM := s.frequencyPPM
	if s.leftS.OK {
		s.rates++ // until the gain takes over, the frequency is the mean so far
		driftPPM := (ref.OffsetS - s.leftS.V) / ref.At.SecondsSince(s.last) * 1e6
		s.frequencyPPM = clamp(s.frequencyPPM+max(frequencyGain, 1/float64(s.rates))*driftPPM, maxFrequencyPPM)
	}
	// A slew is whole microseconds, and must be over by the next update.
	slewS := math.Round(clamp(phaseGain*ref.OffsetS*1e6, slewPPM*(updateIntervalS-2))) / 1e6
	s.corrected(ref, measure.Of(ref.OffsetS-slewS))
	if err := s.kernel.adjust(s.frequencyPPM, slewS, ref); err != nil {
		return err
	}
	s.ledger.add(ref.At, s.frequencyPPM-beforePPM, slewS)
	return nil
}

func (s *steerer) corrected(ref hostclock.Reference, leftS measure.Value) {
	s.started, s.last, s.leftS, s.spikeSince = true, ref.At, leftS, measure.HostTime{}
}

// Close leaves the clock's status alone if it is not ours.
func (s *steerer) Close() error {
	if !s.started || s.stopped != nil {
		return nil
	}
	return s.kernel.release()
}

func clamp(value, limit float64) float64 { return max(-limit, min(value, limit)) }
