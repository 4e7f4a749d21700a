package sim

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// crowd is the strong broadcasters that share the dongle's band: noise from
// 0.42 to 0.2 of the rate below the centre. It lies far from the station, and
// does harm only when the converter clips and spreads it over the band.
type crowd struct {
	sigma float32 // of each value
	frame int
}

// crowdLoops are two loops of that noise, each with a deviation of 1/√2 in I
// and in Q. Their lengths share no factor, so their sum takes hours to repeat.
var crowdLoops = sync.OnceValue(func() (loops [2][]complex64) {
	const lowPlace, highPlace = 0.58, 0.8
	r := newRandom(forReceiver)
	for i, length := range [...]int{32768, 28125} {
		bins := make([]complex128, length)
		band := bins[int(lowPlace*float64(length)):int(highPlace*float64(length))]
		for k := range band {
			band[k] = scaled(turn(r.unit()), 1/math.Sqrt(float64(len(band))))
		}
		for _, z := range fourier.NewCmplxFFT(length).Sequence(nil, bins) {
			loops[i] = append(loops[i], complex64(z))
		}
	}
	return loops
})

func (c *crowd) add(values []float32) {
	for _, loop := range crowdLoops() {
		at := c.frame % len(loop)
		for i := 0; i < len(values); i += 2 {
			values[i] += c.sigma * real(loop[at])
			values[i+1] += c.sigma * imag(loop[at])
			if at++; at == len(loop) {
				at = 0
			}
		}
	}
	c.frame += len(values) / 2
}
