package ntp

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const ms = 1e-3

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

func sampleAt(atS, offsetS, delayS float64) reading {
	return reading{atS: atS, offsetS: offsetS, delayS: delayS, dispersionS: 2e-6, valid: true}
}

func TestDispersionHalvesWithEachReplyAndEightMissesRestoreIt(t *testing.T) {
	var f clockFilter
	start := f.choose(0, 0).dispersionS
	for replies, wantS := range []float64{16, 8, 4, 2, 1} {
		gotS := f.choose(0, 0).dispersionS
		wantNear(t, "the dispersion", gotS, wantS, 0.07)
		if fit := gotS < maxDistanceS; fit != (replies == 4) {
			t.Errorf("after %d replies, under the threshold: %t", replies, fit)
		}
		f.add(sampleAt(0, 0, 10*ms))
	}
	for range stages {
		f.add(reading{})
	}
	if out := f.choose(0, 0); out.dispersionS != start || out.count != 0 {
		t.Errorf("eight misses leave %d samples and %g s", out.count, out.dispersionS)
	}
	wantNear(t, "a sample's dispersion after 1000 s", sampleAt(0, 0, 0).dispersionAt(1000), 15.002*ms, 1e-9)
}

func TestFilterChoosesByDelayOrByDistance(t *testing.T) {
	for byDistance, wantS := range map[bool]float64{false: 1 * ms, true: 4 * ms} {
		f := clockFilter{byDistance: byDistance}
		f.add(sampleAt(0, 1*ms, 10*ms)) // 200 s of age cost 3 ms, and 2 ms of delay only 1
		f.add(sampleAt(100, 5*ms, 30*ms))
		f.add(sampleAt(200, 4*ms, 12*ms))
		out := f.choose(200, 0)
		wantNear(t, "the offset", out.best().offsetS, wantS, 0)
		if !byDistance {
			wantNear(t, "the jitter", out.jitterS, math.Sqrt((16+9)/2.0)*ms, 1e-12)
		}
	}
}

func TestFilterCarriesASampleAlongWithTheDrift(t *testing.T) {
	const rate = 20e-6
	var f clockFilter
	for i := range stages {
		atS := 64 * float64(i)
		f.add(sampleAt(atS, rate*atS, 10*ms+atS*1e-6))
	}
	out := f.choose(500, rate)
	wantNear(t, "the offset at 500 s", out.best().offsetAt(500, rate), 10*ms, 1e-12)
	wantNear(t, "the jitter", out.jitterS, hostPrecisionS, 0)
}

func TestFilterNeverGoesBackToAnOlderSample(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, usedS := clockFilter{byDistance: rapid.Bool().Draw(t, "byDistance")}, 0.0
		for i, delay := range rapid.SliceOfN(rapid.IntRange(0, 9), 30, 30).Draw(t, "delays") {
			r := sampleAt(64*float64(i), 0, float64(delay)*ms)
			r.valid = delay > 0
			f.add(r)
			if out := f.choose(r.atS, 0); out.count > 0 {
				if out.best().atS < usedS {
					t.Fatalf("it went back from %g to %g s", usedS, out.best().atS)
				}
				usedS = out.best().atS
			}
		}
	})
}

func TestHuffPuffTakesHalfTheExcessAndForgets(t *testing.T) {
	h := newHuffPuff(2 * time.Hour)
	h.add(0, 20*ms)
	wantNear(t, "the correction", towardZero(100*ms, 220*ms-h.add(7000, 220*ms)), -100*ms, 1e-12)
	wantNear(t, "the other way's correction", towardZero(-100*ms, 200*ms), 100*ms, 0)
	wantNear(t, "the least delay after its time", h.add(8200, 230*ms), 220*ms, 0)
}

func spans(boundsMs ...float64) (candidates []candidate) {
	for pair := range slices.Chunk(boundsMs, 2) {
		candidates = append(candidates, candidate{offsetS: (pair[0] + pair[1]) / 2, distanceS: (pair[1] - pair[0]) / 2})
	}
	return candidates
}

func TestSelect(t *testing.T) {
	for name, c := range map[string]struct {
		candidates []candidate
		want       interval
		agreeing   int
	}{
		"the last is a falseticker": {spans(10, 20, 12, 22, 15, 25, 50, 60), interval{15, 20}, 3},
		"intervals are closed":      {spans(10, 20, 20, 30), interval{20, 20}, 2},
		"one alone":                 {spans(10, 20), interval{10, 20}, 1},
		"two apart":                 {candidates: spans(10, 20, 30, 40)},
		"two against two":           {candidates: spans(10, 20, 11, 21, 30, 40, 31, 41)},
	} {
		shared, majority := new(selector).intersect(c.candidates)
		if majority != (c.agreeing > 0) || majority && (shared != c.want || len(truechimers(c.candidates, shared)) != c.agreeing) {
			t.Errorf("%s: got %v, majority %t", name, shared, majority)
		}
	}
}

func TestSelectAgreesWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var candidates []candidate
		var depth [40]int
		for range rapid.IntRange(1, 9).Draw(t, "count") {
			low := rapid.IntRange(0, 19).Draw(t, "low")
			high := low + rapid.IntRange(0, 20).Draw(t, "width")
			candidates = append(candidates, spans(float64(low), float64(high))...)
			for i := low; i <= high; i++ {
				depth[i]++
			}
		}
		most := slices.Max(depth[:])
		want := interval{lowS: float64(slices.Index(depth[:], most))}
		slices.Reverse(depth[:])
		want.highS = float64(len(depth) - 1 - slices.Index(depth[:], most))
		if shared, majority := new(selector).intersect(candidates); shared != want || majority != (2*most > len(candidates)) {
			t.Fatalf("got %v and %t, want %v, which %d share", shared, majority, want, most)
		}
	})
}

func TestClusterDropsTheFarthestWhileThatHelps(t *testing.T) {
	for jitter, want := range map[float64][]float64{0.1: {10, 11, 12}, 5: {10, 11, 12, 14}, 50: {10, 11, 12, 14, 30}} {
		var candidates []candidate
		for _, offset := range []float64{10, 30, 11, 14, 12} {
			candidates = append(candidates, candidate{offsetS: offset, jitterS: jitter})
		}
		var got []float64
		for _, c := range cluster(candidates) {
			got = append(got, c.offsetS)
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("with a peer jitter of %g, %v survive, want %v", jitter, got, want)
		}
	}
}

func TestCombineWeighsByRootDistance(t *testing.T) {
	sum := combine([]candidate{{offsetS: 10 * ms, distanceS: 20 * ms}, {offsetS: 12 * ms, distanceS: 25 * ms}, {offsetS: 9 * ms, distanceS: 30 * ms}})
	wantNear(t, "the offset", sum.offsetS, 10.4*ms, 0.05*ms)
	wantNear(t, "the system peer's offset", sum.system.offsetS, 10*ms, 0)
	wantNear(t, "the jitter", sum.jitterS, 1.252*ms, 0.001*ms)
}

func TestFilterGainOfTheClassicExample(t *testing.T) {
	c, _ := New(Config{Peers: []string{"a"}})
	p := c.peers[0]
	p.replies, p.rawSumS, p.filteredS = 1, 0.724*ms, 0.192*ms
	wantNear(t, "the gain", c.peerStatus(p, 0).FilterGainDB.V, 11.5, 0.05)
}

// loop feeds a discipline one offset a poll.
type loop struct {
	discipline
	nowS float64
}

func newLoop(most time.Duration) *loop {
	return &loop{discipline: discipline{poll: newPollAdapter(64*time.Second, most)}}
}

func (l *loop) feed(lengthS float64, offsetS func(atS float64) float64) {
	for untilS := l.nowS + lengthS; l.nowS < untilS; l.nowS += l.poll.intervalS {
		l.update(l.nowS, measurement{l.nowS, offsetS(l.nowS)})
	}
}

func (l *loop) want(t *testing.T, state loopState, offsetS float64) {
	t.Helper()
	if l.state != state || math.Abs(l.clock.offsetS-offsetS) > 1e-9 {
		t.Errorf("at %g s the loop is in %s at %g s, want %s at %g s", l.nowS, l.state, l.clock.offsetS, state, offsetS)
	}
}

func steady(offsetS float64) func(float64) float64 { return func(float64) float64 { return offsetS } }

func TestDisciplineIgnoresASpikeAndStepsAfter900s(t *testing.T) {
	l := newLoop(64 * time.Second)
	l.want(t, nset, 0)
	l.feed(900, steady(1))
	l.want(t, freq, 1)
	l.feed(200, steady(1))
	l.want(t, sync, 1)
	l.feed(1, steady(1.2))
	l.want(t, spik, 1)
	l.feed(2000, steady(1))
	l.want(t, sync, 1)
	l.feed(900, steady(1.2))
	l.want(t, spik, 1)
	l.feed(1, steady(1.2))
	l.want(t, sync, 1.2)
	l.restart()
	l.want(t, fset, 1.2)
	l.feed(1, steady(5))
	l.want(t, sync, 5)
}

func TestDisciplineSlewsBelow128msAndWithin500ppm(t *testing.T) {
	l := newLoop(64 * time.Second)
	l.feed(1000, steady(0))
	l.feed(128, steady(120*ms))
	wantNear(t, "the first poll's slew", l.clock.offsetS, 120*ms/phaseGain, 0.3*ms)

	l = newLoop(64 * time.Second)
	l.feed(5000, func(atS float64) float64 { return 900e-6 * atS })
	wantNear(t, "the rate", l.clock.rate, maxRate, 0)
}

func TestDisciplineLocksByFrequencyAtLongPolls(t *testing.T) {
	l := &loop{discipline: discipline{state: fset, poll: newPollAdapter(4096*time.Second, 4096*time.Second)}}
	l.feed(20*4096, func(atS float64) float64 { return 2e-6 * atS })
	wantNear(t, "the rate", l.clock.rate, 2e-6, 0.1e-6)
}

func TestPollRisesInTheNoiseAndFallsWhenTheOffsetStandsOut(t *testing.T) {
	p := newPollAdapter(64*time.Second, 1024*time.Second)
	for _, c := range []struct{ offsetS, wantS float64 }{{3.9 * ms, 1024}, {-4.1 * ms, 64}} {
		for range 40 {
			p.adapt(c.offsetS, 1*ms)
		}
		wantNear(t, "the interval", p.intervalS, c.wantS, 0)
	}
}

func TestWedgeAgreesWithIntegration(t *testing.T) {
	const stepS = 1e-3
	expected := normal{0, 1}
	for _, w := range []wedge{{normal{0.5, 0.3}, 0.1}, {normal{1, 0.1}, 2}, {normal{-9, 0.01}, 10}, {normal{6, 0.5}, 3}} {
		var mass, first, second float64
		for x := -10.0; x < 10; x += stepS {
			blur := math.Sqrt(2 * w.variance)
			density := stepS * bell(x) * (math.Erf((w.mean+w.reachS-x)/blur) - math.Erf((w.mean-w.reachS-x)/blur)) / (4 * w.reachS)
			mass, first, second = mass+density, first+density*x, second+density*x*x
		}
		l := w.teach(expected)
		wantNear(t, "the mean", l.shift, first/mass, 1e-3)
		wantNear(t, "the variance", 1-l.shrink, second/mass-square(first/mass), 1e-3)
		wantNear(t, "the log likelihood", l.logLikelihood, math.Log(mass), 1e-3)
	}
}
