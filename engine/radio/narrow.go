package radio

import (
	"math"

	"tickscope/engine/dsp"
)

const (
	binSamples = 10 * samplesAMs
	binS       = float64(binSamples) / rateHz

	// narrowBins is 21 minutes. A weak station takes minutes to find, and its
	// markers and time code are then read from the start.
	narrowBins = 1 << 17
	narrowS    = narrowBins * binS

	blockBins = 5 // 50 ms, whose nulls fall on the harmonics of 60 Hz mains
	blockS    = blockBins * binS
)

// narrow is the amplitude and phase of one tone every 10 ms. The tone is a
// multiple of 100 Hz, so every bin starts at the same phase.
type narrow struct {
	sin, cos [binSamples]float32
	delayS   float64
	bins     []complex64
	count    int64
}

func newNarrow(hz float64, filter dsp.Filter) narrow {
	n := narrow{delayS: filter.Delay(hz/rateHz) / rateHz, bins: make([]complex64, narrowBins)}
	clear(n.bins) // makes it resident now, so that memory does not creep up as it fills
	gain := math.Sqrt(power(filter.Response(hz / rateHz)))
	for k := range binSamples {
		turn := scale(dsp.Phasor(hz*seconds(int64(k))), 2/(binSamples*gain))
		n.sin[k], n.cos[k] = float32(imag(turn)), float32(real(turn))
	}
	return n
}

func (n *narrow) add(samples []float32) {
	for ; len(samples) >= binSamples; samples = samples[binSamples:] {
		var re, im float32
		for k, x := range (*[binSamples]float32)(samples) {
			re, im = re+x*n.sin[k], im+x*n.cos[k]
		}
		n.bins[n.count%narrowBins] = complex(re, im)
		n.count++
	}
}

// read fills out with the bins from stream time fromS on. It returns the time
// of the first, and whether all have arrived.
func (n *narrow) read(out []complex128, fromS float64) (firstS float64, whole bool) {
	first := int64(math.Round((fromS + n.delayS) / binS))
	for i := range out {
		out[i] = 0
		if bin := first + int64(i); bin < n.count && bin >= max(0, n.count-narrowBins) {
			out[i] = complex128(n.bins[bin%narrowBins])
		}
	}
	return float64(first) * binS, first+int64(len(out)) <= n.count
}

// blocks fills out with the tone's means over 50 ms each, from stream time fromS
// on, for a receiver that shifts it by shiftHz. It reports whether all have arrived.
func (n *narrow) blocks(out []complex128, fromS, shiftHz float64) bool {
	var buffer [markerBlocks * blockBins]complex128
	bins := buffer[:len(out)*blockBins]
	firstS, whole := n.read(bins, fromS)
	turn, step := scale(dsp.Phasor(-shiftHz*(firstS-fromS)), 1.0/blockBins), dsp.Phasor(-shiftHz*binS)
	clear(out)
	for i, z := range bins {
		out[i/blockBins] += z * turn
		turn *= step
	}
	return whole
}

func mean(blocks []complex128) complex128 {
	var sum complex128
	for _, z := range blocks {
		sum += z
	}
	return scale(sum, 1/float64(len(blocks)))
}

// scatter returns the summed power of blocks about their mean.
func scatter(blocks []complex128) float64 {
	var sum float64
	middle := mean(blocks)
	for _, z := range blocks {
		sum += power(z - middle)
	}
	return sum
}
