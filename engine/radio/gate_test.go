package radio

import "testing"

func TestTheGateNarrowsOnTicksAndWidensWithout(t *testing.T) {
	g := newGate(fromTicks)
	for _, step := range []struct {
		heard, lost   int
		leastS, mostS float64
	}{
		{heard: 10, leastS: 0.050, mostS: 0.050},
		{heard: 20, leastS: 0.025, mostS: 0.027},
		{heard: 20, leastS: 0.015, mostS: 0.016},
		{lost: 2, leastS: 0.015, mostS: 0.016},
		{lost: 30, leastS: 0.050, mostS: 0.050},
	} {
		if step.heard > 0 {
			g.hear(step.heard)
		}
		for range step.lost {
			g.lose()
		}
		if g.halfWidthS < step.leastS || g.halfWidthS > step.mostS {
			t.Errorf("after %+v the gate is ±%g s", step, g.halfWidthS)
		}
	}
}
