package front_test

import (
	"math"
	"testing"
	"time"

	"tickscope/engine/dsp"
	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

// start is in a minute with a 500 Hz tone, a quarter of a second before a tick.
var start = time.Date(2027, 4, 11, 9, 34, 10, 750e6, time.UTC)

// bench runs a signal through a front end and keeps what comes out.
type bench struct {
	t         testing.TB
	generator *sim.Generator
	format    sample.Format
	*front.Front

	alter func(block *sample.Block, atS float64) // if set, changes each block first
	heard func() bool                            // if set, stands in for the receiver

	frames   int
	i, q     []float32
	movedAtS []float64
}

// newBench makes IQ. Each change alters what the front end is told of it.
func newBench(t testing.TB, signal sim.Signal, changes ...func(*sample.Format)) *bench {
	t.Helper()
	signal.IQ = true
	return newAudioBench(t, signal, changes...)
}

func newAudioBench(t testing.TB, signal sim.Signal, changes ...func(*sample.Format)) *bench {
	t.Helper()
	if signal.Start.IsZero() {
		signal.Start = start
	}
	generator, err := sim.NewGenerator(signal)
	if err != nil {
		t.Fatal(err)
	}
	b := &bench{t: t, generator: generator, format: generator.Format()}
	for _, change := range changes {
		change(&b.format)
	}
	if b.Front, err = front.New(b.format); err != nil {
		t.Fatal(err)
	}
	return b
}

func centreUnknown(f *sample.Format)  { f.CenterHz, f.StationHz = 0, 0 }
func stationUnnamed(f *sample.Format) { f.StationHz = 0 }

func (b *bench) nowS() float64 { return float64(b.frames) / b.format.RateHz }

func (b *bench) emit(audio front.Audio) {
	if n := len(audio.I); n == 0 || n > front.RateHz/10 {
		b.t.Errorf("a run of %d samples", n)
	}
	if audio.NewCarrier {
		b.movedAtS = append(b.movedAtS, float64(len(b.i))/front.RateHz)
	}
	b.i, b.q = append(b.i, audio.I...), append(b.q, audio.Q...)
	if b.heard != nil {
		b.SetHeard(b.heard())
	}
}

func (b *bench) run(seconds float64) *bench {
	return b.runBlocks(seconds, func() int { return int(b.format.RateHz / 50) })
}

func (b *bench) runBlocks(seconds float64, size func() int) *bench {
	var block sample.Block
	for left := int(math.Round(seconds * b.format.RateHz)); left > 0; {
		frames := min(left, size())
		b.generator.Next(&block, frames)
		if b.alter != nil {
			b.alter(&block, b.nowS())
		}
		b.Process(block, b.emit)
		left, b.frames = left-frames, b.frames+frames
	}
	return b
}

func (b *bench) finish() *bench {
	b.Flush(b.emit)
	return b
}

// wantCarrier checks that the carrier is found at offsetHz.
func (b *bench) wantCarrier(offsetHz, toleranceHz float64) {
	b.t.Helper()
	if s := b.Status(); !s.CarrierFound || !s.CarrierOffsetHz.OK || math.Abs(s.CarrierOffsetHz.V-offsetHz) > toleranceHz {
		b.t.Errorf("after %.0f s: found %v at %.2f Hz, want %.2f Hz", b.nowS(), s.CarrierFound, s.CarrierOffsetHz.V, offsetHz)
	}
}

// turn advances the phase of a block of IQ at the working rate, which starts at atS.
func turn(block *sample.Block, atS float64, cycles func(tS float64) float64) {
	for i := 0; i < len(block.F32); i += 2 {
		z := complex(block.F32[i], block.F32[i+1]) * complex64(dsp.Phasor(cycles(atS+float64(i/2)/front.RateHz)))
		block.F32[i], block.F32[i+1] = real(z), imag(z)
	}
}

// shiftHz returns how far a crystal's error moves the carrier.
func shiftHz(stationHz, ppm float64) float64 { return -stationHz * ppm / (1e6 + ppm) }

// modulation returns what the signal's transmitter sent, at the working rate.
func modulation(t testing.TB, s sim.Signal, seconds float64) []float32 {
	clean := sim.Signal{Start: s.Start, Seed: s.Seed, SNRDB: math.Inf(1), ClockPPM: s.ClockPPM, WanderPPM: s.WanderPPM, Bare: s.Bare, Code: s.Code}
	return newAudioBench(t, clean).run(seconds).finish().i
}

func between(audio []float32, fromS, toS float64) []float32 {
	return audio[int(fromS*front.RateHz):int(toS*front.RateHz)]
}

func dot(a, b []float32) (sum float64) {
	for n := range a {
		sum += float64(a[n]) * float64(b[n])
	}
	return sum
}

// likeness is the correlation of two runs of audio: 1 when they differ only in level.
func likeness(a, b []float32) float64 { return dot(a, b) / math.Sqrt(dot(a, a)*dot(b, b)) }
