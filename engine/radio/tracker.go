package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	// A tick of timedEnergy is tracked by itself. Weaker ones are summed, in
	// step with the expected phase, until they reach summedEnergy together.
	timedEnergy, summedEnergy = 13, 20
	leastTickEnergy           = 0.1 // -22 dB, which sets the longest sum

	stepStrays = 3 // ticks in a row that agree on a new place

	// A step within this keeps the count of seconds: it may be the path's doing.
	smallStepS = 0.0035
)

// tracker follows one station's ticks.
type tracker struct {
	epoch
	station     wwv.Station
	byMarker    bool    // it began from a marker's edge
	markerPower float64 // of that marker

	sum      profile
	sumCount int
	sumIndex float64
	sumNoise float64

	strays     [stepStrays]float64
	strayCount int
	wasSteady  bool // before the strays

	expectedEnergy float64 // of one tick; it sets how long a sum may run
	energy         average // of the due ticks, seen or not
	power          average // of those that were tracked
	qShare         average // of their power that is on the second rail
	heard          int     // the latest second that brought a measurement
	firstHeard     int     // the first that did
	heardIndex     float64 // the middle of what the latest measured
	heardEnergy    float64 // of the ticks at that time
	latest         measurement
	measurements   int
	seenPower      float64       // of the previous tick
	wasFar         measure.Value // where the previous tick lay, when out of place

	startIndex, startVar float64 // the best count of the second at the stream's start
}

// step is a move of the ticks that the tracker has followed, or could not.
type step struct {
	byS    float64
	steady bool // the path was too steady to have caused it
}

func newTracker(index int, found candidate) *tracker {
	t := &tracker{
		epoch: newEpoch(found.station, index, found), station: found.station, byMarker: found.source == fromMarker, markerPower: found.markerPower,
		expectedEnergy: max(found.energy, leastTickEnergy), heard: index, heardIndex: float64(index), startVar: math.Inf(1),
	}
	t.heardEnergy = t.expectedEnergy
	t.power.add(found.power, 1)
	t.energy.add(found.energy, 1)
	if found.bothRails {
		t.qShare.add(0.5, 1)
	}
	t.anchor()
	return t
}

// expect says where a second's tick should be.
func (t *tracker) expect(index int, reachS float64) expectation {
	onsetS, variance := t.onset(float64(index))
	toneS, _ := t.tone.at(float64(index))
	return expectation{
		station: t.station, onsetS: onsetS, toneS: toneS, reachS: reachS,
		byPhase:   t.byPhase() && t.strayCount == 0 && variance < square(t.cycleS),
		nearS:     min(profileHalfS/2, 0.0002+2*math.Sqrt(variance+t.scatter)),
		power:     t.power.mean,
		absent:    t.doubtful(index) || t.power.mean == 0,
		bothRails: t.qShare.mean > 0.15,
	}
}

// take updates the tracker with a second in which a tick was due. p is the
// profile around the expected tick.
func (t *tracker) take(index int, e *expectation, s sighting, p *profile) (moved step, stepped bool) {
	if s.measuresLevel() {
		t.energy.add(s.tickEnergy(), 60)
	}
	if t.power.mean > 4*s.usualNoise {
		t.qShare.add(clamp(s.qPower/t.power.mean, 2), 30)
	}
	if s.seen && s.timed {
		t.sumCount = 0
		t.power.add(s.power, 20)
		t.expectedEnergy = max(t.expectedEnergy, min(s.energy, t.energy.mean))
		return t.measure(index, measurement{float64(index), s.envelopeS, s.toneS, s.energy}, s.power)
	}
	return t.addToSum(index, e, s, p)
}

func (t *tracker) measure(index int, m measurement, tickPower float64) (moved step, stepped bool) {
	errorS, stray := t.isStray(m)
	if stray {
		return t.stray(errorS, m, tickPower)
	}
	for _, strayS := range t.strays[:t.strayCount] {
		t.learnScatter(strayS, 0)
	}
	t.strayCount = 0
	t.update(m)
	t.heard, t.heardIndex, t.heardEnergy = index, m.index, t.tickEnergy()
	if t.measurements == 0 {
		t.firstHeard = index
	}
	t.measurements, t.latest = t.measurements+1, m
	t.anchor()
	return step{}, false
}

// stray holds a measurement that is out of place until it is clear whether the second has moved.
func (t *tracker) stray(errorS float64, m measurement, tickPower float64) (moved step, stepped bool) {
	if t.strayCount > 0 && math.Abs(errorS-t.strays[0]) > 5*math.Sqrt(m.envelopeVar()+t.scatter) {
		t.learnScatter(t.strays[0], 0)
		t.strayCount = 0
	}
	if t.strayCount == 0 {
		t.wasSteady = t.measurements >= 15 && t.byPhase() && t.scatter < square(firstScatterS/2)+m.envelopeVar()
	}
	t.wasSteady = t.wasSteady && math.Abs(decibels(tickPower/t.power.mean)) < 2+20/math.Sqrt(m.energy)
	t.strays[t.strayCount] = errorS
	if t.strayCount++; t.strayCount < stepStrays {
		return step{}, false
	}
	t.strayCount = 0
	moved = step{byS: (t.strays[0] + t.strays[1] + t.strays[2]) / stepStrays, steady: t.wasSteady}
	t.shift(moved.byS)
	if !moved.steady {
		t.learnScatter(moved.byS, 0)
	} else {
		t.startVar = 0 // what follows a loss of samples says nothing of the start
	}
	return moved, true
}

// takeMarker times the second by a marker's edge, where there are no ticks to do better.
func (t *tracker) takeMarker(index int, onsetS float64) {
	if t.measurements == 0 && t.byMarker {
		t.hasTone = false
		t.envelope.advance(float64(index))
		t.envelope.correct(onsetS, square(markerEdgeErrorS))
		t.tone.index, t.tone.startS, t.tone.lengthS = t.envelope.index, t.envelope.startS, t.envelope.lengthS
		t.tone.startVar, t.heardIndex = 1, float64(index)
		t.anchor()
	}
}

// anchor keeps the best of the estimates of the stream's start. Later ones know
// the rate better, but the crystal has had longer to wander.
func (t *tracker) anchor() {
	lengthS := t.best().lengthS
	onsetS, _ := t.onset(t.heardIndex)
	index := t.heardIndex - onsetS/lengthS
	if startS, variance := t.onset(index); variance <= t.startVar || t.measurements <= 30 && t.startVar > 0 {
		t.startIndex, t.startVar = index-startS/lengthS, variance
	}
}

// doubtful reports that the ticks have been missing for longer than their last strength explains.
func (t *tracker) doubtful(index int) bool {
	return float64(index-t.heard) > t.patience()
}

func (t *tracker) patience() float64 { return 4 + 3*summedEnergy/t.heardEnergy }

// tickEnergy returns the ticks' mean energy. Single weak ticks measure it too roughly.
func (t *tracker) tickEnergy() float64 {
	if t.energy.mean < 1 {
		return min(1, t.expectedEnergy)
	}
	return t.energy.mean
}

// renumber adds a number to the index of every second.
func (t *tracker) renumber(by int) {
	for _, index := range [...]*float64{&t.envelope.index, &t.tone.index, &t.heardIndex, &t.startIndex} {
		*index += float64(by)
	}
	t.firstHeard += by
	t.sumIndex += float64(by * t.sumCount)
}
