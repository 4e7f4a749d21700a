package radio

import (
	"math/cmplx"
	"slices"

	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

// The rails of synchronous AM. A second station's carrier has its own phase,
// so its ticks move between them.
const (
	railI = iota
	railQ

	rails = 2
)

// channel is filtered audio with a matched filter for each station. Its methods
// take the filters' delay and phase out, so times are those of the input.
type channel struct {
	filters   [rails]dsp.Filter
	audio     [rails]ring
	tones     [wwv.Stations]tone
	cancelled cancelled
	scratch   [stepSamples]float32
}

// tone is a channel as one station's ticks meet it.
type tone struct {
	matched
	probe    matched    // at a null of the tick's spectrum, where a click has none
	lag      int64      // the filters' delay in whole samples
	lateS    float64    // and the rest of it
	undo     complex128 // cancels their phase
	gain     float64
	stretchS float64 // how much longer they leave a pulse
	waves    tickWaves
	noise    noiseMeter
}

// design sets the filters, and measures what they do to an ideal tick.
func (c *channel) design(filter func() dsp.Filter, window Window) {
	c.filters = [rails]dsp.Filter{filter(), filter()}
	for station := range wwv.Station(wwv.Stations) {
		const onset = 4 * tickSamples
		var trial channel
		t := &trial.tones[station]
		*t = tone{matched: newMatched(station.TickHz(), window), probe: newMatched(station.TickHz()+probeAboveHz, Rectangular), undo: 1, waves: newTickWaves(station.TickHz(), filter)}
		trial.audio[railI].add(slices.Concat(make([]float32, onset), t.waves[0][:], make([]float32, onset)))
		var p profile
		trial.profile(&p, station, seconds(onset), seconds(onset))
		t.lag = sampleAt(p.centreS(p.peak(profileHalfS)))
		trial.profile(&p, station, seconds(onset), seconds(onset))
		t.lateS = p.centreS(p.peak(profileHalfS))
		gain, phase := cmplx.Polar(trial.at(station, railI, onset))
		t.gain, t.undo = gain, cmplx.Rect(1, -phase)
		t.stretchS = max(0, trial.fit(station, railI, onset, 1).lengthS-wwv.TickS-fitStepS)
		t.noise = c.tones[station].noise.asGuess()
		c.tones[station] = *t
	}
}

// add filters one step of audio. q may be empty.
func (c *channel) add(i, q []float32) {
	end := c.audio[railI].end
	for rail, samples := range [rails][]float32{i, q} {
		if len(samples) > 0 {
			filtered := c.scratch[:copy(c.scratch[:], samples)]
			c.filters[rail].Run(filtered)
			c.audio[rail].end = end
			c.audio[rail].add(filtered)
		}
	}
}

// catchUp filters what another channel holds beyond this one's end, or from sample n if that is later.
func (c *channel) catchUp(from *channel, n int64) {
	audio := &c.audio[railI]
	audio.end = max(audio.end, n/stepSamples*stepSamples)
	for audio.end < from.audio[railI].end {
		var step [stepSamples]float32
		for k := 0; k < stepSamples; k += tickSamples {
			copy(step[k:], from.audio[railI].window(audio.end + int64(k))[:])
		}
		c.add(step[:], nil)
	}
}

func (c *channel) hasQ() bool {
	return c.audio[railQ].end > 0 && c.audio[railQ].end == c.audio[railI].end
}

func (c *channel) railCount() int {
	if c.hasQ() {
		return rails
	}
	return 1
}

// at returns the matched filter's output for a tick that starts at sample n.
func (c *channel) at(station wwv.Station, rail int, n int64) complex128 {
	t := &c.tones[station]
	return t.at(&c.audio[rail], n+t.lag) * t.undo
}

// powerAt is the power of that output on the first so many rails.
func (c *channel) powerAt(station wwv.Station, railCount int, n int64) float64 {
	var sum float64
	for rail := range railCount {
		sum += power(c.at(station, rail, n))
	}
	return sum
}
