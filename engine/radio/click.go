package radio

import "tickscope/engine/wwv"

// Other stations key a carrier or a tone each second, and the edges of that
// show in a tick's filter. These two measures tell them from ticks.

const (
	// The edge of a strong tone 250 Hz away shows in the filter at about this share of its power.
	edgeLeak = 0.01

	probeAboveHz = 400
)

// edge returns the squared amplitude of whatever is switched on or off across
// sample n, at any pitch.
func (c *channel) edge(n int64) float64 {
	before, after := meanPower(c.audio[railI].window(n - 2*tickSamples)[:]), meanPower(c.audio[railI].window(n + 4*tickSamples)[:])
	if n < 2*tickSamples {
		return 0
	}
	return 2 * max(0, max(before, after)-3*min(before, after))
}

// click returns the power that comes and goes with a pulse at sample n, off the tick's pitch.
func (c *channel) click(station wwv.Station, n int64) float64 {
	t := &c.tones[station]
	at := func(cells int64) float64 { return power(t.probe.at(&c.audio[railI], n+t.lag+cells*tickSamples)) }
	return at(0) - max(at(-2), at(2))
}
