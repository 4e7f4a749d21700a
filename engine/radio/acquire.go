package radio

import (
	"fmt"
	"math"
)

const (
	// replayS is how far back ticks can be measured again.
	replayS = ringSamples/rateHz - 2

	// The two stations' paths differ by less than this.
	stationsApartS = 0.05

	farLouder = 8 // in power

	// Markers and the time code are read back for as long as the rate places them this well.
	backErrorS = 0.004
)

// offer considers a second that a search has found, and reports whether it was taken.
func (r *Receiver) offer(found candidate) bool {
	c := r.count
	if c == nil {
		r.beginCount(found)
		return true
	}
	index, awayS := c.nearest(found.onsetS)
	if t := c.trackers[found.station]; t != nil {
		onsetS, variance := t.onset(float64(index))
		// A marker's edge may be the other station's, so ticks near it put it right.
		if t.byMarker && t.measurements < stepStrays && found.power > 0 && math.Abs(found.onsetS-onsetS) < stationsApartS {
			return r.follow(index, found)
		}
		if math.Abs(found.onsetS-onsetS) < smallStepS+min(3*math.Sqrt(variance), stationsApartS) {
			return t.doubtful(c.next) && r.follow(index, found)
		}
	} else if math.Abs(awayS) < stationsApartS && (!c.doubtful() || c.markedLately() || c.wasLocked && c.couldBeOther(awayS, found)) {
		return c.couldBeOther(awayS, found) && r.follow(index, found)
	}
	if !c.yieldsTo(found) {
		return false
	}
	r.jump(awayS, found)
	return true
}

// yieldsTo reports whether the count should give way to one elsewhere in the
// second. A marker outranks ticks, if it is about as loud as they are.
func (c *count) yieldsTo(found candidate) bool {
	t := c.reference()
	if found.source == fromMarker {
		unmarked, loud := !c.marked.OK || c.doubtful() && !c.markedLately(), farLouder*found.markerPower > t.power.mean
		return unmarked && loud || c.doubtful() && c.hadTicks()
	}
	if t.byMarker && !c.hadTicks() {
		return !c.markedLately() && c.next > c.replayTo+1 || found.power > farLouder*t.markerPower
	}
	// Ticks as loud as the station's, while it is silent, are its own.
	if own := c.trackers[found.station]; own != nil && c.silenced() && math.Abs(decibels(found.power/own.power.mean)) < decibels(farLouder) {
		return true
	}
	return c.doubtful() || !c.wasLocked && found.power > 4*farLouder*t.power.mean
}

// follow starts a station's tracker afresh within the present count.
func (r *Receiver) follow(index int, found candidate) bool {
	c := r.count
	old := c.trackers[found.station]
	from := max(0, c.next-replayS+1, c.indexAfter(r.freshS))
	if old != nil && !old.byMarker {
		from = max(from, old.heard+1)
	}
	from = min(from, c.next)
	if old != nil {
		found = found.withRate(old.best(), c.next)
	}
	t := newTracker(from, found.rewound(index-from))
	c.train(&r.lanes[r.active].channel, t, from, c.next)
	// A few syllables can make a peak beside the reference, but not tick after tick.
	if found.source == fromNeighbour && float64(t.measurements) < max(2, min(5, found.energy)) {
		return false
	}
	c.trackers[found.station] = t
	t.heard = max(t.heard, c.next-1)
	if old != nil && old.measurements > 0 {
		t.startIndex, t.startVar = old.startIndex, min(old.startVar, math.SmallestNonzeroFloat64)
		t.measurements += old.measurements
	}
	for i := from; i < c.next; i++ {
		if e := t.expect(i, c.gate.halfWidthS); c.tickDue(i) {
			var p profile
			_, s := r.lanes[r.active].look(&e, c.beside(t.station, i, &expectation{}), &p)
			r.reportTick(t, &e, s)
		}
	}
	r.stability.Step()
	return true
}

// jump gives up the count for one that starts awayS from it.
func (r *Receiver) jump(awayS float64, found candidate) {
	r.freshS = r.sinceHeardS()
	r.dropCount(r.freshS, fmt.Sprintf("the ticks jumped by %+.1f ms", 1000*awayS))
	r.beginCount(found)
	r.count.distrustUnheard()
}

// dropCount forgets the second. With a reason, and if the count was a real one, that is a gap.
func (r *Receiver) dropCount(atS float64, reason string) {
	if r.count == nil {
		return
	}
	if reason != "" && r.count.proven() {
		r.reportGap(atS, reason)
	}
	r.withdrawTime(atS, "the second was lost")
	r.start.final = r.start.final || reason != "" && r.count.reference().measurements > 0
	r.count, r.combRuns = nil, false
	r.stability.Step()
	r.setState(Acquiring)
}

// beginCount opens the gate, and reads all that is still held as far back as the rate allows.
func (r *Receiver) beginCount(found candidate) {
	heldS := func(limitS float64) int {
		return int(max(0, min(found.onsetS-r.freshS+0.001, limitS-(r.nowS()-found.onsetS))) / found.lengthS)
	}
	replayed := heldS(replayS)
	t := newTracker(-replayed, found.rewound(replayed))
	r.count = newCount(t, found.source)
	r.count.train(&r.lanes[r.active].channel, t, -replayed, 1)

	reachS := backErrorS / math.Sqrt(t.best().lengthVar)
	read := max(replayed, heldS(min(narrowS-10, reachS)))
	t.renumber(read)
	t.heard = read
	r.count.replayFrom, r.count.replayTo = read-replayed, read+1
	if float64(t.firstHeard-r.count.replayFrom) > t.patience() && t.measurements > 0 {
		r.count.distrustUnheard()
	}
	for i := range r.lanes {
		clear(r.lanes[i].shape[:])
	}
	r.count.gate.changed()
	r.emit(Event{Kind: Gate, TS: found.onsetS, HalfWidthMs: 1000 * r.count.gate.halfWidthS, Reason: found.source})
	r.setState(Tentative)
}

// train lets a new tracker learn from seconds that have passed, before any of them is reported.
func (c *count) train(audio *channel, t *tracker, from, to int) {
	var p profile
	for index := from; index < to; index++ {
		if e := t.expect(index, smallStepS); c.tickDue(index) {
			t.take(index, &e, audio.sight(&e, c.beside(t.station, index, &expectation{}), &p), &p)
		}
	}
}
