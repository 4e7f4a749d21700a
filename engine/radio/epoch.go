package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// An epoch follows a station's second in two ways. The envelope of the ticks is
// coarse but unambiguous. The phase of their tone is thirty times finer, but
// only while the path is steady, and it is offset by the receiver's phase shift
// and any whole number of cycles. So each has its own line, and the envelope
// calibrates the tone.

const (
	// The tone's line learns how far the phase walks in a second, between these.
	leastWalkS, firstWalkS, mostWalkS = 0.3e-6, 3e-6, 300e-6
	steadyWalkS                       = 40e-6 // beyond this the phase times nothing
	lostWalkS                         = 120e-6

	leastScatterS, firstScatterS = 30e-6, 200e-6

	// Multipath moves the envelope for seconds on end, so its scatter averages
	// down this many times more slowly than noise does.
	scatterPersistence = 8
)

// measurement is the timing of one tick, or of a sum of weak ones.
type measurement struct {
	index            float64
	envelopeS, toneS float64
	energy           float64
}

func (m measurement) envelopeVar() float64 { return envelopeNoiseS2 / m.energy }

type epoch struct {
	cycleS         float64
	envelope, tone line
	hasTone        bool
	scatter        float64 // the envelope's variance beyond its noise
	offsetS        float64 // the envelope less the tone
	offsetVar      float64
	behind         average // of the envelope's errors
	lean           average // of the tone's errors, in standard deviations
}

func newEpoch(station wwv.Station, index int, found candidate) epoch {
	start := line{
		index: float64(index), startS: found.onsetS, lengthS: found.lengthS,
		startVar: square(found.onsetErrorS), lengthVar: square(found.lengthErrorS), wander: crystalWander,
	}
	e := epoch{cycleS: 1 / station.TickHz(), envelope: start, tone: start, offsetVar: start.startVar}
	e.tone.walk = square(firstWalkS)
	if found.toneErrorS > 0 {
		e.tone.lengthVar = square(found.toneErrorS)
	}
	e.scatter = square(firstScatterS)
	return e
}

// byPhase reports whether the tone's phase is steady, and keeps pace with the
// envelope as it does unless a sideband receiver is off tune.
func (e *epoch) byPhase() bool {
	return e.hasTone && e.tone.walk < square(steadyWalkS) &&
		square(e.tone.lengthS-e.envelope.lengthS) < 16*(e.tone.lengthVar+e.envelope.lengthVar)
}

// best returns the line that times the second.
func (e *epoch) best() *line {
	if e.byPhase() {
		return &e.tone
	}
	return &e.envelope
}

// onset returns when a second begins, and the variance of that.
func (e *epoch) onset(index float64) (onsetS, variance float64) {
	if !e.byPhase() {
		return e.envelope.at(index)
	}
	toneS, toneVar := e.tone.at(index)
	// A tick starts at a zero crossing, rising or, in inverted audio, falling.
	// Where the envelope agrees, that is exact; where not, the receiver shifts phase.
	crossingS := math.Round(2*e.offsetS/e.cycleS) * e.cycleS / 2
	if sigmaS := math.Sqrt(e.offsetVar); sigmaS < e.cycleS/10 && math.Abs(e.offsetS-crossingS) < 3.5*sigmaS+15e-6 {
		return toneS + crossingS, toneVar + e.offsetVar
	}
	return toneS + e.offsetS, toneVar + e.offsetVar
}

// isStray reports whether a measurement lies too far off to be the same second.
func (e *epoch) isStray(m measurement) (errorS float64, stray bool) {
	onsetS, variance := e.onset(m.index)
	errorS = m.envelopeS - onsetS
	return errorS, math.Abs(errorS) > 4*math.Sqrt(variance+m.envelopeVar()+e.scatter)+0.0001
}

func (e *epoch) update(m measurement) {
	dt := m.index - e.tone.index
	e.updateEnvelope(m)
	e.tone.advance(m.index)
	lost := !e.hasTone || e.tone.startVar > square(e.cycleS/3)
	toneVar := toneNoiseRad2 / m.energy * square(e.cycleS/(2*math.Pi))
	errorS := math.Remainder(m.toneS-e.tone.startS, e.cycleS)
	surprise := square(errorS) / (e.tone.startVar + toneVar)
	switch {
	case lost:
		e.offsetS, e.offsetVar = e.envelope.startS-e.tone.startS, e.envelope.startVar+square(e.cycleS/4)
		e.seatTone(errorS, toneVar)
	case surprise > 16:
		// A step of the phase says nothing of the rate.
		e.seatTone(errorS, toneVar)
		e.offsetVar += square(errorS)
		e.learnWalk(surprise)
	default:
		e.followDrift(math.Copysign(math.Sqrt(surprise), errorS))
		e.tone.correct(e.tone.startS+errorS, toneVar)
		e.learnWalk(surprise)
	}
	if e.tone.walk > square(lostWalkS) || e.tone.lengthVar > e.envelope.lengthVar {
		e.tone.lengthS, e.tone.lengthVar, e.tone.covariance = e.envelope.lengthS, e.envelope.lengthVar, 0
	}
	e.offsetVar += e.tone.walk * math.Abs(dt)
	gain := e.offsetVar / (e.offsetVar + m.envelopeVar() + e.scatter)
	e.offsetS += gain * (m.envelopeS - e.tone.startS - e.offsetS)
	e.offsetVar *= 1 - gain
}

func (e *epoch) updateEnvelope(m measurement) {
	e.envelope.advance(m.index)
	// No path moves the ticks this far to one side for long, so the rate must be wrong.
	const behindS, doubt = 0.0015, 20e-6
	if e.behind.add(m.envelopeS-e.envelope.startS, 8); e.behind.weight == 8 && math.Abs(e.behind.mean) > behindS {
		e.envelope.startVar += square(e.behind.mean)
		e.envelope.lengthVar += square(doubt)
	}
	e.learnScatter(m.envelopeS-e.envelope.startS, e.envelope.startVar+m.envelopeVar())
	e.envelope.correct(m.envelopeS, m.envelopeVar()+scatterPersistence*e.scatter)
}

// learnScatter steers the scatter until the errors are as large as expected. It
// learns slowly from weak ticks, whose errors are mostly noise.
func (e *epoch) learnScatter(errorS, explained float64) {
	const mostS = 0.002
	total := explained + e.scatter
	e.scatter *= math.Exp(0.12 * (min(square(errorS)/total, 12) - 1) * math.Sqrt(e.scatter/total))
	e.scatter = max(square(leastScatterS), min(square(mostS), e.scatter))
}

// seatTone moves the tone's line to a measured phase, leaving the onset where it was.
func (e *epoch) seatTone(errorS, variance float64) {
	e.tone.startS, e.offsetS = e.tone.startS+errorS, e.offsetS-errorS
	e.tone.startVar, e.tone.covariance, e.hasTone = variance, 0, true
}

// learnWalk steers the walk until the errors are as large as the line expects.
func (e *epoch) learnWalk(surprise float64) {
	walk := e.tone.walk * math.Exp(0.15*(min(surprise, 16)-1.2))
	e.tone.walk = max(square(leastWalkS), min(square(mostWalkS), walk))
}

// followDrift loosens the rate while the errors lean to one side, as when a crystal warms up.
func (e *epoch) followDrift(sigmas float64) {
	const memory = 16
	e.lean.add(sigmas, memory)
	if e.lean.weight == memory && math.Abs(e.lean.mean) > 0.6 {
		e.tone.wander = min(e.tone.wander*1.5, 1e4*crystalWander)
		e.tone.lengthVar *= 1.3
	} else {
		e.tone.wander = max(e.tone.wander*0.995, crystalWander)
	}
	e.envelope.wander = e.tone.wander
}

// shift moves the second, keeping its length.
func (e *epoch) shift(byS float64) {
	const doubtS = 0.0003
	e.envelope.startS += byS
	e.envelope.startVar += square(doubtS)
	e.tone.startS += byS
	e.tone.startVar += square(e.cycleS)
}
