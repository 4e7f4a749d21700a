package radio

import (
	"math"
	"math/cmplx"

	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

const (
	// Noise alone reaches an energy of E with a chance of exp(-E). Right where
	// the tracker expects it a tick needs nearEnergy, which noise gives about
	// once an hour. Anywhere else in the gate it needs strongEnergy.
	nearEnergy      = 8.5
	inPhaseEnergy   = 6.3
	strongEnergy    = 15
	secondRailExtra = 2.4 // for the noise of a second rail

	fitEnergy = 25 // below this a pulse's length cannot be measured

	// The other station's tick shows in this one's filter at -10 dB, 2.5 ms to each side of it.
	leakShare = 0.25
)

// expectation is where the tracker expects a tick.
type expectation struct {
	station   wwv.Station
	onsetS    float64
	toneS     float64 // a rising zero crossing of its tone
	byPhase   bool    // the tone's phase is steady enough to time the tick
	nearS     float64 // how far from onsetS the tick may lie and still be the expected one
	reachS    float64 // the half width of the gate
	power     float64 // of the recent ticks
	absent    bool    // the ticks have stopped, so the right place vouches for nothing
	bothRails bool
}

// sighting is what a channel shows of one expected tick.
type sighting struct {
	seen       bool
	leaked     bool    // the other station's tick could explain it
	near       bool    // where it was expected
	onsetS     float64 // the best estimate from this tick alone
	envelopeS  float64 // by the envelope
	toneS      float64 // by the phase: the zero crossing nearest to the expected one
	energy     float64
	power      float64 // less the noise
	noise      float64 // at this very second, so above the usual under a voice or a marker
	usualNoise float64
	quiet      float64 // the silent zone's power
	qPower     float64 // on the second rail, less the noise
	timed      bool    // envelopeS and toneS are worth tracking
}

// tickEnergy is the tick's own energy, over the noise alone. A strong tick's
// ringing raises the noise that it is judged by, and is no part of its SNR.
func (s sighting) tickEnergy() float64 {
	if s.noise < s.power/100 {
		return s.power / max(s.usualNoise, s.noise/30)
	}
	return s.power / s.noise
}

// measuresLevel reports whether power is the tick's, and not a voice's or a marker's.
func (s sighting) measuresLevel() bool { return s.seen || s.noise < 2*s.usualNoise && !s.leaked }

// sight looks for a tick, first where it is expected and then across the gate.
// other is the other station's, or nil. It leaves the profile around the expected onset in p.
func (c *channel) sight(e, other *expectation, p *profile) sighting {
	nearLeak := c.leak(e.station, e.railCount(), sampleAt(e.onsetS))
	if other != nil && math.Abs(other.onsetS-e.onsetS) < overlapS {
		c.cancel(other)
		defer c.restore()
		nearLeak /= 2 // what multipath leaves of it
	}
	c.profile(p, e.station, e.onsetS, e.toneS)
	expected := sampleAt(e.onsetS)
	need := nearEnergy
	if e.absent {
		need = strongEnergy
	}
	near := c.judge(e, expected+int64(p.peak(e.nearS)-profileHalf)*profileStep, need)
	if e.bothRails && !near.seen {
		near = c.judge(e, c.strongest(e, e.nearS, profileStep), need)
	}
	if !near.seen {
		// The best of several places would flatter a tick that is lost in the noise.
		near.power = c.powerAt(e.station, e.railCount(), expected) - near.usualNoise*float64(e.railCount())
	}
	near.near, near.leaked = true, near.power < leakShare*nearLeak && nearLeak > strongEnergy*near.usualNoise
	near.seen = near.seen && !near.leaked
	if !near.seen {
		// A second with no tick may have no silence either.
		near.quiet = min(near.quiet, 3*near.usualNoise)
	}
	c.tones[e.station].noise.addSilentZone(near.quiet)
	if near.seen && near.power > e.power/10 && math.Abs(near.envelopeS-e.onsetS) < e.nearS+0.0015 {
		return near
	}
	if far := c.sightAcross(e, other); far.seen && (!near.seen || far.power > near.power && far.isApart(e)) {
		return far
	}
	return near
}

// sightAcross looks for a tick anywhere in the gate.
func (c *channel) sightAcross(e, other *expectation) sighting {
	n := c.strongest(e, e.reachS, samplesAMs)
	far := c.judge(e, n, strongEnergy)
	// Out of place, a pulse has only its level to vouch for it.
	far.seen = far.seen && math.Abs(far.envelopeS-e.onsetS) <= e.reachS &&
		far.power >= max(e.power/16, c.leak(e.station, e.railCount(), n)) &&
		(other == nil || math.Abs(far.envelopeS-other.onsetS) >= wwv.TickS)
	far.onsetS = far.envelopeS
	return far
}

func (s sighting) isApart(e *expectation) bool {
	return math.Abs(s.envelopeS-e.onsetS) >= e.nearS+3*math.Sqrt(envelopeNoiseS2/s.energy)
}

// strongest returns the sample within reachS at which the output is greatest.
func (c *channel) strongest(e *expectation, reachS float64, step int64) int64 {
	expected, reach := sampleAt(e.onsetS), sampleAt(reachS)/step*step
	best, bestPower := expected, 0.0
	for n := expected - reach; n <= expected+reach; n += step {
		if p := c.powerAt(e.station, e.railCount(), n); p > bestPower {
			best, bestPower = n, p
		}
	}
	return best
}

func (e *expectation) railCount() int {
	if e.bothRails {
		return rails
	}
	return 1
}

// judge decides whether a tick starts at about sample n, and times it.
func (c *channel) judge(e *expectation, n int64, needEnergy float64) sighting {
	z, q := c.at(e.station, railI, n), complex128(0)
	if c.hasQ() {
		q = c.at(e.station, railQ, n)
	}
	rail, total := railI, power(z)
	if e.bothRails {
		total, needEnergy = total+power(q), needEnergy+secondRailExtra
		if power(q) > power(z) {
			rail = railQ
		}
	}
	usual := c.tones[e.station].noise.inSilentZone()
	median, clipped := c.silentZone(e.station, rail, n)
	s := sighting{quiet: clipped}
	// Seven cells are a rough measure, so they count only when well above the
	// usual, and a tick must then stand further above them.
	s.noise, s.usualNoise = max(usual, median-2*usual, edgeLeak*c.edge(n), (c.click(e.station, n)-3*usual)/4), usual
	needEnergy *= min(2.5, s.noise/usual)
	s.energy = total / s.noise
	s.power, s.qPower = total-usual*float64(e.railCount()), power(q)-usual
	s.seen = (s.energy > needEnergy || c.inPhase(e, s, needEnergy)) && total > e.power/1000
	if s.seen {
		c.time(e, &s, rail, n)
	}
	return s
}

// inPhase is the coherent test: half of the noise has the wrong phase, so a tick
// with the expected one needs less energy for the same chance of error.
func (c *channel) inPhase(e *expectation, s sighting, needEnergy float64) bool {
	if !e.byPhase || needEnergy != nearEnergy {
		return false
	}
	amplitude := real(c.phasor(e, e.onsetS))
	return amplitude > 0 && square(amplitude) > inPhaseEnergy*s.noise
}

// phasor returns the output for a tick at onsetS, with the expected phase as 0.
func (c *channel) phasor(e *expectation, onsetS float64) complex128 {
	n := sampleAt(onsetS)
	return c.at(e.station, railI, n) * dsp.Phasor(c.tones[e.station].hz*(e.toneS-seconds(n)))
}

// silentZone returns two measures of the power around a tick at sample n: one
// that follows a voice, and a closer one that is for noise alone.
func (c *channel) silentZone(station wwv.Station, rail int, n int64) (median, clipped float64) {
	const meanOfMedianOfSeven, clip, meanOfClipped = 0.76, 3, 0.95
	noise := c.tones[station].noise.power()
	// A strong tick rings on into the cells beside it, and so do the tones.
	strong := power(c.at(station, rail, n)) > 20*noise
	var cells [7]float64
	var sum average
	for i, cell := range [...]int64{-2, -1, 1, 2, 3, 4, 5} {
		cells[i] = power(c.at(station, rail, n+cell*tickSamples))
		if !strong || cell >= 2 && cell <= 4 {
			sum.add(min(cells[i], clip*noise), float64(len(cells)))
		}
	}
	return quantile(cells[:], 0.5) / meanOfMedianOfSeven, sum.mean / meanOfClipped
}

// time fills in the times of a tick at about sample n, or refuses it for its width.
func (c *channel) time(e *expectation, s *sighting, rail int, n int64) {
	t := &c.tones[e.station]
	var p profile
	c.railProfile(&p, e.station, rail, seconds(n), e.toneS)
	peak := p.peak(0.003)
	s.envelopeS = seconds(n) + p.centreS(peak)
	if s.energy > fitEnergy {
		fitted := c.fit(e.station, rail, n+int64(peak-profileHalf)*profileStep, s.noise)
		if _, wrong := fitted.wrongWidth(); wrong {
			s.seen = false
			return
		}
		if fitted.oddWidth() && t.stretchS < wwv.TickS/2 {
			s.envelopeS = fitted.onsetS
		}
	}
	// The phase is truest with the window right over the tick.
	over := s.envelopeS
	if math.Abs(over-e.onsetS) < 3*math.Sqrt(envelopeNoiseS2/s.energy) {
		over = e.onsetS
	}
	s.toneS = e.toneS - cmplx.Phase(c.phasor(e, over))/(2*math.Pi*t.hz)
	s.timed = s.energy > timedEnergy
	s.onsetS = s.envelopeS
	if e.byPhase {
		s.onsetS = e.onsetS + s.toneS - e.toneS
	} else if !s.timed {
		s.onsetS = e.onsetS + clamp(s.envelopeS-e.onsetS, e.nearS)
	}
}
