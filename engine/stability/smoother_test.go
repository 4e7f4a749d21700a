package stability

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"tickscope/engine/measure"
)

const hour = 3600 // rates, at one a second

// noise returns seeded Gaussian noise of deviation 1.
func noise(seed uint64) func() float64 { return rand.New(rand.NewPCG(seed, 0)).NormFloat64 }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %.2g", what, got, want, tolerance)
	}
}

// fixedAlpha is the smoothing that the adaptive one is compared with.
func fixedAlpha(smoothed, rate float64) float64 { return 0.7*smoothed + 0.3*rate }

func TestAlphaFollowsTheScatter(t *testing.T) {
	for deviation, want := range map[float64]float64{0.5: 0.3, 5: 0.2, 10: 0.1} {
		s, random := newSmoother(), noise(1)
		var alphas []float64
		for range hour {
			s.add(40 + deviation*random())
			alphas = append(alphas, s.alpha.V)
		}
		// Jitter is the lesser of two estimates, and so reads a few percent low.
		near(t, "the median α", measure.Median(alphas), want, 0.015)
	}
}

func TestAlphaIsLinearBetweenItsLimits(t *testing.T) {
	for jitter, want := range map[float64]float64{0: 0.3, 2: 0.3, 3.5: 0.25, 5: 0.2, 8: 0.1, 1e6: 0.1} {
		near(t, "α", alphaFor(measure.Of(jitter)), want, 1e-12)
	}
}

func TestJitterIsUnknownUntilFifteenRates(t *testing.T) {
	s, random := newSmoother(), noise(2)
	for n := 1; n <= 15; n++ {
		s.add(50 * random())
		if known := n == 15; s.jitterUsPerS.OK != known || (s.alpha.V == 0.3) == known {
			t.Errorf("after %d rates: jitter %v, α %v", n, s.jitterUsPerS, s.alpha.V)
		}
	}
}

func TestAlphaClimbsSmoothlyAsJitterFalls(t *testing.T) {
	s, last := newSmoother(), 0.1
	for i := range 500 {
		deviation := 10 - 8*min(max(float64(i-50)/400, 0), 1)
		s.add(deviation * math.Sqrt2 * math.Sin(2*float64(i)))
		if i >= 50 {
			near(t, "the change of α", s.alpha.V-last, 0.002, 0.007)
			last = s.alpha.V
		}
	}
	near(t, "α at the end", last, 0.3, 0.003)
}

func TestAStepOrARampIsTrackedAtFullSpeed(t *testing.T) {
	for name, c := range map[string]struct {
		truth     func(i float64) float64
		lagUsPerS float64
	}{
		"step":       {func(float64) float64 { return 10 }, 0.7},
		"slow ramp":  {func(i float64) float64 { return 0.1 * i }, 1},
		"steep ramp": {func(i float64) float64 { return i }, 3},
	} {
		t.Run(name, func(t *testing.T) {
			s, random := newSmoother(), noise(3)
			for range 100 {
				s.add(0.5 * random())
			}
			for i := range 100 {
				s.add(c.truth(float64(i)) + 0.5*random())
				near(t, "α", s.alpha.V, 0.3, 0)
				if i >= 20 {
					near(t, "the smoothed rate", s.smoothedUsPerS.V, c.truth(float64(i)), c.lagUsPerS)
				}
			}
		})
	}
}

func TestSpikesOnAnOscillationAreReplaced(t *testing.T) {
	s, random := newSmoother(), noise(4)
	for i := range 1000 {
		rate, spike := 11*math.Sin(2*float64(i))+random(), i%25 == 24
		if spike {
			rate += 300
		}
		if got := s.add(rate); (got == replaced) != spike && i >= spikeMemory {
			t.Errorf("rate %d, %.1f µs/s: verdict %d", i, rate, got)
		}
		if i >= jitterMemory {
			near(t, "α", s.alpha.V, 0.125, 0.025+1e-12)
			near(t, "the smoothed rate", s.smoothedUsPerS.V, 0, 4)
		}
	}
}

func TestAQuietHostStaysInNano(t *testing.T) {
	const truth = 25
	s, random := newSmoother(), noise(5)
	s.add(0) // a start far from the truth
	fixed, fixedAt, adaptiveAt := 0.0, 0, 0
	for i := 1; i < 10*hour; i++ {
		rate := truth + 0.8*random()
		s.add(rate)
		if fixed = fixedAlpha(fixed, rate); fixedAt == 0 && math.Abs(fixed-truth) < 1 {
			fixedAt = i
		}
		if adaptiveAt == 0 && math.Abs(s.smoothedUsPerS.V-truth) < 1 {
			adaptiveAt = i
		}
		if left := s.smoothedUsPerS.V - s.servo.frequencyUsPerS; i > 300 && (s.servo.mode != Nano || math.Abs(left) >= 3) {
			t.Fatalf("after %d s: %v with %.2f µs/s left", i, s.servo.mode, left)
		}
	}
	if adaptiveAt == 0 || adaptiveAt > fixedAt {
		t.Errorf("acquired after %d rates, and after %d with α fixed", adaptiveAt, fixedAt)
	}
}

func TestAHostWithSpikesHoldsLock(t *testing.T) {
	for _, deviation := range []float64{3, 4, 5} {
		s, random := newSmoother(), noise(6)
		for i := range hour {
			rate := -12 + deviation*random()
			if i%37 == 36 {
				rate += 200 * random()
			}
			if s.add(rate); i > 60 && s.servo.mode != Lock {
				t.Fatalf("%v µs/s: %v after %d s", deviation, s.servo.mode, i)
			}
		}
	}
}

func TestANoisyHostHoldsLockForTenHoursAndIsSmoothedMore(t *testing.T) {
	s, random := newSmoother(), noise(7)
	adaptive, fixed := []float64{0}, []float64{0}
	for i := range 10*hour + 60 {
		rate := 10.33 * random()
		if s.add(rate); i >= 60 && s.servo.mode != Lock {
			t.Fatalf("%v after %d s", s.servo.mode, i)
		}
		adaptive, fixed = append(adaptive, s.smoothedUsPerS.V), append(fixed, fixedAlpha(fixed[i], rate))
	}
	ratio := stat.StdDev(adaptive, nil) / stat.StdDev(fixed, nil)
	if t.Logf("scatter against a fixed α: %.2f", ratio); ratio > 0.65 {
		t.Error("that is more than 0.65")
	}
}

func TestTheSpikeLimitWidensWithTheMode(t *testing.T) {
	for mode, k := range map[Mode]float64{Acquire: 4, Production: 5, Lock: 6, Nano: 8} {
		for _, mad := range []float64{0, 3} {
			for excess, want := range map[float64]verdict{-0.01: passed, 0.01: replaced} {
				s := newSmoother()
				for i := range spikeMemory {
					s.spikeFilter.rates.Add(7 + mad*float64(i%2*2-1))
				}
				s.servo.mode = mode
				if got := s.add(7 + k*max(mad, 0.5) + excess); got != want || want == replaced && s.smoothedUsPerS.V != 7 {
					t.Errorf("%v, MAD %v, %+v past the limit: verdict %d, rate %v", mode, mad, excess, got, s.smoothedUsPerS.V)
				}
			}
		}
	}
}

func TestTheFifthSpikeInARowIsReal(t *testing.T) {
	for name, c := range map[string]struct {
		rates []float64
		want  []verdict
	}{
		"a step":       {[]float64{50, 50, 50, 50, 50, 50, 0}, []verdict{replaced, replaced, replaced, replaced, stepped, passed, replaced}},
		"more scatter": {[]float64{50, -50, 50, -50, 50, -50}, []verdict{replaced, replaced, replaced, replaced, passed, passed}},
		"a broken run": {[]float64{50, 50, 50, 50, 0, 50}, []verdict{replaced, replaced, replaced, replaced, passed, replaced}},
	} {
		f := newSpikeFilter()
		for range spikeMemory {
			f.filter(0, 4)
		}
		for i, rate := range c.rates {
			if got, outcome := f.filter(rate, 4); outcome != c.want[i] || (got == rate) == (outcome == replaced) {
				t.Errorf("%s, rate %d: %v with verdict %d, want verdict %d", name, i, got, outcome, c.want[i])
			}
		}
	}
}

func TestModesChangeAtTheirLimits(t *testing.T) {
	var s servo
	for i, c := range []struct {
		times int
		left  float64
		want  Mode
	}{
		{9, 5, Acquire}, {1, 4.9, Production}, {9, 20, Production}, {1, 20.1, Acquire},
		{4, 4.9, Production}, {1, 4.9, Lock}, {4, 99, Lock}, {1, 99, Production},
		{99, 0.5, Lock}, {29, 5, Lock}, {1, 5, Production}, // the count stops at 30
		{5, 1, Lock}, {14, 0.4, Lock}, {1, 0.5, Lock}, {14, 0.4, Lock}, {1, 0.4, Nano},
		{4, 1.1, Nano}, {9, 1, Nano}, {4, 1.1, Nano}, {1, 1.1, Lock},
	} {
		for range c.times {
			s.changeMode(c.left)
		}
		if s.mode != c.want {
			t.Fatalf("row %d, %d times %v µs/s: %v, want %v", i, c.times, c.left, s.mode, c.want)
		}
	}
}

func TestGainsFallFromModeToMode(t *testing.T) {
	last := 1.0
	for mode := Acquire; mode <= Nano; mode++ {
		s := servo{mode: mode, updates: 100}
		if s.update(1); s.frequencyUsPerS <= 0 || s.frequencyUsPerS >= last {
			t.Errorf("%v takes %v of an error, after %v in the mode before", mode, s.frequencyUsPerS, last)
		}
		last = s.frequencyUsPerS
	}
}
