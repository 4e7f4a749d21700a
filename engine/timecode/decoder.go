package timecode

import (
	"math"
	"time"

	"tickscope/engine/wwv"
)

// Thresholds, as natural logs of odds.
const (
	announceMargin = 6 * math.Ln10 // a million to one
	confirmMargin  = 3 * math.Ln10 // for a time that is already known

	// A rival this much likelier over the newest frames means that the signal has
	// changed. It is more than one bit of one frame can say.
	withdrawMargin = maxLogOdds + 6

	// Before a time is announced, less is enough to hold it back.
	doubtMargin = 9
)

// Decoder finds UTC in a Reader's symbols, and keeps checking it.
type Decoder struct {
	reader   *Reader
	searcher searcher
	frames   [maxFrames]frame // the newest first
	count    int
	newest   int // the minute of frames[0]
	from     int // evidence before this second belongs to another time

	best      tally
	searched  bool
	known     bool
	origin    time.Time // of minute 0
	confirmed int       // the latest minute to have been confirmed
	agreeing  int       // the fewest frames that confirmed the time at the last Update
	doubtful  bool
}

// Outcome is what an Update changed.
type Outcome struct {
	Announced, Withdrawn bool
	Broken               bool // earlier evidence was dropped as another time's

	// The minutes from FirstConfirmed, and before EndConfirmed, are newly confirmed.
	FirstConfirmed, EndConfirmed int
}

// NewDecoder returns a Decoder of the symbols that reader holds.
func NewDecoder(reader *Reader) *Decoder { return &Decoder{reader: reader} }

// Forget withdraws the time, as when the alignment is lost.
func (d *Decoder) Forget() { d.known, d.searched, d.count = false, false, 0 }

// Distrust leaves out the symbols before a second, which were misread.
func (d *Decoder) Distrust(index int) { d.from = max(d.from, index) }

// Minute returns when a minute of the alignment began, if the time is known.
func (d *Decoder) Minute(minute int) (time.Time, bool) {
	return d.origin.Add(time.Duration(minute) * time.Minute), d.known
}

// Doubtful reports that the newest symbols speak against the known time, though
// not yet enough to withdraw it.
func (d *Decoder) Doubtful() bool { return d.doubtful }

// Update weighs the evidence up to the second with the given index. That should
// be a position pulse, which vouches for the alignment of the bits before it.
func (d *Decoder) Update(a Alignment, index int) Outcome {
	d.gather(a, index)
	d.best, d.searched = d.searcher.search(d.frames[:d.count]), true
	claim, known := d.Minute(d.newest)
	if !known {
		claim = d.best.time()
	}
	var outcome Outcome
	against, agreeing := d.review(claim)
	d.agreeing = agreeing
	_, second := a.Place(index)
	last := d.reader.Soft(index)
	d.doubtful = against > doubtMargin || second%10 == 9 && last.Data()-last[wwv.Position] > doubtMargin/2
	switch {
	case against > withdrawMargin:
		// Where the change came is not known, so all that is held may be mixed.
		outcome.Withdrawn, outcome.Broken = known, true
		d.from = index + 1
		d.Forget()
	case !known && d.best.margin() > announceMargin && d.hasFalseLeap(a, claim):
		d.from, outcome.Broken = a.Leap+1, true
	case !known && !d.doubtful && d.best.margin() > announceMargin && d.plausible(a, claim) && !d.mayHaveLeapt(a, claim):
		d.known, d.origin = true, claim.Add(-time.Duration(d.newest)*time.Minute)
		d.confirmed, outcome.Announced = d.newest, true
	case known && agreeing > 0 && !d.doubtful:
		// A minute is confirmed by what followed its start, so that no splice can lie between.
		outcome.FirstConfirmed, outcome.EndConfirmed = d.confirmed+1, d.newest-agreeing+2
		d.confirmed = max(d.confirmed, outcome.EndConfirmed-1)
	}
	return outcome
}

// ConfirmLast confirms the newest minute by as much of its frame as there is,
// for when no more will come.
func (d *Decoder) ConfirmLast() (minute int, ok bool) {
	if !d.known || d.doubtful || d.confirmed != d.newest-1 || !d.Heard(d.newest) {
		return 0, false
	}
	d.confirmed = d.newest
	return d.newest, true
}

// Heard reports whether a minute's own frame speaks for the known time.
func (d *Decoder) Heard(minute int) bool {
	k := d.newest - minute
	if k < 0 || k >= d.count {
		return false
	}
	start, _ := d.Minute(minute)
	var all float64
	for _, field := range timeFields {
		first, bits := field.Seconds()
		for _, odds := range d.frames[k][first : first+bits] {
			all += odds
		}
	}
	return d.frames[k].time(start)-all/2 > confirmMargin
}

func (d *Decoder) gather(a Alignment, index int) {
	from := max(a.From, d.from)
	d.newest, _ = a.Place(index)
	oldest, _ := a.Place(min(from, index))
	d.count = min(maxFrames, d.newest-oldest+1)
	// Where a frame or two bear out the known time, older ones add only work.
	if d.known && d.agreeing > 0 {
		d.count = min(d.count, 4*d.agreeing)
	}
	for k := range d.count {
		start := a.Start(d.newest - k)
		for second := range d.frames[k] {
			d.frames[k][second] = 0
			if i := start + second; i >= from && i <= index {
				d.frames[k][second] = d.reader.Soft(i)[wwv.One]
			}
		}
	}
}

// review searches the newest frame alone, then the newest 2, 4 and so on. It
// returns the most that a rival beats the claim by, and the fewest frames that
// confirm the claim by themselves, or 0.
func (d *Decoder) review(claim time.Time) (against float64, agreeing int) {
	var score float64
	for k := range d.count {
		score += d.frames[k].time(claim.Add(-time.Duration(k) * time.Minute))
		count, found := k+1, d.best
		if count < d.count {
			if count&k != 0 {
				continue
			}
			found = d.searcher.search(d.frames[:count])
		}
		// Among millions of rivals one always fits noise well, so count them all, as equals.
		rivals := logSum(found.best, found.others) - math.Log(100*365.25*minutesADay)
		against = max(against, rivals-score, found.best-score-doubtMargin)
		if agreeing == 0 && found.margin() > confirmMargin && found.time().Equal(claim) {
			agreeing = count
		}
	}
	return against, agreeing
}
