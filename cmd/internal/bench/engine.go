package main

import (
	"math"
	"math/cmplx"
	"runtime"

	"tickscope/engine"
	"tickscope/engine/dsp"
	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

const (
	maxAliasDB = -60

	// maxAllocations allows for what is done once a minute, and not for each block.
	maxAllocations = 0.01
)

// engine measures, in this process, what cannot be seen from outside the binary.
func (b *bench) engine() error {
	allocations, err := allocationsPerBlock()
	if err != nil {
		return err
	}
	b.atMost("Allocations in the engine for each block", "%.2f", allocations, maxAllocations)
	aliasDB, err := worstAliasDB(dongle())
	if err != nil {
		return err
	}
	b.atMost("Worst alias within ±3.2 kHz, from 2.048 MS/s", "%.0f dB", aliasDB, maxAliasDB)
	return nil
}

// allocationsPerBlock counts over the second five minutes of a live dongle's stream.
func allocationsPerBlock() (float64, error) {
	signal := dongle()
	signal.RateHz, signal.OffsetHz = 240000, 28125
	generator, err := sim.NewGenerator(signal)
	if err != nil {
		return 0, err
	}
	e, err := engine.New(engine.DefaultConfig())
	if err != nil {
		return 0, err
	}
	if err := e.Start(generator.Format(), ""); err != nil {
		return 0, err
	}
	blocks := int(300 * signal.RateHz / blockFrames)
	var block sample.Block
	var before, after runtime.MemStats
	var allocations uint64
	for n := range 2 * blocks {
		generator.Next(&block, blockFrames)
		runtime.ReadMemStats(&before)
		e.Samples(block)
		e.Events()
		runtime.ReadMemStats(&after)
		if n >= blocks {
			allocations += after.Mallocs - before.Mallocs
		}
	}
	return float64(allocations) / float64(blocks), nil
}

// worstAliasDB sweeps a tone over all of the input that could fold into the
// pass band, and returns the most that comes out.
func worstAliasDB(signal sim.Signal) (float64, error) {
	const edgeHz = dsp.PassBand * front.RateHz
	converter, err := dsp.NewDownconverter(signal.RateHz, front.RateHz, signal.OffsetHz)
	if err != nil {
		return 0, err
	}
	worst, pairs := 0.0, make([]float32, 2*int(signal.RateHz/100))
	for hz := front.RateHz - edgeHz; hz < signal.RateHz-front.RateHz/2; hz += edgeHz / 4 {
		for n := range len(pairs) / 2 {
			z := dsp.Phasor((signal.OffsetHz + hz) * float64(n) / signal.RateHz)
			pairs[2*n], pairs[2*n+1] = float32(real(z)), float32(imag(z))
		}
		converter.Reset()
		out := converter.F32(nil, pairs)
		worst = max(worst, cmplx.Abs(complex128(out[len(out)-1])))
	}
	return 20 * math.Log10(worst), nil
}
