package sim

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestFadingIsRayleighWithItsSpread(t *testing.T) {
	t.Parallel()
	const stepS, steps = 0.1, 100_000
	for _, fading := range []Fading{GoodPath(), PoorPath()} {
		rays := generate(t, Signal{Path: Path{Fading: fading}}, 0).air.rays
		near(t, "the second ray's delay", rays[1].delayS-rays[0].delayS, fading.DelayS, 1e-12)
		var power, change, deep float64
		var last complex128
		for i := range steps {
			atS := float64(i) * stepS / fading.SpreadHz
			z := rays[0].gain(atS) + rays[1].gain(atS)
			power, change, last = power+math.Pow(cmplx.Abs(z), 2), change+math.Pow(cmplx.Abs(z-last), 2), z
			if cmplx.Abs(z) < math.Sqrt(0.1) {
				deep++
			}
		}
		near(t, "the mean power", power/steps, 1, 0.04)
		near(t, "the share of time 10 dB down", deep/steps, 1-math.Exp(-0.1), 0.01)
		// A Gaussian spectrum of deviation σ has the correlation exp(-2(πσt)²).
		sigma := math.Sqrt(-math.Log(1-change/power/2)/2) / (math.Pi * stepS)
		near(t, "the spread over the one asked for", 2*sigma, 1, 0.05)
	}
}

func TestDropoutsAndDeepFadesTakeTheStationAway(t *testing.T) {
	t.Parallel()
	k := generate(t, Signal{SNRDB: noNoise, IQ: true, Bare: true, Path: Path{Deep: DeepFade{DepthDB: 30, PeriodS: 8}}, Dropouts: []Span{{StartS: 9, LengthS: 2}}}, 12)
	low, high := math.Inf(1), 0.0
	for atS := 0.0; atS < 8; atS += 0.1 {
		carrier := cmplx.Abs(k.line(atS, atS+0.1, 0))
		low, high = min(low, carrier), max(high, carrier)
	}
	near(t, "the fade's depth", 2*decibels(high/low), 30, 0.5)
	near(t, "the power in a dropout", k.power(9.1, 10.9), 0, 0)
}
