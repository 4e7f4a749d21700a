package radio

import "math"

// minNoise keeps energies finite in a signal that has no noise at all.
const minNoise = 1e-7

// noiseMeter measures the noise at a matched filter's output. It takes the
// median of each second's cells, which the programme hardly moves.
type noiseMeter struct {
	cells  [rateHz / tickSamples]float64
	count  int
	odd    int // seconds in a row far above the level, or below it if negative
	level  average
	quiet  average // in the silent zones, which have few cells but no programme
	sudden average // the same over a few seconds
}

func (m *noiseMeter) add(cellPower float64) {
	m.cells[m.count] = cellPower
	if m.count++; m.count < len(m.cells) {
		return
	}
	m.count = 0
	now := quantile(m.cells[:], 0.5) / math.Ln2
	// A marker fills one second and a mute a few, but a true change lasts.
	const riseS, fallS = 2, 3
	switch {
	case m.level.weight < 1:
	case now > 2*m.level.mean:
		if m.odd = max(m.odd, 0) + 1; m.odd < riseS {
			return
		}
	case now < m.level.mean/4 && m.level.weight > 1:
		if m.odd = min(m.odd, 0) - 1; m.odd > -fallS {
			return
		}
	}
	if m.odd = 0; now > 4*m.level.mean || now < m.level.mean/4 {
		m.level = average{}
	}
	m.level.add(now, 4)
}

// asGuess returns a meter that starts from this one's reading, and soon forgets it.
func (m *noiseMeter) asGuess() noiseMeter {
	return noiseMeter{level: average{m.level.mean, min(1, m.level.weight)}}
}

func (m *noiseMeter) power() float64 { return m.level.mean + minNoise }

func (m *noiseMeter) addSilentZone(zonePower float64) {
	m.quiet.add(zonePower, 30)
	m.sudden.add(zonePower, 4)
}

// inSilentZone returns the noise that a tick meets. The zones' own measure is
// the rougher, so it is taken a little high, and only where the programme raises the other.
func (m *noiseMeter) inSilentZone() float64 {
	if m.quiet.weight < 3 {
		return m.power()
	}
	return max(minNoise, min(m.power(), max(m.quiet.mean*(1+0.4/math.Sqrt(m.quiet.weight)), m.sudden.mean/1.3)))
}

// followGain keeps the noise meters abreast of the AGC. When a signal fades
// away the AGC lifts the noise faster than they learn, and it would pass for ticks.
func (r *Receiver) followGain(by float64) {
	for _, c := range [...]*channel{&r.lanes[0].channel, &r.lanes[1].channel, &r.sync} {
		for station := range c.tones {
			m := &c.tones[station].noise
			m.level.mean, m.quiet.mean, m.sudden.mean = m.level.mean*by, m.quiet.mean*by, m.sudden.mean*by
		}
	}
	if c := r.count; c != nil {
		for tone := range c.markerMeters {
			c.markerMeters[tone].noise.mean *= by
		}
		for rail := range c.pulseMeters {
			c.pulseMeters[rail].busy.mean *= by
			c.pulseMeters[rail].idle.mean *= by
		}
	}
}

// blockNoise follows the noise in a narrow channel. It takes a second of voice
// for no more than a few of noise, but a rise that lasts it takes whole.
type blockNoise struct {
	average
	over int
}

func (n *blockNoise) learn(now, most, memory float64) {
	const lasting = 3
	limit := most * max(n.mean, minNoise)
	switch {
	case n.weight == 0 || now <= limit:
		n.over = 0
	case n.over+1 < lasting || now < 3*limit:
		n.over, now = n.over+1, limit
	default:
		*n = blockNoise{}
	}
	n.add(now, memory)
}
