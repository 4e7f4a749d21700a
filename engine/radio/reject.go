package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// sort refuses a lane's pulse unless it is a tick, a double or a marker.
func (r *Receiver) sort(l *lane, p pulse) {
	reason, wrong := p.wrongWidth()
	if !wrong {
		l.loose.Add(p)
	}
	if r.count == nil {
		if wrong && !r.couldBeMarker(p) {
			r.reject(l, p, reason)
		}
		return
	}
	index, awayS := r.count.nearest(p.onsetS)
	if wrong && math.Abs(awayS) < stationsApartS && followsCode(p.lengthS+awayS) {
		l.codeRejects++
	}
	switch {
	case r.isExpected(p, index, awayS):
	case l.config.Gate && math.Abs(awayS) > r.count.gate.halfWidthS:
		r.reject(l, p, OutsideGate)
	case wrong:
		r.reject(l, p, reason)
	case l == &r.lanes[r.active] && math.Abs(awayS) > gateFromTicksS:
		// Without its gate a lane takes any pulse of the right width.
		r.emitTick(Event{TS: p.onsetS, Station: p.station, SNRDB: snrDB(p.energy - 1)})
	}
}

// isExpected reports whether a pulse, awayS from a second, is a marker, a double
// or the other station's tick.
func (r *Receiver) isExpected(p pulse, index int, awayS float64) bool {
	near := math.Abs(awayS) < stationsApartS
	if _, wrong := p.wrongWidth(); !wrong && (near && p.station != r.count.referenceStation || r.isDouble(p)) {
		return true
	}
	second, known := r.count.minute.second(index)
	return near && (known && second == 0 || r.couldBeMarker(p))
}

func (r *Receiver) couldBeMarker(p pulse) bool { return p.markerShaped(mergedSlackS) && !r.hasCode(p) }

func (r *Receiver) reject(l *lane, p pulse, reason RejectReason) {
	l.countReject(p, reason)
	if l == &r.lanes[r.active] {
		r.emit(Event{Kind: Reject, TS: p.onsetS, Reject: reason, DurMs: 1000 * p.lengthS})
	}
}

// followsCode reports whether a pulse ends when a zero or a one does.
func followsCode(endS float64) bool {
	return math.Abs(endS-wwv.Zero.EndS()) < markerSlackS || math.Abs(endS-wwv.One.EndS()) < markerSlackS
}

// isDouble reports whether a pulse lies where its station sends DUT1.
func (r *Receiver) isDouble(p pulse) bool {
	t := r.count.trackers[p.station]
	if t == nil {
		t = r.count.reference()
	}
	index, _ := r.count.nearest(p.onsetS)
	onsetS, _ := t.onset(float64(index))
	return math.Abs(p.onsetS-onsetS-wwv.DoubleS) < smallStepS
}
