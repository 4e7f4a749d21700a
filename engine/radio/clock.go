package radio

import (
	"math"
	"time"

	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// No time is given while the second's start is less sure than this.
const announceErrorS = 0.003

// keepTime runs the decoder, and labels a second that has been read.
func (r *Receiver) keepTime(index int) {
	c := r.count
	minute, second := c.minute.alignment.Place(index)
	if !c.minute.aligned || index < c.replayTo-10 {
		return
	}
	if second%10 == 9 {
		r.decode(index)
	}
	start, known := c.decoder.Minute(minute)
	if !known || second == 60 {
		return
	}
	if !r.expectLeap(minute, second, start) {
		r.withdrawTime(c.onsetS(index), "a leap second may follow")
		return
	}
	r.noteStart()
	t := c.reference()
	onsetS, variance := t.onset(float64(index))
	lock, holdover := r.stability.Suggestions()
	r.fixes = append(r.fixes, Fix{
		StreamS: onsetS + r.originS, UTC: start.Add(time.Duration(second) * time.Second),
		ErrorS: sigmas99 * math.Sqrt(variance), Station: t.station, Heard: c.confirms(),
		LeapWarning: c.flags.LeapKnown && c.flags.LeapWarning, Qualified: r.state == Locked && lock, Holdover: holdover,
	})
}

// expectLeap lengthens a month's last minute if the code says so, and reports
// whether its length is known. It decides ahead, as the screen's clock runs
// ahead of the reading.
func (r *Receiver) expectLeap(minute, second int, start time.Time) bool {
	const decideFrom = 56
	c := r.count
	a, end := c.minute.alignment, c.minute.alignment.Start(minute)+60
	if second < decideFrom || !timecode.EndsMonth(start) || a.HasLeap && a.Leap == end {
		return true
	}
	if c.flags.LeapKnown && c.flags.LeapWarning {
		c.minute.alignment = a.WithLeap(end)
	}
	return c.flags.LeapKnown
}

// confirms reports that the signal bears out the known time just now.
func (c *count) confirms() bool {
	return c.heard() && c.reference().strayCount == 0 && !c.decoder.Doubtful() && c.minute.steady()
}

func (r *Receiver) decode(index int) {
	c := r.count
	t, a := c.reference(), c.minute.alignment
	_, known := c.decoder.Minute(0)
	if _, variance := t.onset(float64(index)); !known && (sigmas99*math.Sqrt(variance) > announceErrorS || !c.heard() || !c.minute.steady()) {
		return
	}
	outcome := c.decoder.Update(a, index)
	c.flags = c.decoder.Flags()
	r.start.take(outcome, c.minute.broken)
	if outcome.Withdrawn {
		r.emit(Event{Kind: TimeLost, TS: c.onsetS(index), Reason: "the time code disagrees"})
	}
	if outcome.Announced {
		// Name a second that was heard, and not one that the count has coasted to.
		heard := max(a.From, min(index, int(math.Ceil(t.heardIndex))))
		r.reportTime(heard, c.referenceStation, c.onsetS(heard))
		r.checkStartForLeap()
		r.noteStart()
	}
	for minute := outcome.FirstConfirmed; minute < outcome.EndConfirmed; minute++ {
		r.reportMinute(minute)
	}
}

// reportMinute gives the time of a minute's start, if its marker and its own frame were heard.
func (r *Receiver) reportMinute(minute int) {
	c := r.count
	if index := c.minute.alignment.Start(minute); c.decoder.Heard(minute) && index >= c.minute.count-c.minute.clues.Len() {
		if first := c.minute.clue(index); first.marker {
			r.reportTime(index, first.station, first.onsetS)
		}
	}
}

func (r *Receiver) reportTime(index int, station wwv.Station, onsetS float64) {
	c := r.count
	if second, _ := c.minute.second(index); second == 60 {
		index, onsetS = index-1, onsetS-1
	}
	utc, _ := c.utc(index)
	r.emit(Event{Kind: Time, TS: onsetS, UTC: utc, Station: station})
}

// utc returns the label of a second. A leap second reads as the one before it.
func (c *count) utc(index int) (utc time.Time, known bool) {
	minute, second := c.minute.alignment.Place(index)
	start, known := c.decoder.Minute(minute)
	return start.Add(time.Duration(min(second, 59)) * time.Second), known
}

func (r *Receiver) withdrawTime(atS float64, reason string) {
	if _, known := r.count.decoder.Minute(0); known {
		r.emit(Event{Kind: TimeLost, TS: atS, Reason: reason})
		r.start.final = true
	}
	r.count.decoder.Forget()
	r.count.flags = timecode.Flags{}
}
