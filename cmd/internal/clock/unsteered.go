package clock

import (
	"math"

	"tickscope/engine"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

// The engine's estimators remember minutes to hours. If they measured the clock
// that is being steered, they would go on asking for a correction that has been
// made, and the loop would swing. So the engine is given the host's time as it
// would be with no slews and no changes of frequency, and its results are
// restated for the real clock. A step needs neither: the engine sees it and
// starts over. Without Discipline, and on nil Outputs, all of this does nothing.

// correction is the latest change to the clock, and the sum of those before it.
type correction struct {
	at      measure.HostTime
	gainedS float64 // by then
	ratePPM float64 // above the frequency that the clock had at the start
	slewS   float64
}

// gainedBy follows the kernel, which from the next whole second on slews 500 µs
// in each second, and what is left over the last one.
func (c correction) gainedBy(t measure.HostTime) float64 {
	const perSecondS = slewPPM * 1e-6
	sinceS := t.SecondsSince(c.at)
	whole, part := math.Modf(max(sinceS-1+float64(c.at.WallNs%1e9)/1e9, 0))
	doneS := clamp(c.slewS, whole*perSecondS)
	return c.gainedS + c.ratePPM*1e-6*sinceS + doneS + part*clamp(c.slewS-doneS, perSecondS)
}

// ledger says how much the steering has added to the host's clocks. It keeps the
// correction before the latest for readings that have waited in a queue.
type ledger struct{ earlier, latest correction }

func (l *ledger) add(at measure.HostTime, changePPM, slewS float64) {
	l.earlier, l.latest = l.latest, correction{at, l.gainedS(at), l.latest.ratePPM + changePPM, slewS}
}

func (l *ledger) gainedS(t measure.HostTime) float64 {
	if t.MonoNs < l.latest.at.MonoNs {
		return l.earlier.gainedBy(t)
	}
	return l.latest.gainedBy(t)
}

// steered returns what the clock really read at an unsteered time, and the gain
// by then. The gain changes so slowly that two rounds find it.
func (l *ledger) steered(t measure.HostTime) (reading measure.HostTime, gainedS float64) {
	gainedS = l.gainedS(t.Add(nanoseconds(l.gainedS(t.Add(nanoseconds(l.latest.gainedS))))))
	return t.Add(nanoseconds(gainedS)), gainedS
}

func (o *Outputs) steers() bool { return o != nil && o.steerer != nil }

// Unsteered turns a reading of the host's clocks into the engine's time.
func (o *Outputs) Unsteered(t measure.HostTime) measure.HostTime {
	if !o.steers() || !t.Known() {
		return t
	}
	return t.Add(-nanoseconds(o.steerer.ledger.gainedS(t)))
}

// UnsteeredExchange does the same for both ends of an exchange.
func (o *Outputs) UnsteeredExchange(x ntp.Exchange) ntp.Exchange {
	x.Sent, x.Received = o.Unsteered(x.Sent), o.Unsteered(x.Received)
	return x
}

// restate moves one of the engine's offsets, and its time, to the real clock.
func (o *Outputs) restate(at *measure.HostTime, offsetS *float64) {
	if o.steers() && at.Known() {
		reading, gainedS := o.steerer.ledger.steered(*at)
		*at, *offsetS = reading, *offsetS-gainedS
	}
}

func (o *Outputs) restateReference(ref hostclock.Reference) hostclock.Reference {
	o.restate(&ref.At, &ref.OffsetS)
	return ref
}

// RestateEvent makes an event's offset that of the real clock.
func (o *Outputs) RestateEvent(event engine.Event) engine.Event {
	o.restate(&event.NTP.At, &event.NTP.OffsetS)
	return event
}

// RestateSnapshot does the same for the present offsets in a snapshot that is not
// yet shared. Rates and histories remain those of the unsteered clock.
func (o *Outputs) RestateSnapshot(s *engine.Snapshot) *engine.Snapshot {
	if !o.steers() {
		return s
	}
	var shiftS float64
	o.restate(&s.Now, &shiftS)
	o.restate(&s.NTP.Estimate.At, &s.NTP.Estimate.OffsetS)
	offsets := []*measure.Value{&s.Host.OffsetS, &s.Host.JointOffsetS, &s.NTP.LowS, &s.NTP.HighS, &s.NTP.Discipline.OffsetS}
	for i := range s.NTP.Peers {
		offsets = append(offsets, &s.NTP.Peers[i].OffsetS)
	}
	for _, offset := range offsets {
		if offset.OK {
			offset.V += shiftS
		}
	}
	return s
}

func nanoseconds(s float64) int64 { return int64(math.Round(s * 1e9)) }
