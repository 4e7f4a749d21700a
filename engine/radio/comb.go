package radio

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

// The comb finds ticks too weak to see. Each millisecond of the second is
// averaged with the same one a second earlier, as a complex number, so that a
// tick grows and noise does not. That needs the sample clock's rate to 1 ppm,
// so there is a row for each rate. A few more rows average power alone, for a
// path that fades too fast to keep the phase.

const (
	crystalRange            = 150e-6
	combCells               = 1000
	cellsBefore, cellsAfter = 10, 25 // the silent zone

	combRateStep, combRows, combWeight = 1e-6, 301, 0.995

	// Over a few seconds twenty neighbouring rates are alike, so the rows take
	// sums of that many seconds, each made once for all twenty.
	foldS, rowsASum = 4, 20
	sums            = combRows/rowsASum + 2

	powerRateStep, powerRows, powerWeight = 50e-6, 7, 0.98

	// The coherent rows hold some 50,000 independent cells, which noise renews
	// every few minutes; it lifts one to this energy about once in 100 hours.
	combEnergy = 21

	// The same for the power rows, in standard deviations.
	powerSigmas = 7.5

	// One second adds at most this energy, so no crash can make a tick.
	combClip                = 4.5
	powerClip               = 8
	leastCombS, leastPowerS = 8, 12
	silentZoneLift          = 4 // a tick stands this far above its silent zone
)

type comb struct {
	first, next int64 // the seconds of stream time that it holds
	banks       [wwv.Stations]bank
	cells       [wwv.Stations][combCells]complex64
	powers      [wwv.Stations][cellsBefore + combCells + cellsAfter]float32
}

type bank struct {
	rows              [combRows][combCells]complex64
	sums              [sums][2 * combCells]complex64 // each twice over, so that a row can start anywhere
	powerRows         [powerRows][combCells]float32
	weight, noise     float64 // the sums of the weights, and of their squares
	powerNoise, scale float64
}

// restart empties the comb, to be filled from stream time fromS on.
func (c *comb) restart(fromS float64) {
	c.first = int64(math.Ceil(max(0, fromS)))
	c.next, c.banks = c.first, [wwv.Stations]bank{}
}

// run takes the whole seconds that the channel has completed, and returns the
// second if one now stands out.
func (c *comb) run(sync *channel) (candidate, bool) {
	const lookAhead = 60 * samplesAMs
	added := false
	for ; (c.next+1)*rateHz+lookAhead <= sync.audio[railI].end; c.next++ {
		for station := range wwv.Station(wwv.Stations) {
			c.read(sync, station)
		}
		for station := range wwv.Station(wwv.Stations) {
			c.weigh(station)
			c.banks[station].add(&c.cells[station], station, c.next-c.first)
		}
		added = true
	}
	if held := c.next - c.first; !added || held < leastCombS || held%foldS != 0 {
		return candidate{}, false
	}
	return c.search()
}

// read fills one station's cells.
func (c *comb) read(sync *channel, station wwv.Station) {
	t, cells, powers := &sync.tones[station], &c.cells[station], &c.powers[station]
	first := c.next * rateHz
	turn, step := complex(1, 0), dsp.Phasor(-t.hz/combCells)
	for k := -cellsBefore; k < combCells+cellsAfter; k++ {
		z := sync.at(station, railI, first+int64(k*samplesAMs))
		powers[k+cellsBefore] = float32(power(z))
		if k >= 0 && k < combCells {
			cells[k], turn = complex64(z*turn), turn*step
			if k%5 == 0 {
				t.noise.add(power(z))
			}
		}
	}
	c.banks[station].scale = t.noise.power()
}

// weigh puts the cells in units of the noise. Where the silent zone around a
// cell is not silent it counts for less, which keeps out voices and long
// pulses; and so it does beside a plain tick of the other station.
func (c *comb) weigh(station wwv.Station) {
	noise := c.banks[station].scale
	for k := range combCells {
		own, other := c.powers[station][k:], c.powers[station.Other()][k+cellsBefore-3:]
		around := max(own[0]+own[2]+own[4], own[cellsBefore+16]+own[cellsBefore+20]+own[cellsBefore+25]) / 3
		local := max(noise, float64(around)/3)
		if leak := max(other[0], other[1], other[3], other[5], other[6]); leakShare*leak > own[cellsBefore] {
			local = max(local, float64(leak)/8)
		}
		c.cells[station][k] = complex64(scale(complex128(c.cells[station][k]), math.Sqrt(noise)/local))
	}
}

// add takes one second.
func (b *bank) add(cells *[combCells]complex64, station wwv.Station, second int64) {
	b.addPowers(cells, second)
	for k, z := range cells {
		if p := real(z)*real(z) + imag(z)*imag(z); p > combClip {
			cells[k] = complex64(scale(complex128(z), math.Sqrt(combClip/float64(p))))
		}
	}
	const middle = (foldS - 1) / 2.0
	within := second % foldS
	for i := range b.sums {
		driftS := rowRate(i, sums, rowsASum*combRateStep) * (float64(within) - middle)
		fold((*[combCells]complex64)(b.sums[i][:]), float32(min(within, 1)), cells, dsp.Phasor(station.TickHz()*driftS))
		copy(b.sums[i][combCells:], b.sums[i][:combCells])
	}
	if within < foldS-1 {
		return
	}
	keep := math.Pow(combWeight, foldS)
	for row := range b.rows {
		rate := rowRate(row, combRows, combRateStep)
		sum, driftS := &b.sums[sums/2+int(math.Round(rate/(rowsASum*combRateStep)))], rate*(float64(second)-middle)
		fold(&b.rows[row], float32(keep), (*[combCells]complex64)(sum[cellOf(driftS):]), dsp.Phasor(station.TickHz()*driftS))
	}
	b.weight, b.noise = keep*b.weight+foldS, keep*keep*b.noise+foldS
}

func (b *bank) addPowers(cells *[combCells]complex64, second int64) {
	var powers [2 * combCells]float32
	var mean float32
	for k, z := range cells {
		powers[k] = min(real(z)*real(z)+imag(z)*imag(z), powerClip)
		mean += powers[k] / combCells
	}
	copy(powers[combCells:], powers[:combCells])
	for row := range b.powerRows {
		from := powers[cellOf(rowRate(row, powerRows, powerRateStep)*float64(second)):]
		for k, p := range from[:combCells] {
			b.powerRows[row][k] = powerWeight*b.powerRows[row][k] + p - mean
		}
	}
	b.powerNoise = powerWeight*powerWeight*b.powerNoise + 1
}

// fold keeps a share of row and adds cells to it, turned.
func fold(row *[combCells]complex64, keep float32, cells *[combCells]complex64, turn complex128) {
	cos, sin := float32(real(turn)), float32(imag(turn))
	for k, z := range cells {
		row[k] = complex(keep*real(row[k])+(real(z)*cos-imag(z)*sin), keep*imag(row[k])+(real(z)*sin+imag(z)*cos))
	}
}

func rowRate(row, rows int, step float64) float64 { return float64(row-rows/2) * step }

func cellOf(tS float64) int { return wrapCell(int(math.Round(tS * combCells))) }

func wrapCell(cell int) int { return (cell%combCells + combCells) % combCells }
