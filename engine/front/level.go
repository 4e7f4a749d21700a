package front

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
	"tickscope/engine/sample"
)

const (
	// Of a faster stream the meter looks at one run in several, which keeps it
	// far cheaper than the filters. Runs come every 0.5 ms, so a crash is seen.
	meteredRateHz = 128000
	runFrames     = 61

	// clipLevel is the top of 8-bit samples, the lowest full scale of any format.
	clipLevel = 127.0 / 128

	peakHoldReadings = 10 * readingsPerS
	clippedReadings  = 2 * readingsPerS
)

// levelMeter measures the raw samples, and keeps the latest readings.
type levelMeter struct {
	channels    int
	run, period int // in values: the first run of each period is measured
	at          int // within the period
	eightBit    bool

	tally    tally
	readings measure.History[Reading]
}

// tally is what has been seen since the last reading.
type tally struct {
	sums            [2]float64 // of each channel
	squares         float64
	peakSquare      float64
	values, clipped int
}

func newLevelMeter(format sample.Format) levelMeter {
	m := levelMeter{channels: 1, readings: measure.NewHistory[Reading](peakHoldReadings)}
	if format.IQ {
		m.channels = 2
	}
	m.run = runFrames * m.channels
	m.period = m.run * int(math.Ceil(format.RateHz/meteredRateHz))
	return m
}

func (m *levelMeter) take(block sample.Block) {
	m.eightBit = len(block.CU8) > 0
	values := len(block.CU8) + len(block.F32)
	for start := -m.at; start < values; start += m.period {
		from, to := max(start, 0), min(start+m.run, values)
		switch {
		case from >= to:
		case m.eightBit:
			m.tally.addBytes(block.CU8[from:to])
		default:
			m.tally.add(block.F32[from:to], m.channels)
		}
	}
	m.at = (m.at + values) % m.period
}

// addBytes takes I, Q pairs. Twice a byte, less 255, is a sample whose full scale is 255.
func (t *tally) addBytes(pairs []byte) {
	var sumI, sumQ, squares, peak, clipped int32
	for k := 0; k+1 < len(pairs); k += 2 {
		i, q := 2*int32(pairs[k])-255, 2*int32(pairs[k+1])-255
		sumI, sumQ, squares, peak = sumI+i, sumQ+q, squares+i*i+q*q, max(peak, i*i, q*q)
		clipped += (i*i+(1<<16-255*255))>>16 + (q*q+(1<<16-255*255))>>16 // 1 at either rail, without a branch
	}
	const scale = 1.0 / 256 // not 255, so that the sums are exact and the same for any blocks
	t.sums[0], t.sums[1] = t.sums[0]+scale*float64(sumI), t.sums[1]+scale*float64(sumQ)
	t.squares, t.peakSquare = t.squares+scale*scale*float64(squares), max(t.peakSquare, float64(peak)/(255*255))
	t.values, t.clipped = t.values+len(pairs), t.clipped+int(clipped)
}

func (t *tally) add(values []float32, channels int) {
	sum, other, squares, peakSquare := t.sums[0], t.sums[1], t.squares, t.peakSquare
	for _, value := range values {
		x := float64(dsp.Tame(value))
		square := x * x
		sum, squares = sum+x, squares+square
		if square > peakSquare {
			peakSquare = square
		}
		if square >= clipLevel*clipLevel {
			t.clipped++
		}
		if channels == 2 {
			sum, other = other, sum
		}
	}
	t.sums, t.squares, t.peakSquare = [2]float64{sum, other}, squares, peakSquare
	t.values += len(values)
}

// read ends a reading and returns it, for the path to complete.
func (m *levelMeter) read(endS float64) *Reading {
	t, n := m.tally, float64(m.tally.values)
	dc := (t.sums[0]*t.sums[0] + t.sums[1]*t.sums[1]) * float64(m.channels) / (n * n)
	reading := Reading{EndS: endS, Peak: math.Sqrt(t.peakSquare), RMS: math.Sqrt(max(0, t.squares/n-dc))}
	if t.peakSquare <= 1 { // floats that pass full scale were not held at it
		reading.Clipped = float64(t.clipped) / n
	}
	m.tally = tally{}
	m.readings.Add(reading)
	return m.readings.Back(0)
}

func (m *levelMeter) latest() (Reading, bool) {
	if m.readings.Len() == 0 {
		return Reading{}, false
	}
	return *m.readings.Back(0), true
}

func (m *levelMeter) describe(status *Status) {
	status.EightBit = m.eightBit
	latest, ok := m.latest()
	if !ok {
		return
	}
	var hold, clipped float64
	recent := min(m.readings.Len(), clippedReadings)
	for i := range m.readings.Len() {
		hold = max(hold, m.readings.Back(i).Peak)
		if i < recent {
			clipped += m.readings.Back(i).Clipped
		}
	}
	status.LevelDBFS, status.PeakDBFS = decibels(latest.RMS*latest.RMS), decibels(latest.Peak*latest.Peak)
	status.PeakHoldDBFS, status.Clipped = decibels(hold*hold), measure.Of(clipped/float64(recent))
}
