package timecode

import (
	"math"
	"time"

	"tickscope/engine/wwv"
)

// The search scores every minute of the century by the log odds of the bits
// that its frames would have sent, with the clock advancing from frame to
// frame. A score is a sum over bits, so the 53 million times split into the
// minute of the day and, for each place that midnight could fall, the date.

const (
	maxFrames   = 64
	minutesADay = 24 * 60
	century     = 2000
)

// frame is the log odds of a one in each second of a minute.
type frame [60]float64

// digit returns the score of a field's value.
func (f *frame) digit(field wwv.Field, value int) float64 {
	first, bits := field.Seconds()
	var score float64
	for bit := range bits {
		if value>>bit&1 == 1 {
			score += f[first+bit]
		}
	}
	return score
}

func (f *frame) minute(m int) float64 {
	return f.digit(wwv.MinuteUnits, m%10) + f.digit(wwv.MinuteTens, m/10)
}

func (f *frame) hour(h int) float64 {
	return f.digit(wwv.HourUnits, h%10) + f.digit(wwv.HourTens, h/10)
}

func (f *frame) day(d int) float64 {
	return f.digit(wwv.DayUnits, d%10) + f.digit(wwv.DayTens, d/10%10) + f.digit(wwv.DayHundreds, d/100)
}

func (f *frame) year(y int) float64 {
	return f.digit(wwv.YearUnits, y%10) + f.digit(wwv.YearTens, y/10)
}

// time returns the score of the frame's being that of the given minute.
func (f *frame) time(t time.Time) float64 {
	return f.minute(t.Minute()) + f.hour(t.Hour()) + f.day(t.YearDay()) + f.year(t.Year()%100)
}

// timeFields are the fields that name the minute.
var timeFields = [...]wwv.Field{
	wwv.MinuteUnits, wwv.MinuteTens, wwv.HourUnits, wwv.HourTens,
	wwv.DayUnits, wwv.DayTens, wwv.DayHundreds, wwv.YearUnits, wwv.YearTens,
}

// tally is the best of some candidates, and the log of the summed likelihood of the others.
type tally struct {
	best, others      float64
	minute, day, year int
}

func noCandidate() tally { return tally{best: math.Inf(-1), others: math.Inf(-1)} }

func candidate(score float64) tally { return tally{best: score, others: math.Inf(-1)} }

// or joins two sets of candidates.
func (t tally) or(u tally) tally {
	if u.best > t.best {
		t, u = u, t
	}
	t.others = logSum(t.others, logSum(u.best, u.others))
	return t
}

// and pairs each candidate of t with each of u, which name different fields.
func (t tally) and(u tally) tally {
	return tally{
		best:   t.best + u.best,
		others: logSum(t.best+u.others, t.others+logSum(u.best, u.others)),
		minute: t.minute + u.minute, day: t.day + u.day, year: t.year + u.year,
	}
}

// margin is the log odds of the best candidate against all the others together.
func (t tally) margin() float64 { return t.best - t.others }

func (t tally) time() time.Time {
	return time.Date(century+t.year, time.January, t.day, 0, t.minute, 0, 0, time.UTC)
}

// searcher holds the tables of a search, so that it does not allocate.
type searcher struct {
	ofDay [minutesADay]float64 // the score of each minute of the day for the newest frame
	sums  [maxFrames + 1]frame // of the newest so many frames
}

// search returns the likeliest minute for frames[0]; each later frame is a minute older.
func (s *searcher) search(frames []frame) tally {
	s.scoreMinutes(frames)
	for k := range frames {
		for second, odds := range frames[k] {
			s.sums[k+1][second] = s.sums[k][second] + odds
		}
	}
	all := &s.sums[len(frames)]
	sameDay := noCandidate()
	for m := len(frames) - 1; m < minutesADay; m++ {
		sameDay = sameDay.or(tally{best: s.ofDay[m], others: math.Inf(-1), minute: m})
	}
	result := sameDay.and(dates(all, &frame{}))
	for m := range len(frames) - 1 {
		today, yesterday := &s.sums[m+1], *all
		for second := range yesterday {
			yesterday[second] -= today[second]
		}
		// Most midnights are hopeless even with the best of all dates.
		if s.ofDay[m]+dateBound(today)+dateBound(&yesterday) > result.best-2*maxLogOdds {
			result = result.or(tally{best: s.ofDay[m], others: math.Inf(-1), minute: m}.and(dates(today, &yesterday)))
		}
	}
	return result
}

func (s *searcher) scoreMinutes(frames []frame) {
	clear(s.ofDay[:])
	for k := range frames {
		var minutes [60]float64
		for m := range minutes {
			minutes[m] = frames[k].minute(m)
		}
		at := k
		for h := range 24 {
			hour := frames[k].hour(h)
			for _, minute := range minutes {
				s.ofDay[at] += hour + minute
				if at++; at == minutesADay {
					at = 0
				}
			}
		}
	}
}

// dates tallies every date, given the summed frames of that day and of the day before.
func dates(today, yesterday *frame) tally {
	years, leapYears, newYears, days := noCandidate(), noCandidate(), noCandidate(), noCandidate()
	for y := range 100 {
		year := candidate(today.year(y) + yesterday.year(y))
		year.year = y
		years = years.or(year)
		if y%4 == 0 {
			leapYears = leapYears.or(year)
		}
		last, lastDay := (y+99)%100, 365
		if last%4 == 0 {
			lastDay = 366
		}
		newYear := candidate(today.year(y) + today.day(1) + yesterday.year(last) + yesterday.day(lastDay))
		newYear.year, newYear.day = y, 1
		newYears = newYears.or(newYear)
	}
	day := func(d int) tally {
		return tally{best: today.day(d) + yesterday.day(d-1), others: math.Inf(-1), day: d}
	}
	for d := 2; d <= 365; d++ {
		days = days.or(day(d))
	}
	return days.and(years).or(day(366).and(leapYears)).or(newYears)
}

// dateBound is the score of the date's bits when each is free to be what it seems.
func dateBound(f *frame) float64 {
	var bound float64
	for _, field := range timeFields[4:] {
		first, bits := field.Seconds()
		for _, odds := range f[first : first+bits] {
			bound += max(0, odds)
		}
	}
	return bound
}
