package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	chainIntervals = 5
	intervalSlackS = 0.05   // an interval may be 950 to 1050 ms
	chainSlackS    = 0.0035 // but the intervals must agree to this, as a voice's do not
	begunForS      = 3.5    // a chain outlives seconds 59 and 0
	chainSpanS     = 10     // missing ticks may lie between them
)

// chain finds the second from strong ticks: five intervals in a row that agree.
type chain struct {
	pulses measure.History[pulse]
	begun  candidate // the latest chain of any length
}

func newChain() chain { return chain{pulses: measure.NewHistory[pulse](96)} }

// add takes a pulse of a tick's width, and returns the second if this one completes a chain.
func (c *chain) add(p pulse) (candidate, bool) {
	c.pulses.Add(p)
	for back := 1; back < c.pulses.Len(); back++ {
		previous := c.pulses.Back(back)
		if lengthS := p.onsetS - previous.onsetS; previous.station == p.station && math.Abs(lengthS-1) <= intervalSlackS {
			if found, ok := c.follow(p, lengthS); ok {
				return found, true
			}
		}
	}
	return candidate{}, false
}

// power returns that of the pulses that have begun to form a chain, or 0.
func (c *chain) power(nowS float64) float64 {
	if nowS > c.begun.onsetS+begunForS {
		return 0
	}
	return c.begun.power
}

// follow walks back from a pulse in steps of about lengthS.
func (c *chain) follow(last pulse, lengthS float64) (candidate, bool) {
	found := candidate{station: last.station, source: fromTicks, onsetS: last.onsetS, onsetErrorS: 0.001}
	var energy, tickPower average
	intervals, doubles, previous := 0, 0, 0
	for back := 1; back <= chainSpanS; back++ {
		p, ok := c.near(last.station, last.onsetS-float64(back)*lengthS)
		if !ok || p.power < last.power/100 {
			continue
		}
		if back == previous+1 {
			intervals++
		}
		if tick, ok := c.near(last.station, p.onsetS-wwv.DoubleS); ok && tick.power > p.power/4 {
			doubles++
		}
		energy.add(p.energy, chainSpanS)
		tickPower.add(p.power, chainSpanS)
		previous, lengthS = back, (last.onsetS-p.onsetS)/float64(back)
	}
	found.energy, found.power = energy.mean, tickPower.mean
	found.lengthS, found.lengthErrorS = 1, crystalRange/2
	// Five seconds measure the rate worse than any crystal keeps it, unless the file's rate is wrong.
	if math.Abs(lengthS-1) > 2*chainSlackS/chainSpanS {
		found.lengthS, found.lengthErrorS = lengthS, 4*crystalRange
	}
	if intervals > 0 && (found.power > c.begun.power || last.onsetS > c.begun.onsetS+begunForS) || math.Abs(math.Remainder(last.onsetS-c.begun.onsetS, 1)) < chainSlackS {
		c.begun = found
	}
	return found, intervals >= chainIntervals && doubles < 3
}

func (c *chain) near(station wwv.Station, onsetS float64) (*pulse, bool) {
	return findPulse(&c.pulses, station, onsetS, chainSlackS)
}
