package sim

import (
	"math"
	"sync"
)

// random is the SplitMix64 generator. It is a counter, so the stream for any
// seed and purpose can begin anywhere at no cost.
type random uint64

// The purposes for which numbers are drawn. Each has its own stream, so adding
// one impairment leaves the others as they were.
const (
	forNoise = iota
	forCrashes
	forWander
	forFading
	forVoice
	forPhases
	forReceiver
	forArrivals
)

// newRandom returns the stream that the keys name.
func newRandom(keys ...uint64) random {
	var r random
	for _, key := range keys {
		r += random(key)
		r = random(r.next())
	}
	return r
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// unit returns a uniform number strictly between 0 and 1.
func (r *random) unit() float64 { return (float64(r.next()>>12) + 0.5) / (1 << 52) }

func (r *random) between(low, high float64) float64 { return low + (high-low)*r.unit() }

func (r *random) exponential() float64 { return -math.Log(r.unit()) }

func (r *random) normal() float64 { return normalQuantile(r.unit()) }

func normalQuantile(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) }

// Bulk noise comes from a table of the normal distribution's quantiles, which
// is several times faster than a ziggurat. The two outer cells are drawn
// exactly, so the tails are whole.
const (
	quantileBits = 12
	quantiles    = 1 << quantileBits
	drawsPerWord = 64 / quantileBits
)

var quantileTable = sync.OnceValue(func() *[quantiles]float32 {
	var table [quantiles]float32
	for i := range table {
		table[i] = float32(normalQuantile((float64(i) + 0.5) / quantiles))
	}
	return &table
})

// addNoise adds white Gaussian noise of standard deviation sigma.
func (r *random) addNoise(dst []float32, sigma float32) {
	table := quantileTable()
	for len(dst) > 0 {
		word, n := r.next(), min(drawsPerWord, len(dst))
		for i := range dst[:n] {
			cell := word % quantiles
			word >>= quantileBits
			value := table[cell]
			if cell-1 >= quantiles-2 {
				value = float32(normalQuantile((float64(cell) + r.unit()) / quantiles))
			}
			dst[i] += sigma * value
		}
		dst = dst[n:]
	}
}
