package radio

import (
	"math"
	"time"

	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// streamStart is the UTC of the first sample, as received from a station.
type streamStart struct {
	utc       time.Time
	station   wwv.Station
	confirmed bool // by a later frame
	final     bool // the signal has broken since, so nothing later can tell
}

// take notes what the decoder has found. A time that the code contradicts before it
// has ever confirmed it may have been read across a splice.
func (s *streamStart) take(outcome timecode.Outcome, minuteMoved bool) {
	if s.final {
		return
	}
	s.confirmed = s.confirmed || outcome.EndConfirmed > outcome.FirstConfirmed
	if outcome.Withdrawn && !s.confirmed {
		s.utc = time.Time{}
	}
	s.final = outcome.Broken || minuteMoved
}

func (r *Receiver) noteStart() {
	if c := r.count; !r.start.final && !c.decoder.Doubtful() {
		first := c.reference().startIndex
		whole := math.Floor(first)
		utc, _ := c.utc(int(whole))
		r.start.utc, r.start.station = utc.Add(time.Duration((first-whole)*float64(time.Second))), c.referenceStation
	}
}

// checkStartForLeap looks for a leap second between the stream's start and the
// first decoded time, when too little came before it to have moved the minute.
func (r *Receiver) checkStartForLeap() {
	const leapMargin, noLeapMargin = 6, -2
	c := r.count
	a := c.minute.alignment
	first, _ := c.utc(int(math.Floor(c.reference().startIndex)))
	origin, _ := c.decoder.Minute(0)
	newMonth := time.Date(first.Year(), first.Month()+1, 1, 0, 0, 0, 0, time.UTC)
	zero := a.Start(int(newMonth.Sub(origin) / time.Minute))
	if a.HasLeap || zero >= c.minute.count || r.start.final {
		return
	}
	switch odds := c.minute.leapOdds(zero); {
	case odds > leapMargin:
		c.minute.alignment = timecode.Alignment{From: a.From, Zero: a.Zero - 1, Leap: zero - 1, HasLeap: true}
	case odds > noLeapMargin && newMonth.Month()%6 == 1:
		r.start.final = true // every leap second so far has ended June or December
	}
}
