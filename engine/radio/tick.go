package radio

import (
	"fmt"
	"math"

	"tickscope/engine/measure"
)

// keepCount reads every second that began by a time.
func (r *Receiver) keepCount(untilS float64) {
	for c := r.count; c != nil && c.onsetS(c.next) <= untilS; c = r.count {
		if c.next > 0 {
			r.readBody(c.next - 1)
		}
		r.readTick(c.next)
		if r.count == c {
			c.next++
			r.updateState()
		}
	}
}

// finishCount reads what lies wholly before the end of the stream.
func (r *Receiver) finishCount(endS float64) {
	const tickS, bodyS = 0.008, 0.98
	r.keepCount(endS - lookAheadS)
	c := r.count
	if c == nil {
		return
	}
	if c.next > 0 && c.onsetS(c.next-1)+bodyS < endS {
		c.ended = true
		r.readBody(c.next - 1)
	}
	if c.onsetS(c.next)+tickS < endS {
		r.readTick(c.next)
	}
	if r.count == c && c.minute.aligned {
		r.decode(c.minute.count - 1)
		if minute, ok := c.decoder.ConfirmLast(); ok {
			r.reportMinute(minute)
		}
		r.updateState()
	}
}

// readTick looks for a second's ticks in both lanes, and for both stations.
func (r *Receiver) readTick(index int) {
	c := r.count
	c.lastTick = tickNote{}
	if index < c.replayFrom {
		return
	}
	entry := Second{TS: c.onsetS(index) + r.originS, Outcome: NoneDue}
	if c.tickDue(index) {
		entry.Outcome = Missed
	}
	r.strip.Add(entry)
	r.readReference(index)
	if r.count != c || !c.tickDue(index) {
		return
	}
	if other := c.trackers[c.referenceStation.Other()]; other != nil {
		var p profile
		e := other.expect(index, min(c.gate.halfWidthS, gateNarrowS))
		tracked, reported := r.lanes[r.active].look(&e, c.beside(other.station, index, &expectation{}), &p)
		r.reportTick(other, &e, reported)
		other.take(index, &e, tracked, &p)
	}
	if other := c.trackers[c.referenceStation.Other()]; other == nil || other.doubtful(index) {
		if found, ok := c.neighbour.add(&r.lanes[r.active].channel, c.reference(), index); ok && !c.doubtful() {
			r.follow(index, found)
			c.neighbour = neighbourSearch{}
		} else if other != nil && index-other.heard > giveUpAfterS+4*other.sumLength() {
			c.trackers[other.station] = nil
		}
	}
	if c.chooseReference() {
		r.stability.Step()
	}
}

func (r *Receiver) readReference(index int) {
	c := r.count
	t := c.reference()
	e := t.expect(index, c.gate.halfWidthS)
	var p, otherProfile profile
	active, other := &r.lanes[r.active], &r.lanes[1-r.active]
	neighbour := c.beside(t.station, index, &expectation{})
	tracked, reported := active.look(&e, neighbour, &p)
	c.lastTick = tickNote{looked: true, seen: tracked.seen && tracked.near, energy: tracked.energy}
	if !c.tickDue(index) {
		return
	}
	_, beside := other.look(&e, neighbour, &otherProfile)
	reported.seen = r.reportTick(t, &e, reported)
	beside.seen = beside.seen && (beside.near || reported.seen)
	active.countTick(reported, e.onsetS, beside.seen)
	other.countTick(beside, e.onsetS, reported.seen)
	for i := range r.lanes {
		r.lanes[i].codeRejects *= 1 - 1.0/30
		if tracked.noise < 4*tracked.usualNoise || tracked.seen {
			r.lanes[i].trace(&e, t.energy.mean)
		}
	}
	c.tickRate.add(oneIf(reported.seen), 60)
	if entry := r.strip.Back(0); reported.seen {
		entry.Outcome, entry.SNRDB = TickSeen, measure.Of(snrDB(reported.tickEnergy()))
		entry.ErrorUs = measure.Of(1e6 * (reported.onsetS - e.onsetS))
	}
	if index >= c.replayTo {
		r.track(index, &e, tracked, &p)
	}
}

// excuseMisses takes back the misses that were counted, before the minute was
// known, in seconds that have no tick. index is the strip's newest second.
func (r *Receiver) excuseMisses(index int) {
	c := r.count
	for back := range min(r.strip.Len(), index+1-max(c.replayFrom, c.excusedTo, c.minute.alignment.From)) {
		entry := r.strip.Back(back)
		if c.tickDue(index-back) || entry.Outcome == TickSeen {
			continue
		}
		if entry.Outcome == Missed {
			entry.Outcome = NoneDue
		}
		for i := range r.lanes {
			if counts := &r.lanes[i].counts; back < counts.ticks+counts.misses {
				counts.misses = max(0, counts.misses-1)
			}
		}
	}
}

// track feeds the reference's tracker, and all that follows from it.
func (r *Receiver) track(index int, e *expectation, s sighting, p *profile) {
	c := r.count
	t := c.reference()
	heard, heardS := t.heard, c.lastHeardS()
	moved, stepped := t.take(index, e, s, p)
	switch {
	case stepped && math.Abs(moved.byS) > smallStepS && (t.measurements > 0 || !t.byMarker):
		r.jump(moved.byS, candidate{
			station: t.station, source: fromTicks, onsetS: s.envelopeS, onsetErrorS: 0.001, energy: s.energy, power: s.power,
			lengthS: t.best().lengthS, lengthErrorS: math.Sqrt(t.best().lengthVar),
		})
		return
	case stepped && moved.steady:
		r.reportGap(heardS+0.5, fmt.Sprintf("the ticks jumped by %+.1f ms", 1000*moved.byS))
	case t.heard > heard:
		c.gate.hear(min(index-heard, t.sumLength()))
		r.judgeStability(t)
	case t.doubtful(index):
		c.gate.lose()
	}
	if c.gate.changed() {
		r.emit(Event{Kind: Gate, TS: e.onsetS, HalfWidthMs: 1000 * c.gate.halfWidthS, Reason: c.gate.source})
	}
}

// judgeStability gives the stability monitor the tracker's latest measurement, unfiltered.
func (r *Receiver) judgeStability(t *tracker) {
	if t.byPhase() != r.count.byPhase {
		r.count.byPhase = t.byPhase()
		r.stability.Step()
	}
	m := t.latest
	atS, noiseS := m.envelopeS, math.Sqrt(m.envelopeVar()+t.scatter)
	if t.byPhase() {
		atS, noiseS = m.toneS, math.Sqrt(toneNoiseRad2/m.energy)*t.cycleS/(2*math.Pi)
	}
	r.stability.Add(atS+r.originS, m.index-atS, noiseS)
}

// reportTick makes an event of a sighting, and reports whether it was a tick.
func (r *Receiver) reportTick(t *tracker, e *expectation, s sighting) bool {
	wasFar := t.wasFar
	if t.wasFar = (measure.Value{}); s.seen && !s.near {
		t.wasFar = measure.Of(s.onsetS - e.onsetS)
		// Until the minute is known this may be second 29, where a voice goes on through the gate.
		s.seen = r.count.minute.aligned || wasFar.OK && math.Abs(wasFar.V-t.wasFar.V) < smallStepS
	}
	// For the same reason, a pulse that is suddenly 20 dB down is more likely the voice.
	if s.seen {
		s.seen = r.count.minute.aligned || s.power > min(e.power, t.seenPower)/100
		t.seenPower = s.power
	}
	last := r.lastTick[t.station]
	if !s.seen || last.OK && s.onsetS+r.originS < last.V+0.5 {
		return s.seen
	}
	event := Event{
		TS: s.onsetS, Station: t.station, SNRDB: snrDB(s.tickEnergy()),
		MeanIntervalS: measure.Of(t.best().lengthS), ErrorUs: measure.Of(1e6 * (s.onsetS - e.onsetS)),
	}
	if r.lastTick[t.station] = measure.Of(s.onsetS + r.originS); last.OK {
		event.IntervalS = measure.Of(s.onsetS + r.originS - last.V)
	}
	r.emitTick(event)
	return true
}

func (r *Receiver) emitTick(event Event) {
	r.ticks[event.Station]++
	event.Kind, event.Number = Tick, r.ticks[event.Station]
	r.emit(event)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
