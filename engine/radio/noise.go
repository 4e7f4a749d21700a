package radio

import "math"

// minNoise keeps energies finite in a signal that has no noise at all.
const minNoise = 1e-7

// noiseMeter measures the noise at a matched filter's output. It takes the
// median of each second's cells, which the programme hardly moves.
type noiseMeter struct {
	cells [rateHz / tickSamples]float64
	count int
	level average
	quiet average // in the silent zones, which have few cells but no programme
}

func (m *noiseMeter) add(cellPower float64) {
	m.cells[m.count] = cellPower
	if m.count++; m.count < len(m.cells) {
		return
	}
	m.count = 0
	now := quantile(m.cells[:], 0.5) / math.Ln2
	if m.level.weight > 0 && now > 4*m.level.mean {
		// A marker fills one second. A true rise lasts, and is soon followed.
		now = 2 * max(m.level.mean, minNoise)
	}
	if now < m.level.mean/4 {
		m.level = average{}
	}
	m.level.add(now, 4)
}

func (m *noiseMeter) power() float64 { return max(m.level.mean, minNoise) }

func (m *noiseMeter) addSilentZone(zonePower float64) { m.quiet.add(min(zonePower, 3*m.power()), 20) }

// inSilentZone returns the noise that a tick meets. The zones' own measure is
// the rougher, so it counts only where the programme clearly raises the other.
func (m *noiseMeter) inSilentZone() float64 {
	if m.quiet.weight >= 5 && m.quiet.mean < 0.7*m.power() {
		return max(1.2*m.quiet.mean, minNoise)
	}
	return m.power()
}
