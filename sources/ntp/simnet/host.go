package simnet

import (
	"math/rand/v2"
	"time"

	"tickscope/engine/measure"
)

// Host is a Clock for simulations of NTP alone: a computer whose crystal wanders
// and whose clock may be stepped.
type Host struct {
	Start     time.Time // UTC
	OffsetS   float64   // true minus host, at the start
	PPM       float64   // at the start; positive is fast
	WanderPPB float64   // the RMS change of the rate in each second
	Seed      uint64
	Steps     []Step

	LeapS       float64 // when a second is inserted, in true seconds since the start; 0 for never
	IgnoresLeap bool    // the host counts on through it

	random  *rand.Rand
	walkPPB float64
	walkedS []float64 // what wander has added to the clock by each second
}

// Step is someone setting the wall clock. A sleep looks the same.
type Step struct{ AtS, SizeS float64 }

// UTC implements Clock.
func (h *Host) UTC(trueS float64) (unixNs int64, leap uint8) {
	unixNs = h.Start.UnixNano() + nanoseconds(trueS)
	switch {
	case h.LeapS == 0:
		return unixNs, 0
	case trueS < h.LeapS:
		return unixNs, 1
	}
	return unixNs - 1e9, 0
}

// Host implements Clock.
func (h *Host) Host(trueS float64) measure.HostTime {
	monoNs := nanoseconds(trueS) + nanoseconds(h.PPM*1e-6*trueS+h.wanderS(trueS))
	wallNs := h.Start.UnixNano() - nanoseconds(h.OffsetS) + monoNs
	for _, step := range h.Steps {
		if trueS >= step.AtS {
			wallNs += nanoseconds(step.SizeS)
		}
	}
	if h.LeapS != 0 && trueS >= h.LeapS && !h.IgnoresLeap {
		wallNs -= 1e9
	}
	return measure.HostTime{WallNs: wallNs, MonoNs: monoNs}
}

// TrueOffsetS returns UTC minus the host's wall clock.
func (h *Host) TrueOffsetS(trueS float64) float64 {
	utcNs, _ := h.UTC(trueS)
	return float64(utcNs-h.Host(trueS).WallNs) / 1e9
}

func (h *Host) wanderS(trueS float64) float64 {
	if h.WanderPPB == 0 {
		return 0
	}
	if h.random == nil {
		h.random, h.walkedS = rand.New(rand.NewPCG(h.Seed, ^h.Seed)), []float64{0}
	}
	second := int(trueS)
	for len(h.walkedS) <= second+1 {
		h.walkPPB += h.WanderPPB * h.random.NormFloat64()
		h.walkedS = append(h.walkedS, h.walkedS[len(h.walkedS)-1]+h.walkPPB*1e-9)
	}
	return h.walkedS[second] + (trueS-float64(second))*(h.walkedS[second+1]-h.walkedS[second])
}
