package radio

import "math"

// Half widths of the gate.
const (
	gateFromTicksS = 0.050
	gateFromOtherS = 0.040
	gateMiddleS    = 0.025 // approached after narrowAfter good ticks
	gateNarrowS    = 0.015 // and after narrowestAfter

	narrowAfter, narrowestAfter = 10, 30
	narrowShare                 = 0.15 // of the way, for each good tick
	widenAfter, widenS          = 3, 0.002
	visibleStepS                = 0.0045
)

// gate is the window around the expected second in which a pulse may be a tick.
type gate struct {
	source      string
	halfWidthS  float64
	reportedS   float64
	good, losts int
}

func newGate(source string) gate {
	if source == fromTicks {
		return gate{source: source, halfWidthS: gateFromTicksS}
	}
	return gate{source: source, halfWidthS: gateFromOtherS}
}

// hear narrows the gate for so many seconds of good ticks.
func (g *gate) hear(ticks int) {
	g.losts = 0
	for range ticks {
		g.good++
		if g.good > narrowestAfter {
			g.halfWidthS += narrowShare * (gateNarrowS - g.halfWidthS)
		} else if g.good > narrowAfter {
			g.halfWidthS += narrowShare * min(0, gateMiddleS-g.halfWidthS)
		}
	}
}

// lose widens the gate once the ticks have stayed away.
func (g *gate) lose() {
	if g.losts++; g.losts >= widenAfter {
		g.halfWidthS = min(g.halfWidthS+widenS, gateFromTicksS)
		g.good = max(0, min(g.good, narrowestAfter)-1)
	}
}

// changed reports, once, that the width has moved by a step worth telling.
func (g *gate) changed() bool {
	settled := math.Abs(g.halfWidthS-gateNarrowS) < 0.0003 || g.halfWidthS == gateFromTicksS
	if moved := math.Abs(g.halfWidthS - g.reportedS); moved < visibleStepS && (!settled || moved < 0.001) {
		return false
	}
	g.reportedS = g.halfWidthS
	return true
}
