package radio

import (
	"math"
	"testing"
)

func TestTheSignTestIsTheBinomialTails(t *testing.T) {
	for split, want := range map[[2]int]float64{{0, 0}: 1, {5, 5}: 1, {0, 8}: 2.0 / 256, {9, 1}: 22.0 / 1024, {40, 60}: 0.05689} {
		if got := signTest(split[0], split[1]); math.Abs(got-want) > 1e-4 {
			t.Errorf("%v has a chance of %g, want %g", split, got, want)
		}
	}
}

func TestACureKeepsTheTicksAndAddsNoNewReject(t *testing.T) {
	faulty := laneCounts{ticks: 100, faults: 40, byLength: [RejectBins]int{6: 40}}
	for name, c := range map[string]struct {
		other laneCounts
		cure  bool
	}{
		"most are gone":        {laneCounts{ticks: 96, misses: 4, faults: 10}, true},
		"only half":            {laneCounts{ticks: 100, faults: 20}, false},
		"ticks go too":         {laneCounts{ticks: 94, misses: 6}, false},
		"they come up shorter": {laneCounts{ticks: 100, byLength: [RejectBins]int{3: 30}}, false},
	} {
		if v := compare([Lanes]*laneCounts{&faulty, &c.other}); v.Cure != c.cure {
			t.Errorf("%s: %+v", name, v)
		}
	}
}
