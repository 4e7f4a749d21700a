package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	// A pulse starts this far above the noise, and ends when it has stayed
	// below the lower level for pulseGapMs. Leakage beats at 200 Hz, so shorter
	// dips do not end it.
	pulseStartEnergy, pulseHoldEnergy = 16, 7
	pulseGapMs                        = 8

	// On a strong signal both levels follow the ticks: -16 and -19 dB.
	pulseStartShare, pulseHoldShare = 0.025, 0.0125

	// Between pulses the detector looks this seldom, which costs 1 dB on average.
	idleStride = tickSamples / 2

	shortPulseMs   = 30
	longestPulseMs = 1500 // then it is reported, and a new one may start
)

// pulse is a burst of energy in a tick band, found with no knowledge of the second.
type pulse struct {
	burst
	station wwv.Station
	energy  float64 // at its peak
	power   float64
	mean    float64 // its mean power over its peak power; near 1 for a steady tone
}

// pulseDetector finds pulses in a channel by level alone.
type pulseDetector struct {
	next, nextCell int64
	resumed        int64 // the end of the last pulse
	open           bool
	first, last    int64 // the samples at which it was first and last above the level
	edges          [longestPulseMs + pulseGapMs + 1]float32
	peak           [wwv.Stations]struct {
		n            int64
		power, total float64
	}
}

// run looks at the channel's new audio, and appends the pulses that have ended.
// tickPower is that of the ticks being heard, or 0.
func (d *pulseDetector) run(c *channel, tickPower float64, pulses []pulse) []pulse {
	const lookAhead = 20 * samplesAMs
	for d.next+lookAhead <= c.audio[railI].end {
		powers, start, hold := d.measure(c, tickPower)
		if start && !d.open {
			// Go back over the stride, for the pulse's edge.
			d.open, d.last = true, d.next
			d.next = max(d.resumed, d.next-2*samplesAMs)
			d.first = d.next
			clear(d.peak[:])
			continue
		}
		if !d.open {
			d.next += idleStride
			continue
		}
		if d.extend(powers, hold) {
			pulses = append(pulses, d.close(c))
		}
		d.next += samplesAMs
		d.resumed = d.next
	}
	return pulses
}

func (d *pulseDetector) measure(c *channel, tickPower float64) (powers [wwv.Stations]float64, start, hold bool) {
	isCell := d.next >= d.nextCell
	if isCell {
		d.nextCell = d.next + tickSamples
	}
	for station := range c.tones {
		t := &c.tones[station]
		p := power(t.at(&c.audio[railI], d.next+t.lag))
		if isCell {
			t.noise.add(p)
		}
		noise := t.noise.power()
		powers[station] = p
		start = start || p > pulseStartEnergy*noise && p > pulseStartShare*tickPower && t.noise.level.weight > 0
		hold = hold || p > pulseHoldEnergy*noise && p > pulseHoldShare*tickPower
	}
	return powers, start, hold
}

// extend adds a millisecond to the open pulse, and reports whether it has ended.
func (d *pulseDetector) extend(powers [wwv.Stations]float64, hold bool) bool {
	d.edges[(d.next-d.first)/samplesAMs] = float32(max(powers[0], powers[1]))
	if hold {
		d.last = max(d.last, d.next)
	}
	for station, p := range powers {
		peak := &d.peak[station]
		if peak.total += p; p > peak.power {
			peak.n, peak.power = d.next, p
		}
	}
	return d.next-d.last >= pulseGapMs*samplesAMs || d.next-d.first >= longestPulseMs*samplesAMs
}

func (d *pulseDetector) close(c *channel) pulse {
	d.open = false
	station := wwv.WWV
	if d.peak[wwv.WWVH].total > d.peak[wwv.WWV].total {
		station = wwv.WWVH
	}
	peak, noise := d.peak[station], c.tones[station].noise.power()
	spanMs := int((d.last-d.first)/samplesAMs) + 1
	p := pulse{station: station, energy: peak.power / noise, power: peak.power, mean: peak.total / float64(spanMs) / peak.power}
	if spanMs <= shortPulseMs {
		p.burst = c.fit(station, railI, peak.n, noise)
		return p
	}
	// The filter's window is half over an edge when its output is at half height.
	rise, fall := d.halfHeight(0, 1), d.halfHeight(spanMs-1, -1)
	p.burst = burst{
		onsetS:   seconds(d.first) + rise/1000 + wwv.TickS/2,
		lengthS:  (fall - rise) / 1000,
		overTick: math.Inf(1),
	}
	return p
}

// halfHeight returns the millisecond at which an edge of the pulse crosses half
// the amplitude that it has just inside.
func (d *pulseDetector) halfHeight(outer, inward int) float64 {
	var top float32
	for k := range 8 {
		top = max(top, d.edges[outer+k*inward])
	}
	k := outer
	for d.edges[k] < top/4 {
		k += inward
	}
	return float64(k) - float64(inward)/2
}

// findPulse returns a station's latest pulse that began within slackS of a time.
func findPulse(pulses *measure.History[pulse], station wwv.Station, onsetS, slackS float64) (*pulse, bool) {
	for back := range pulses.Len() {
		if p := pulses.Back(back); p.station == station && math.Abs(p.onsetS-onsetS) < slackS {
			return p, true
		}
	}
	return nil, false
}
