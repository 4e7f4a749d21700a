package radio

import (
	"math"

	"tickscope/engine/dsp"
)

const (
	blankSamples = 2 * samplesAMs

	// A static crash is told from a tick, which may be just as sudden and loud,
	// by its energy above every tone of the broadcast.
	hissOrder, hissHz = 4, 2000
	crashOverHiss     = 5    // a crash starts this far above the usual hiss
	tailOverHiss      = 2.5  // and lasts while it stays above this
	crashHissShare    = 0.1  // with at least this share of its power up there
	calmMemory        = 1000 // in runs of blankSamples

	// When most of a quarter of a second is that loud, it is a new level and no crash.
	newLevelRuns, newLevelShare = 125, 0.7
)

// blanker turns static crashes down to below the level around them.
type blanker struct {
	hissFilter   dsp.Filter
	hiss, calm   average // power between crashes: above hissHz, and in all
	inCrash      bool
	loudShare    float64
	blankedShare average
	scratch      [stepSamples]float32
}

func newBlanker() blanker { return blanker{hissFilter: dsp.HighPass(hissOrder, hissHz, rateHz)} }

// run blanks both rails where the first has a crash.
func (b *blanker) run(i, q []float32) {
	hiss := b.scratch[:copy(b.scratch[:], i)]
	b.hissFilter.Run(hiss)
	for from := 0; from+blankSamples <= len(i); from += blankSamples {
		to := from + blankSamples
		gain := b.gain(meanPower(i[from:to]), meanPower(hiss[from:to]))
		b.blankedShare.add(1-math.Floor(gain), 10*calmMemory)
		if gain == 1 {
			continue
		}
		for k := from; k < to; k++ {
			i[k] *= float32(gain)
			if len(q) > 0 {
				q[k] *= float32(gain)
			}
		}
	}
}

// gain weights a crash by the inverse of its power, as the best detector would.
func (b *blanker) gain(all, hiss float64) float64 {
	over := float64(crashOverHiss)
	if b.inCrash {
		over = tailOverHiss
	}
	loud := hiss > over*b.hiss.mean && all > 2*b.calm.mean && b.calm.weight >= 10 && b.calm.mean > 0
	if b.loudShare += (oneIf(loud) - b.loudShare) / newLevelRuns; b.loudShare > newLevelShare {
		b.hiss, b.calm, b.loudShare, loud = average{}, average{}, 0, false
	}
	if b.inCrash = loud && hiss > crashHissShare*all; b.inCrash {
		return 2 * b.calm.mean / all
	}
	b.hiss.add(hiss, calmMemory)
	b.calm.add(all, calmMemory)
	return 1
}

func meanPower(samples []float32) float64 {
	var sum float32
	for _, x := range samples {
		sum += x * x
	}
	return float64(sum) / float64(len(samples))
}
