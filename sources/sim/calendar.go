package sim

import (
	"math"
	"time"

	"tickscope/engine/wwv"
)

const (
	leapSecond    = 60
	maxDUT1Tenths = 7
)

// calendar names the broadcast's seconds. Second 0 is the one in which the
// signal starts, and "broadcast time" counts true seconds from its beginning.
type calendar struct {
	first time.Time
	leap  int64 // the index of the leap second
	flags wwv.Flags
}

// label is a second's place in UTC, and the flags that its frame carries.
type label struct {
	minute time.Time
	second int // 0 to 60
	flags  wwv.Flags
}

func newCalendar(s *Signal) calendar {
	c := calendar{first: s.Start.Truncate(time.Second), leap: math.MaxInt64, flags: s.Flags}
	if s.Flags.LeapWarning {
		monthEnd := time.Date(s.Start.Year(), s.Start.Month()+1, 1, 0, 0, 0, 0, time.UTC)
		c.leap = monthEnd.Unix() - c.first.Unix()
	}
	return c
}

// utc returns when a second begins. A leap second repeats 23:59:59.
func (c *calendar) utc(index int64) time.Time {
	if index >= c.leap {
		index--
	}
	return time.Unix(c.first.Unix()+index, 0).UTC()
}

func (c *calendar) label(index int64) label {
	utc := c.utc(index)
	l := label{minute: utc.Truncate(time.Minute), second: utc.Second(), flags: c.flags}
	if index == c.leap {
		l.second = leapSecond
	}
	if index > c.leap {
		l.flags.LeapWarning = false
		l.flags.DUT1Tenths = min(l.flags.DUT1Tenths+10, maxDUT1Tenths)
	}
	if index > 0 && utc.YearDay() != c.first.YearDay() {
		l.flags.DSTAtStart = l.flags.DSTAtEnd
	}
	return l
}

// DST says whether daylight saving time is in force in the United States at the
// start and at the end of a UTC day: from the second Sunday of March to the
// first Sunday of November, as since 2007.
func DST(day time.Time) (atStart, atEnd bool) {
	day = day.UTC()
	sunday := func(month time.Month, earliest int) int {
		date := time.Date(day.Year(), month, earliest, 0, 0, 0, 0, time.UTC)
		return date.YearDay() + (7-int(date.Weekday()))%7
	}
	begins, ends, today := sunday(time.March, 8), sunday(time.November, 1), day.YearDay()
	return today > begins && today <= ends, today >= begins && today < ends
}
