package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// readBody reads what follows a second's tick: its marker and its time-code pulse.
func (r *Receiver) readBody(index int) {
	c := r.count
	onsetS := c.onsetS(index)
	r.readCode(index)

	found := clue{station: c.referenceStation, onsetS: onsetS}
	found.setCode(c.reader.Soft(index))
	r.readMarkers(index, &found)
	switch tick := c.lastTick; {
	case tick.seen && tick.energy > 2*fitEnergy:
		found.noTick = plainTickOdds
	case tick.seen:
		found.noTick = max(strayTickOdds, 2-tick.energy/2)
	case tick.looked && c.tickRate.mean > 0.8 && !c.reference().doubtful(index):
		found.noTick = silentOdds
	}
	// The reader has a second look at each pulse once it knows what came after.
	if earlier := index - timecode.SettledAfterS; earlier >= 0 {
		c.minute.clue(earlier).setCode(c.reader.Soft(earlier))
	}
	wasAligned := c.minute.aligned
	if c.minute.add(found) {
		r.withdrawTime(onsetS, "the minute moved")
		c.marked, c.wasLocked = measure.Value{}, false
	}
	if index >= c.replayFrom {
		entry, l := r.strip.Back(0), &r.lanes[r.active]
		entry.Rejected = l.rejectedS > onsetS-stationsApartS
		if found.marker {
			entry.Outcome = MarkSeen
		}
	}
	if c.minute.aligned && !wasAligned {
		r.excuseMisses(index)
	}
	if c.minute.aligned {
		c.excusedTo = index + 1
	}
	r.keepTime(index)
}

func (r *Receiver) readCode(index int) {
	c := r.count
	onsetS, shiftHz := c.onsetS(index), c.shift.hz
	for rail := range r.lanes[0].railCount() {
		meter, tone := &c.pulseMeters[rail], &r.data[rail].tone
		pulse, nextLead := meter.read(tone, onsetS, c.onsetS(index+1), c.reference().best().lengthS, shiftHz)
		if c.ended {
			nextLead = pulse.Lead // the true one is cut short, which must not pass for a fade
		}
		c.reader.Add(rail, pulse, nextLead)
		if rail == railI && c.shift.add(tone, onsetS, c.reader.Lead(index).Z, meter.noise/leadBlocks) {
			c.decoder.Distrust(index + 2)
			meter.busy = blockNoise{}
		}
	}
	c.codePower.add(power(c.reader.Level(index).Z), 60)
}

// readMarkers looks for each station's marker in a second, and notes the reference's in the clue.
func (r *Receiver) readMarkers(index int, found *clue) {
	c := r.count
	second, known := c.minute.second(index)
	due := known && second == 0
	// A harmonic of a position pulse is as long as a marker, but has the 100 Hz pulse with it.
	vetoed := found.position-found.zeroByCode > mostCodeOdds || c.lastTick.seen && c.lastTick.energy > fitEnergy
	for _, t := range c.trackers {
		if t == nil || t != c.reference() && t.doubtful(index) {
			continue
		}
		c.lateMarkers[t.station] *= 1 - 1.0/20
		m, heard := r.readMarker(t, index, due)
		if vetoed || !heard {
			continue
		}
		// What comes again and again within a minute is no marker.
		if c.lateMarkers[t.station]++; c.lateMarkers[t.station] > 2 && !due {
			continue
		}
		found.marker, found.zeroByMarker = true, max(found.zeroByMarker, min(mostMarkerOdds, m.energy-5))
		if known && !due {
			continue
		}
		if m.edgeS.OK {
			t.takeMarker(index, m.edgeS.V)
		}
		onsetS, _ := t.onset(float64(index))
		r.emit(Event{Kind: Marker, TS: onsetS, Station: t.station, Hour: m.hour})
		c.marked = measure.Of(float64(index))
	}
	if t := c.reference(); !found.marker && !t.doubtful(index) {
		// A fade or a voice can hide even a marker that is far above the noise.
		found.zeroByMarker = max(missedMarkerOdds, -t.energy.mean*wwv.MarkerS/wwv.TickS/20)
	}
}

// readMarker joins what the slow and the fast detector made of a station's second.
func (r *Receiver) readMarker(t *tracker, index int, due bool) (m marker, heard bool) {
	c := r.count
	onsetS, _ := t.onset(float64(index))
	need := float64(markerEnergy)
	if due {
		need = dueMarkerEnergy
	}
	m = c.markerMeters[t.station].read(&r.markers[t.station], onsetS, c.shift.hz)
	if t == c.reference() {
		if hour := c.markerMeters[hourTone].read(&r.markers[hourTone], onsetS, c.shift.hz); hour.energy > max(m.energy, need+1) {
			m, m.hour = hour, true
		}
	}
	if edge := c.edgeS[t.station]; edge.OK && math.Abs(edge.V-onsetS) < gateNarrowS {
		m.edgeS, m.energy = edge, math.Inf(1)
		return m, true
	}
	// Unless it is due, a marker must be about as loud as the ticks.
	return m, m.energy >= need && (due || m.power >= t.power.mean/30)
}
