package ntp

import "math"

// RFC 5905's constants of the loop.
const (
	stepThresholdS = 0.128
	stepoutS       = 900
	allanS         = 2048 // above this interval wander outweighs jitter
	maxRate        = 500e-6
	phaseGain      = 16 // the phase's time constant, in polls
	pllGain        = 4 * phaseGain
	averaging      = 4 // of the FLL and of the jitter, in updates
)

type loopState uint8

const (
	nset loopState = iota // nothing is known
	fset                  // the frequency is known, the phase is not
	freq                  // the frequency is being measured
	sync                  // tracking
	spik                  // waiting to see whether a large offset lasts
)

func (s loopState) String() string { return [...]string{"NSET", "FSET", "FREQ", "SYNC", "SPIK"}[s] }

// softwareClock is a correction on top of the host clock.
type softwareClock struct {
	atS     float64
	offsetS float64
	rate    float64 // of offsetS; negative when the host runs fast
	slewS   float64 // still to be added
}

// at returns the clock as it will be at nowS.
func (c softwareClock) at(nowS, pollS float64) softwareClock {
	elapsedS := max(nowS-c.atS, 0)
	slewedS := clamp(-c.slewS*math.Expm1(-elapsedS/(phaseGain*min(pollS, allanS))), maxRate*elapsedS)
	return softwareClock{
		atS: c.atS + elapsedS, offsetS: c.offsetS + c.rate*elapsedS + slewedS, rate: c.rate, slewS: c.slewS - slewedS,
	}
}

// measurement is the host clock's offset at one instant.
type measurement struct{ atS, offsetS float64 }

// discipline is RFC 5905's hybrid of a phase-locked and a frequency-locked
// loop. It steers a softwareClock, and its time constant is the poll interval.
type discipline struct {
	state   loopState
	clock   softwareClock
	poll    pollAdapter
	jitterS float64 // 0 until measured

	first      measurement // in FREQ
	updatedS   float64
	spikeS     float64 // when SPIK began
	inheritedS float64 // the part of clock.slewS that was there before tracking began
}

// update takes the survivors' combined measurement.
func (d *discipline) update(nowS float64, m measurement) {
	d.advance(nowS)
	switch d.state {
	case nset:
		d.first = m
		d.set(m, freq)
	case fset:
		d.set(m, sync)
	case freq:
		if spanS := m.atS - d.first.atS; spanS >= stepoutS {
			d.clock.rate = clamp((m.offsetS-d.first.offsetS)/spanS, maxRate)
			d.set(m, sync)
		}
	case sync, spik:
		d.track(m)
	}
}

func (d *discipline) advance(nowS float64) {
	next := d.clock.at(nowS, d.poll.intervalS)
	if d.clock.slewS != 0 {
		d.inheritedS *= next.slewS / d.clock.slewS
	}
	d.clock = next
}

// errorS returns m's offset against the software clock.
func (d *discipline) errorS(m measurement) float64 {
	return m.offsetS + d.clock.rate*(d.clock.atS-m.atS) - d.clock.offsetS
}

// set steps or slews the phase to m, and leaves the frequency alone.
func (d *discipline) set(m measurement, next loopState) {
	errorS := d.errorS(m)
	if math.Abs(errorS) > stepThresholdS {
		d.clock.offsetS += errorS
		errorS = 0
	}
	d.clock.slewS, d.inheritedS = errorS, errorS
	d.state, d.updatedS = next, d.clock.atS
	d.poll.reset()
}

func (d *discipline) track(m measurement) {
	switch errorS := d.errorS(m); {
	case math.Abs(errorS) <= stepThresholdS:
		d.state = sync
		d.steer(errorS)
	case d.state == sync:
		d.state, d.spikeS = spik, d.clock.atS
	case d.clock.atS-d.spikeS >= stepoutS:
		d.set(m, sync)
	}
}

func (d *discipline) steer(errorS float64) {
	sinceS, pollS := d.clock.atS-d.updatedS, d.poll.intervalS
	surpriseS := errorS - d.clock.slewS

	// The inherited phase error says nothing of the frequency. Integrating it
	// would give an overshoot that lasts for hours.
	change := (errorS - d.inheritedS) * min(sinceS, allanS) / square(pllGain*pollS)
	if pollS > allanS/2 {
		change += surpriseS / (averaging * max(sinceS, allanS))
	}
	d.clock.rate = clamp(d.clock.rate+change, maxRate)
	d.clock.slewS, d.updatedS = errorS, d.clock.atS

	variance := square(d.jitterS)
	d.jitterS = max(math.Sqrt(variance+(square(surpriseS)-variance)/averaging), hostPrecisionS)
	d.poll.adapt(errorS, d.jitterS)
}

// restart forgets the phase, and a frequency that was still being measured.
func (d *discipline) restart() {
	if d.state == nset || d.state == freq {
		d.state = nset
	} else {
		d.state = fset
	}
	d.clock.slewS, d.inheritedS = 0, 0
	d.poll.reset()
}
