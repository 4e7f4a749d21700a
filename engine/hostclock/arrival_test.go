package hostclock

import (
	"math"
	"math/rand/v2"
	"testing"
)

const blockS = 0.02

// feed gives the fit each block of one second. No block overtakes another.
func feed(f *arrivalFit, second int, lastS *float64, lagS func(streamS float64) float64) {
	for i := 1.0; i <= 1/blockS; i++ {
		streamS := float64(second) + i*blockS
		*lastS = max(*lastS, streamS+lagS(streamS))
		f.add(streamS, nanoseconds(*lastS))
	}
}

func TestTheFitFindsTheEarliestArrivalsWithinItsBound(t *testing.T) {
	for name, c := range map[string]struct {
		lateS func(r *rand.Rand, streamS float64) float64
		rmsS  float64
	}{
		"USB":      {func(r *rand.Rand, _ float64) float64 { return 200e-6 * r.ExpFloat64() }, 5e-6},
		"internet": {func(r *rand.Rand, _ float64) float64 { return 0.02 * r.ExpFloat64() }, 200e-6},
		"stalls of 3 s": {func(r *rand.Rand, streamS float64) float64 {
			return 200e-6*r.ExpFloat64() + max(3-math.Mod(streamS, 23), 0)
		}, 5e-6},
	} {
		t.Run(name, func(t *testing.T) {
			const slope, seconds = -130e-6, 3000
			r, f := rand.New(rand.NewPCG(1, 1)), newArrivalFit()
			var lastS, squares, bounds, held, count float64
			for second := range seconds {
				feed(&f, second, &lastS, func(streamS float64) float64 { return 7 + slope*streamS + c.lateS(r, streamS) })
				monoNs, errorS, ok := f.hostTime(float64(second))
				if second < 30 {
					continue
				}
				missS := math.Abs(float64(monoNs)/1e9 - 7 - float64(second)*(1+slope))
				if ok && missS <= errorS {
					held++
				}
				squares, bounds, count = squares+missS*missS, bounds+min(errorS, 0.01), count+1
			}
			rmsS := math.Sqrt(squares / count)
			t.Logf("RMS %.2f µs, mean bound %.2f µs, held %.1f%%", rmsS*1e6, bounds/count*1e6, 100*held/count)
			if rmsS > c.rmsS || held/count < 0.99 {
				t.Errorf("want at most %.0f µs, and 99%%", c.rmsS*1e6)
			}
		})
	}
}

func TestTheFitFollowsASlewOfTheHostClock(t *testing.T) {
	for _, rate := range []float64{500e-6, -500e-6} {
		r, f := rand.New(rand.NewPCG(2, 2)), newArrivalFit()
		slewedS := func(streamS float64) float64 { return rate * min(max(streamS-200, 0), 10) }
		var lastS float64
		for second := range 400 {
			feed(&f, second, &lastS, func(streamS float64) float64 { return 1 + slewedS(streamS) + 200e-6*r.ExpFloat64() })
			streamS := float64(second)
			monoNs, boundS, ok := f.hostTime(streamS)
			if second >= 210+shortestSpan {
				boundS = 50e-6
			}
			if missS := seconds(monoNs) - 1 - streamS - slewedS(streamS); second >= 215 && (!ok || math.Abs(missS) > boundS) {
				t.Fatalf("slew %v: %.0f µs off at %d s, though it ended at 210 s", rate, missS*1e6, second)
			}
		}
	}
}

func TestSamplesThatDoNotComeInRealTimeGiveNoFit(t *testing.T) {
	for _, speed := range []float64{1000, 4, 1.01, 0.99} {
		f := newArrivalFit()
		var lastS float64
		for second := range 200 {
			feed(&f, second, &lastS, func(streamS float64) float64 { return streamS/speed - streamS })
			if _, _, ok := f.hostTime(float64(second)); ok {
				t.Fatalf("a fit at %v times real time", speed)
			}
		}
	}
}

func BenchmarkArrival(b *testing.B) {
	f, streamS := newArrivalFit(), 0.0
	for b.Loop() {
		streamS += blockS
		f.add(streamS, int64(streamS*1e9))
	}
}
