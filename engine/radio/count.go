package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

const (
	// A second is read this long after it begins: its tick, and the lead of its
	// time-code pulse, which completes the second before.
	lookAheadS = 0.2

	provenMeasurements = 10

	// The other station becomes the reference once it has been this much stronger for this long.
	betterBy, betterForS = 2, 20
)

// count is one unbroken count of seconds, with all that rests on it. A second's
// index is its number in the count.
type count struct {
	trackers         [wwv.Stations]*tracker
	referenceStation wwv.Station
	betterFor        int
	neighbour        neighbourSearch
	gate             gate

	next                 int // the second whose tick is read next
	replayFrom, replayTo int // the seconds whose ticks were found before the gate opened
	excusedTo            int // misses before this second have been checked against the minute
	lastTick             tickNote
	tickRate             average

	markerMeters [markerTones]markerMeter
	edgeS        [wwv.Stations]measure.Value // the fast detector's latest marker
	lateMarkers  [wwv.Stations]float64       // about how many in the last 20 s
	marked       measure.Value               // the index of the latest marker
	minute       minuteTracker
	wasLocked    bool

	shift       shiftMeter
	pulseMeters [rails]pulseMeter
	ended       bool // the stream
	reader      *timecode.Reader
	decoder     *timecode.Decoder
	codePower   average
	flags       timecode.Flags
	byPhase     bool // how the stability monitor's offsets are being measured
}

// tickNote is what a second's tick tells the minute tracker.
type tickNote struct {
	looked, seen bool
	energy       float64
}

func newCount(t *tracker, source string) *count {
	c := &count{referenceStation: t.station, gate: newGate(source), minute: newMinuteTracker(), reader: timecode.NewReader()}
	c.trackers[t.station], c.decoder = t, timecode.NewDecoder(c.reader)
	return c
}

func (c *count) reference() *tracker { return c.trackers[c.referenceStation] }

func (c *count) onsetS(index int) float64 {
	onsetS, _ := c.reference().onset(float64(index))
	return onsetS
}

// nearest returns the second that begins nearest to a time, and how long after it the time is.
func (c *count) nearest(tS float64) (index int, awayS float64) {
	index = c.next + int(math.Round((tS-c.onsetS(c.next))/c.reference().best().lengthS))
	return index, tS - c.onsetS(index)
}

func (c *count) away(tS float64) bool {
	_, awayS := c.nearest(tS)
	return math.Abs(awayS) > stationsApartS
}

func (c *count) indexAfter(tS float64) int {
	index, awayS := c.nearest(tS)
	if awayS > 0 {
		index++
	}
	return index
}

// beside fills in where the other station's tick is expected, and returns it or nil.
func (c *count) beside(station wwv.Station, index int, e *expectation) *expectation {
	t := c.trackers[station.Other()]
	if t == nil {
		return nil
	}
	*e = t.expect(index, 0)
	return e
}

func (c *count) tickDue(index int) bool {
	second, known := c.minute.second(index)
	return !known || wwv.HasTick(second)
}

// doubtful reports that no station's ticks are being heard.
func (c *count) doubtful() bool {
	for _, t := range c.trackers {
		if t != nil && !t.doubtful(c.next) && t.power.mean > 0 {
			return false
		}
	}
	return true
}

// silenced reports that ticks which came every few seconds have stopped, as they
// also do in a fade.
func (c *count) silenced() bool {
	const silentS = 5
	strong := false
	for _, t := range c.trackers {
		if t == nil {
			continue
		}
		if c.next-t.heard <= silentS {
			return false
		}
		strong = strong || t.heardEnergy*silentS > summedEnergy
	}
	return strong
}

func (c *count) heard() bool { return !c.doubtful() || c.markedLately() && !c.hadTicks() }

func (c *count) hadTicks() bool { return c.reference().measurements >= provenMeasurements }

func (c *count) markedLately() bool { return c.marked.OK && float64(c.next)-c.marked.V < recoverAfterS }

// distrustUnheard keeps the decoder from the seconds before the first ticks of
// this count, which may hold the time code of another.
func (c *count) distrustUnheard() {
	if t := c.reference(); t.measurements > 0 {
		c.decoder.Distrust(t.firstHeard)
	} else {
		c.decoder.Distrust(c.replayTo - 1)
	}
}

// markersAreRare reports that markers have not been coming every few seconds, as
// they seem to from a station that keys a tone for 800 ms.
func (c *count) markersAreRare() bool { return c.lateMarkers[c.referenceStation] < 3 }

// placed reports that the ticks have had their chance to correct a marker's edge.
func (c *count) placed() bool {
	const chanceS = 10
	t := c.reference()
	return !t.byMarker || t.strayCount == 0 && (t.measurements >= stepStrays || c.next > c.replayTo+chanceS)
}

// proven reports that the count is a station's, and not some pulses that happened to agree.
func (c *count) proven() bool { return c.reference().measurements >= stepStrays || c.wasLocked }

func (c *count) lastHeardS() float64 {
	var last int
	for _, t := range c.trackers {
		if t != nil {
			last = max(last, t.heard)
		}
	}
	return c.onsetS(max(last, int(c.marked.V)))
}

// chooseReference moves to the stronger station, and reports whether it did.
func (c *count) chooseReference() bool {
	now, other := c.reference(), c.trackers[c.referenceStation.Other()]
	if other == nil || other.doubtful(c.next) {
		c.betterFor = 0
		return false
	}
	// At the start there is nothing to flap from, so simply take the stronger.
	settled := c.wasLocked && now.measurements > 0
	if c.betterFor++; other.energy.mean < now.energy.mean*1.25 || settled && other.energy.mean < now.energy.mean*betterBy {
		c.betterFor = 0
	}
	if c.betterFor < betterForS && (settled || c.betterFor < 3) {
		return false
	}
	c.referenceStation, c.betterFor, c.neighbour = other.station, 0, neighbourSearch{}
	return true
}
