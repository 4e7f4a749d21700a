package radio

import (
	"fmt"
	"math"
	"slices"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	highPassHz = 500

	faultFromMs, faultToMs = 450, 520 // the 497 ms rejects

	doubleSlackS = 0.0005

	shapeHalfPoints = 100
	shapeStep       = samplesAMs / 2
)

// Check says what is wrong with the settings.
func (c LaneConfig) Check() error {
	if c.HighPassOrder != 0 && c.HighPassOrder != 2 && c.HighPassOrder != 4 {
		return fmt.Errorf("a high-pass of order %d is not offered: use 0, 2 or 4", c.HighPassOrder)
	}
	if c.BandPass >= bandPasses || c.Window >= windows {
		return fmt.Errorf("no such band-pass (%d) or window (%d)", c.BandPass, c.Window)
	}
	return nil
}

func (c LaneConfig) filter() dsp.Filter {
	filter := dsp.HighPass(c.HighPassOrder, highPassHz, rateHz)
	switch c.BandPass {
	case BandWide:
		return append(filter, syncFilter()...)
	case BandNarrow:
		return append(filter, dsp.BandPass(4, 950, 1050, rateHz)...)
	}
	return filter
}

// syncFilter is the band-pass of the sync channel, which the comb listens to.
func syncFilter() dsp.Filter { return dsp.BandPass(8, 800, 1400, rateHz) }

// lane is one of the two tick detectors, with its counts.
type lane struct {
	channel
	config   LaneConfig
	detector pulseDetector
	counts   laneCounts
	shape    [2*shapeHalfPoints + 1]average

	loose       measure.History[pulse] // of a tick's width, which is all that a lane without a gate asks
	rejectedS   float64                // when it last refused a pulse
	codeRejects float64                // recent rejects that follow the time code
	responseDB  []float64
}

type laneCounts struct {
	ticks, misses int
	alone         int // ticks that the other lane missed
	energy        average
	errorS2       average
	rejects       [RejectReasons]int
	faults        int
	byLength      [RejectBins]int
}

func (c *laneCounts) snrDB() float64 { return snrDB(max(c.energy.mean, leastTickEnergy)) }

func (l *lane) configure(config LaneConfig) {
	const responseToHz = 2000
	l.config, l.loose = config, measure.NewHistory[pulse](64)
	l.design(config.filter, config.Window)
	l.detector.open, l.codeRejects = false, 0
	l.responseDB = make([]float64, responseToHz/ResponseStepHz+1)
	for i := range l.responseDB {
		hz := float64(i * ResponseStepHz)
		gain := power(l.filters[railI].Response(hz/rateHz)) * square(l.tones[wwv.WWV].response(hz))
		l.responseDB[i] = decibels(max(gain, 1e-12))
	}
}

// look says what the lane makes of an expected tick. Without its gate it knows
// nothing of when to look, and has only the pulses that stood out by themselves.
func (l *lane) look(e, other *expectation, p *profile) (tracked, reported sighting) {
	tracked = l.sight(e, other, p)
	// When samples are lost, a DUT1 double can land where the tick is expected.
	if before, ok := l.loosePulse(e.station, tracked.envelopeS-wwv.DoubleS, doubleSlackS); ok && tracked.seen {
		tracked.seen = math.Abs(decibels(before.power/tracked.power)) > 3
		tracked.leaked = !tracked.seen
	}
	if reported = tracked; !l.config.Gate {
		_, stoodOut := l.loosePulse(e.station, e.onsetS, gateFromTicksS)
		reported.seen = tracked.seen && stoodOut
	}
	return tracked, reported
}

func (l *lane) loosePulse(station wwv.Station, onsetS, slackS float64) (*pulse, bool) {
	return findPulse(&l.loose, station, onsetS, slackS)
}

func (l *lane) countTick(s sighting, expectedS float64, otherSaw bool) {
	// Every second counts toward the SNR, or only a weak signal's lucky ticks would.
	if s.measuresLevel() {
		l.counts.energy.add(s.tickEnergy(), 60)
	}
	if !s.seen {
		l.counts.misses++
		return
	}
	l.counts.ticks++
	if !otherSaw {
		l.counts.alone++
	}
	l.counts.errorS2.add(square(s.onsetS-expectedS), 60)
}

func (l *lane) countReject(p pulse, reason RejectReason) {
	lengthMs := 1000 * p.lengthS
	edges := RejectBinEdgesMs()
	bin, _ := slices.BinarySearch(edges[:], lengthMs)
	l.counts.rejects[reason]++
	l.counts.byLength[bin]++
	if lengthMs > faultFromMs && lengthMs <= faultToMs {
		l.counts.faults++
	}
	l.rejectedS = p.onsetS
}

// trace adds a second to the picture of the tick.
func (l *lane) trace(e *expectation, tickEnergy float64) {
	memory := min(300, 3+200/square(max(tickEnergy, leastTickEnergy)))
	first := sampleAt(e.onsetS) - shapeHalfPoints*shapeStep
	for k := range l.shape {
		l.shape[k].add(power(l.at(e.station, railI, first+int64(k*shapeStep))), memory)
	}
}

func (l *lane) status(hasSecond bool) LaneStatus {
	c := &l.counts
	status := LaneStatus{
		Config: l.config, Ticks: c.ticks, Misses: c.misses, ResponseDB: l.responseDB,
		Rejects: c.rejects, Rejects497: c.faults, RejectsByLen: c.byLength,
	}
	if c.ticks > 0 {
		status.SNRDB, status.JitterUs = measure.Of(c.snrDB()), measure.Of(1e6*math.Sqrt(c.errorS2.mean))
	}
	var top float64
	for _, point := range l.shape {
		top = max(top, point.mean)
	}
	if hasSecond && top > 0 {
		const stepMs = float64(shapeStep) / samplesAMs
		status.Shape = Shape{FirstMs: -shapeHalfPoints * stepMs, StepMs: stepMs, Level: make([]float64, len(l.shape))}
		for k, point := range l.shape {
			status.Shape.Level[k] = math.Sqrt(point.mean / top)
		}
	}
	return status
}
