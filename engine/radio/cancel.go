package radio

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

const (
	// tickTail is a tick and the ringing of the narrowest band-pass.
	tickTail = 4 * tickSamples

	// Ticks any further apart lie outside each other's silent zone.
	overlapS = 0.035
)

// tickWaves are a tick as a channel's filters leave it, in sine and cosine phase.
type tickWaves [2][tickTail]float32

func newTickWaves(hz float64, filter func() dsp.Filter) tickWaves {
	var waves tickWaves
	for k := range tickSamples {
		sin, cos := math.Sincos(2 * math.Pi * hz * seconds(int64(k)))
		waves[0][k], waves[1][k] = float32(sin), float32(cos)
	}
	filter().Run(waves[0][:])
	filter().Run(waves[1][:])
	return waves
}

// cancelled is the audio from before a tick was taken out of it.
type cancelled struct {
	active bool
	first  int64
	saved  [rails][tickTail]float32
}

// cancel takes a station's tick out of the audio until restore, so that the
// other station's can be measured beside it.
func (c *channel) cancel(e *expectation) {
	t, first := &c.tones[e.station], sampleAt(e.onsetS)
	if !e.byPhase {
		first = c.strongest(e, e.nearS, profileStep)
	}
	c.cancelled.active, c.cancelled.first = true, first
	for rail := range c.railCount() {
		z := scale(c.at(e.station, rail, first), 1/t.gain)
		for k := range tickTail {
			x := c.audio[rail].get(first + int64(k))
			c.cancelled.saved[rail][k] = x
			c.audio[rail].set(first+int64(k), x-float32(real(z))*t.waves[0][k]-float32(imag(z))*t.waves[1][k])
		}
	}
}

func (c *channel) restore() {
	if !c.cancelled.active {
		return
	}
	for rail := range c.railCount() {
		for k, x := range c.cancelled.saved[rail] {
			c.audio[rail].set(c.cancelled.first+int64(k), x)
		}
	}
	c.cancelled.active = false
}

// leak returns the greatest power of the other station that could show in a
// station's filter at sample n.
func (c *channel) leak(station wwv.Station, railCount int, n int64) float64 {
	const reach = tickSamples / 2
	var other float64
	for _, shift := range [...]int64{-reach, -reach / 2, 0, reach / 2, reach} {
		other = max(other, c.powerAt(station.Other(), railCount, n+shift))
	}
	return other
}
