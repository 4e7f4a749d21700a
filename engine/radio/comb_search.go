package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// tooth is a cell that stands out of one row of the comb.
type tooth struct {
	station   wwv.Station
	row, cell int
	height    float64
}

// search returns the strongest tooth that has a tick's shape.
func (c *comb) search() (candidate, bool) {
	var coherent, faded tooth
	for station := range wwv.Station(wwv.Stations) {
		b := &c.banks[station]
		// In the first seconds neighbouring rows are alike.
		stride := max(1, 60/int(c.next-c.first))
		for row := (combRows / 2) % stride; row < combRows; row += stride {
			least := float32(max(combEnergy, coherent.height) * b.noise)
			for cell, z := range &b.rows[row] {
				if real(z)*real(z)+imag(z)*imag(z) > least {
					coherent = higher(coherent, c.energy, tooth{station: station, row: row, cell: cell})
				}
			}
		}
		for row := range b.powerRows {
			for cell, p := range &b.powerRows[row] {
				if float64(p) > powerSigmas*math.Sqrt(b.powerNoise) {
					faded = higher(faded, c.sigmas, tooth{station: station, row: row, cell: cell})
				}
			}
		}
	}
	if coherent.height > 0 {
		return c.byPhase(coherent), true
	}
	return c.byPower(faded), faded.height > 0 && c.next-c.first >= leastPowerS
}

func (c *comb) energy(t tooth) float64 {
	b := &c.banks[t.station]
	return power(complex128(b.rows[t.row][wrapCell(t.cell)])) / b.noise
}

func (c *comb) sigmas(t tooth) float64 {
	b := &c.banks[t.station]
	return float64(b.powerRows[t.row][wrapCell(t.cell)]) / math.Sqrt(b.powerNoise)
}

// higher returns t in place of best when it is higher and stands alone.
func higher(best tooth, height func(tooth) float64, t tooth) tooth {
	if t.height = height(t); t.height <= best.height {
		return best
	}
	at := func(ms int) float64 { return height(tooth{station: t.station, row: t.row, cell: t.cell + ms}) }
	before, after := (at(-10)+at(-8)+at(-7))/3, (at(16)+at(20)+at(25))/3
	isDouble := max(at(-101), at(-100), at(-99)) > t.height/2
	if t.height < silentZoneLift*max(before, after) || isDouble {
		return best
	}
	// Any pattern that repeats each second makes teeth, but a tick makes only one.
	const clearMs, mostRivals = 8, 4
	rivals := 0
	for ms := clearMs; ms <= combCells-clearMs && rivals <= mostRivals; ms++ {
		if at(ms) > t.height/2 && (ms < 97 || ms > 103) {
			rivals++
		}
	}
	if rivals > mostRivals {
		return best
	}
	return t
}

func (c *comb) byPhase(t tooth) candidate {
	b := &c.banks[t.station]
	// The rows to each side lose the phase in the same way, so their middle is the rate.
	var rows, total float64
	for row := range combRows {
		if excess := c.energy(tooth{station: t.station, row: row, cell: t.cell}) - t.height/2; excess > 0 {
			rows, total = rows+excess*float64(row-t.row), total+excess
		}
	}
	found := c.candidate(t, c.energy, rowRate(t.row, combRows, combRateStep))
	found.lengthS += rows / total * combRateStep
	found.lengthErrorS = max(combRateStep/2, 0.6/(t.station.TickHz()*b.weight*math.Sqrt(t.height)))
	found.energy = t.height * b.noise / square(b.weight)
	found.power = found.energy * b.scale
	// A path that turns the phase, or an off-tune receiver, bends this rate.
	found.toneErrorS, found.lengthErrorS = found.lengthErrorS, min(8*found.lengthErrorS, crystalRange/2)
	return found
}

func (c *comb) byPower(t tooth) candidate {
	b := &c.banks[t.station]
	found := c.candidate(t, c.sigmas, rowRate(t.row, powerRows, powerRateStep))
	found.lengthErrorS = powerRateStep
	found.energy = t.height / math.Sqrt(b.powerNoise)
	found.power = found.energy * b.scale
	return found
}

// candidate places a tooth, by the middle of its upper half, in the latest second.
func (c *comb) candidate(t tooth, height func(tooth) float64, rate float64) candidate {
	var cells, total float64
	for ms := -6; ms <= 6; ms++ {
		if excess := height(tooth{station: t.station, row: t.row, cell: t.cell + ms}) - t.height/2; excess > 0 {
			cells, total = cells+excess*float64(ms), total+excess
		}
	}
	last := c.next - 1
	withinS := math.Mod((float64(t.cell)+cells/total)/combCells+rate*float64(last-c.first)+2, 1)
	return candidate{
		station: t.station, source: fromComb, onsetS: float64(last) + withinS, onsetErrorS: 0.001,
		lengthS: 1 + rate,
	}
}
