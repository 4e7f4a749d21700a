package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// The searches that find a second. The first three open the gate, and name its source.
const (
	fromTicks     = "ticks"
	fromMarker    = "marker"
	fromComb      = "comb"
	fromNeighbour = "neighbour"
)

// candidate is a second that one of the searches has found.
type candidate struct {
	station wwv.Station
	source  string

	onsetS, onsetErrorS   float64
	lengthS, lengthErrorS float64
	toneErrorS            float64 // the error of lengthS for following the phase, or 0 if that is no smaller

	energy, power float64 // of one tick; 0 when found by a marker
	markerPower   float64 // and then that marker's
	bothRails     bool    // its ticks may lie on either rail
}

// withRate returns the candidate with a line's rate, if that agrees and is better known.
func (c candidate) withRate(l *line, index int) candidate {
	if errorS := l.lengthBound(float64(index)); errorS < c.lengthErrorS && math.Abs(l.lengthS-c.lengthS) < 3*c.lengthErrorS {
		c.lengthS, c.lengthErrorS, c.toneErrorS = l.lengthS, max(errorS, c.toneErrorS), 0
	}
	return c
}

// rewound returns the candidate as of so many seconds earlier.
func (c candidate) rewound(count int) candidate {
	c.onsetS -= float64(count) * c.lengthS
	c.onsetErrorS = math.Hypot(c.onsetErrorS, float64(count)*c.lengthErrorS)
	return c
}
