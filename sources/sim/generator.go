package sim

import (
	"math"
	"slices"

	"tickscope/engine/sample"
)

const (
	// stepS is how much is made at a time, whatever the caller asks for. That
	// is what makes the samples independent of the block size.
	stepS = 0.02

	// airRateHz is the least rate at which the air is worked out before straight
	// lines fill in a faster stream. Their images of a tick are 72 dB down.
	airRateHz = 64000

	snrBandHz = 3000
)

// Generator makes the samples of a Signal. The same Signal always gives the
// same samples. One goroutine owns a Generator.
type Generator struct {
	signal    Signal
	calendar  calendar
	crystal   crystal
	air       air
	whistles  []whistle
	lightning *lightning // nil without crashes
	noise     random
	sigma     float64 // of the noise in each value, against full scale
	tick      float64 // the tick's amplitude, against full scale
	channels  int

	coarse, fine []complex128 // one step, at the air's rate and at the stream's
	values       []float32    // the step as it goes out
	held         int64        // the index of that step
	delivered    int64        // frames
	losses       losses
}

// NewGenerator returns a Generator, or says which setting is out of range.
func NewGenerator(signal Signal) (*Generator, error) {
	g := &Generator{signal: signal.withDefaults(), channels: 1, held: -1}
	s := &g.signal
	if err := s.validate(); err != nil {
		return nil, err
	}
	if s.IQ {
		g.channels = 2
	}
	fill := max(1, int(s.RateHz/airRateHz))
	intervals := int(s.RateHz * stepS / float64(fill))
	g.coarse, g.fine = make([]complex128, intervals+1), make([]complex128, intervals*fill)
	g.values = make([]float32, len(g.fine)*g.channels)

	g.calendar, g.crystal, g.losses = newCalendar(s), newCrystal(s), losses{s.Losses, s.RateHz}
	g.air, g.whistles = newAir(s, &g.calendar, len(g.coarse)), newWhistles(s)

	// A tick of amplitude 1 has power 1/2, and each value's noise spreads over half the rate.
	sigmaAt0DB := math.Sqrt(0.5 * s.RateHz / 2 / snrBandHz)
	sigma := sigmaAt0DB * amplitude(-s.SNRDB)
	g.tick = amplitude(s.LevelDB) / g.peak(sigma)
	g.sigma, g.noise = sigma*g.tick, newRandom(s.Seed, forNoise)
	g.lightning = newLightning(s, s.RateHz*float64(g.channels), sigmaAt0DB*g.tick)
	return g, nil
}

// peak returns a level, against the tick, that only crashes are likely to pass.
func (g *Generator) peak(sigma float64) float64 {
	const (
		noiseCrest  = 5
		fadingCrest = 2.5
	)
	s := &g.signal
	sent := 1 + amplitude(codeDB+s.CodeBoostDB) + s.Harmonic + s.ToneHarmonic
	if s.IQ {
		sent++
	}
	peak := noiseCrest*sigma + s.DCSpike
	for _, r := range g.air.rays {
		if r.scatter != nil {
			r.level *= fadingCrest
		}
		peak += sent * magnitude(r.level)
	}
	for _, w := range g.whistles {
		peak += w.amplitude
	}
	return max(peak, 1)
}

// Format returns what the samples are.
func (g *Generator) Format() sample.Format {
	s := &g.signal
	if !s.IQ {
		return sample.Format{RateHz: s.RateHz}
	}
	return sample.Format{RateHz: s.RateHz, IQ: true, CenterHz: s.StationHz - s.OffsetHz, StationHz: s.StationHz}
}

// Next replaces the block's samples with the next frames, reusing its memory.
func (g *Generator) Next(block *sample.Block, frames int) {
	block.CU8, block.F32 = block.CU8[:0], block.F32[:0]
	for size := int64(len(g.fine)); frames > 0; {
		lost, unbroken := g.losses.at(g.delivered)
		frame := g.delivered + lost
		if index := frame / size; index != g.held {
			g.make(index)
		}
		first := frame % size
		n := min(int64(frames), size-first, unbroken)
		values := g.values[int(first)*g.channels : int(first+n)*g.channels]
		if g.signal.CU8 {
			block.CU8 = appendCU8(block.CU8, values)
		} else {
			block.F32 = append(block.F32, values...)
		}
		g.delivered, frames = g.delivered+n, frames-int(n)
	}
}

// make works out the values of one step.
func (g *Generator) make(index int64) {
	s, size := &g.signal, int64(len(g.fine))
	at := step{clockS: float64(index*size) / s.RateHz, clockEndS: float64((index+1)*size) / s.RateHz}
	at.trueS, at.trueEndS = g.crystal.trueS(at.clockS), g.crystal.trueS(at.clockEndS)
	g.air.receive(g.coarse, at)
	baseband := interpolate(g.fine, g.coarse)
	for _, w := range g.whistles {
		w.add(baseband, at)
	}
	if s.IQ {
		g.mix(baseband, at)
	} else {
		g.listen(baseband)
	}
	if g.lightning != nil {
		g.lightning.add(g.values)
	}
	g.noise.addNoise(g.values, float32(g.sigma))
	g.held = index
}

// interpolate returns the points from the first of coarse up to its last, left
// out, at the rate of fine. It uses fine's memory unless the rates are equal.
func interpolate(fine, coarse []complex128) []complex128 {
	fill := len(fine) / (len(coarse) - 1)
	if fill == 1 {
		return coarse[:len(fine)]
	}
	for i, z := range coarse[:len(coarse)-1] {
		slope := scaled(coarse[i+1]-z, 1/float64(fill))
		for j := range fill {
			fine[i*fill+j] = z
			z += slope
		}
	}
	return fine
}

func (g *Generator) listen(baseband []complex128) {
	level := g.tick
	if g.signal.Invert {
		level = -level
	}
	for i, z := range baseband {
		g.values[i] = float32(level * real(z))
	}
}

// mix moves the carrier to its place in the band. A fast crystal tunes high,
// so the carrier falls behind by the station's frequency times the time gained.
func (g *Generator) mix(baseband []complex128, at step) {
	s := &g.signal
	cycles := s.OffsetHz*at.clockS - s.StationHz*g.crystal.gainedS(at.trueS)
	endCycles := s.OffsetHz*at.clockEndS - s.StationHz*g.crystal.gainedS(at.trueEndS)
	oscillator, step := scaled(turn(cycles), g.tick), turn((endCycles-cycles)/float64(len(baseband)))
	dc := s.DCSpike * g.tick / math.Sqrt2
	for i, z := range baseband {
		z *= oscillator
		oscillator *= step
		g.values[2*i], g.values[2*i+1] = float32(real(z)+dc), float32(imag(z)+dc)
	}
}

// appendCU8 rounds values to eight bits, clipping at full scale.
func appendCU8(dst []byte, values []float32) []byte {
	first := len(dst)
	dst = slices.Grow(dst, len(values))[:first+len(values)]
	for i, v := range values {
		level := 128 + 127.5*v
		if level < 0 {
			level = 0
		} else if level > 255 {
			level = 255
		}
		dst[first+i] = byte(level)
	}
	return dst
}
