package front

import (
	"math"
	"math/cmplx"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
)

const (
	// The spike is the median of the last six seconds' looks at it. A mean would
	// take in a marker, when the crystal's error puts that on the spike.
	lookSlices = 23
	spikeLooks = 25

	// inseparableHz is how near the spike a carrier is lost if the spike is removed.
	inseparableHz = 1
)

// spike measures and removes the receiver's DC, which after tuning is a
// whistle as far from 0 Hz as the carrier is from the centre of the band.
type spike struct {
	hz           float64
	turn, phasor complex128
	level        complex128

	look   complex128
	slices int
	looks  measure.History[complex128]
}

func newSpike() spike { return spike{phasor: 1, looks: measure.NewHistory[complex128](spikeLooks)} }

// tune says how far the tuner now is from the centre of the band.
func (s *spike) tune(tunedHz float64) { s.hz, s.turn = -tunedHz, dsp.Phasor(-tunedHz/RateHz) }

func (s *spike) forget() {
	s.level, s.look, s.slices = 0, 0, 0
	s.looks.Reset()
}

func (s *spike) underCarrier() bool { return math.Abs(s.hz) < inseparableHz }

// remove works in place on one slice. It returns the mean of what it had to
// leave in, because the carrier is there too.
func (s *spike) remove(slice []complex64) (left complex128) {
	if math.Abs(s.hz) > RateHz/2 {
		return 0
	}
	level, phasor, look := s.level, s.phasor, s.look
	if s.underCarrier() {
		level, left = 0, level*phasor
	}
	for i, z := range slice {
		look += complex128(z) * cmplx.Conj(phasor)
		slice[i] = z - complex64(level*phasor)
		phasor *= s.turn
	}
	s.phasor, s.look = direction(phasor, 1), look
	if s.slices++; s.slices == lookSlices {
		s.endLook()
	}
	return left
}

func (s *spike) endLook() {
	s.looks.Add(s.look / (lookSlices * sliceSamples))
	s.look, s.slices = 0, 0
	var re, im [spikeLooks]float64
	n := s.looks.Len()
	for i := range n {
		re[i], im[i] = real(*s.looks.At(i)), imag(*s.looks.At(i))
	}
	s.level = complex(measure.Median(re[:n]), measure.Median(im[:n]))
}
