package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// sort decides what a lane's pulse was: a marker, a tick or its double, or a reject.
func (r *Receiver) sort(l *lane, p pulse) {
	if p.onsetS < r.freshS {
		return
	}
	active := l == &r.lanes[r.active]
	reason, wrong := p.wrongWidth()
	if !wrong {
		l.loose.Add(p)
	}
	if active && wrong && p.markerShaped(markerSlackS) && !r.isHour(p) {
		r.hearMarker(p)
	}
	if active && !wrong {
		if found, ok := r.chain.add(p); ok {
			r.offer(found)
		}
	}
	if r.count == nil {
		if wrong && !(p.markerShaped(mergedSlackS) && !r.hasCode(p)) {
			r.reject(l, p, reason)
		}
		return
	}
	index, awayS := r.count.nearest(p.onsetS)
	second, known := r.count.minute.second(index)
	switch {
	case !wrong && (math.Abs(awayS) < stationsApartS && p.station != r.count.referenceStation || r.isDouble(p)):
	case math.Abs(awayS) < stationsApartS && (known && second == 0 || p.markerShaped(mergedSlackS) && !r.hasCode(p)):
	case l.config.Gate && math.Abs(awayS) > r.count.gate.halfWidthS:
		r.reject(l, p, OutsideGate)
	case wrong:
		r.reject(l, p, reason)
	case active && math.Abs(awayS) > gateFromTicksS:
		// Without its gate a lane takes any pulse of the right width.
		r.emitTick(Event{TS: p.onsetS, Station: p.station, SNRDB: snrDB(p.energy - 1)})
	}
	if wrong && math.Abs(awayS) < stationsApartS && followsCode(p.lengthS+awayS) {
		l.codeRejects++
	}
}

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
