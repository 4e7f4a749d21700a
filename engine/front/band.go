package front

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/sample"
)

const (
	// bandRateHz passes ±8 kHz: 150 ppm of 25 MHz, and the sidebands beyond that.
	bandRateHz = 20000

	// backlogBytes bounds the memory of a wide band's first seconds.
	backlogBytes = 6 << 20
)

// band is the part of the input in which the carrier is sought: the
// neighbourhood of the one place where it should be, or else the whole input.
type band struct {
	rateHz   float64
	centerHz float64            // from the input's centre
	reachHz  float64            // either side of that, for a carrier with both its sidebands
	narrower *dsp.Downconverter // nil for the whole input

	narrowed []complex64
	pairs    []float32
}

func newBand(inRateHz float64, p plan) (band, error) {
	if len(p) != 1 || inRateHz <= 2*bandRateHz {
		return wholeBand(inRateHz), nil
	}
	narrower, err := dsp.NewDownconverter(inRateHz, bandRateHz, p[0].offsetHz)
	return band{rateHz: bandRateHz, centerHz: p[0].offsetHz, reachHz: dsp.PassBand * (bandRateHz - RateHz), narrower: narrower}, err
}

func wholeBand(rateHz float64) band { return band{rateHz: rateHz, reachHz: rateHz / 2} }

func (b *band) reaches(hz float64) bool { return math.Abs(hz-b.centerHz) <= b.reachHz }

// holdsDC reports whether the input's 0 Hz comes through to the band.
func (b *band) holdsDC() bool { return math.Abs(b.centerHz) < b.rateHz/2 }

// move is for a band that is narrower than the input.
func (b *band) move(centerHz float64) {
	b.centerHz = centerHz
	b.narrower.Retune(centerHz)
}

// take returns the band's samples that block completes, valid until the next call.
func (b *band) take(block sample.Block) sample.Block {
	if b.narrower == nil {
		return block
	}
	return b.asBlock(convert(b.narrower, b.narrowed[:0], block))
}

func (b *band) flush() sample.Block {
	if b.narrower == nil {
		return sample.Block{}
	}
	return b.asBlock(b.narrower.Flush(b.narrowed[:0]))
}

func (b *band) asBlock(narrowed []complex64) sample.Block {
	b.narrowed, b.pairs = narrowed, b.pairs[:0]
	for _, z := range narrowed {
		b.pairs = append(b.pairs, real(z), imag(z))
	}
	return sample.Block{F32: b.pairs}
}

func convert(d *dsp.Downconverter, dst []complex64, block sample.Block) []complex64 {
	return d.F32(d.CU8(dst, block.CU8), block.F32)
}

// backlog keeps the band's first samples until it is known where to tune.
type backlog struct {
	sample.Block
	steps     int
	maxValues int
	stepSize  int // in values, at most
}

func newBacklog(rateHz float64) *backlog {
	return &backlog{stepSize: 2 * (int(rateHz/stepsPerS) + 1)}
}

func (b *backlog) add(block sample.Block) {
	if b.maxValues == 0 && len(block.CU8) > 0 {
		b.maxValues = min(backlogBytes, maxWaitSteps*b.stepSize)
		b.CU8 = make([]byte, 0, b.maxValues)
	} else if b.maxValues == 0 && len(block.F32) > 0 {
		b.maxValues = min(backlogBytes/4, maxWaitSteps*b.stepSize)
		b.F32 = make([]float32, 0, b.maxValues)
	}
	b.CU8, b.F32 = append(b.CU8, block.CU8...), append(b.F32, block.F32...)
}

// full reports that another step would not fit.
func (b *backlog) full() bool { return len(b.CU8)+len(b.F32)+b.stepSize > b.maxValues }
