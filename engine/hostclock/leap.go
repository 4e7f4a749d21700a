package hostclock

import "time"

const (
	dayS       = 86400
	leapInsert = 1
)

// leap returns the radio's leap indicator. The warning is on for weeks, but a
// kernel that is told acts at the very next midnight. It carries no sign, and
// every leap second so far has been an insertion.
func (c *Clock) leap() uint8 {
	if c.fix.LeapWarning && untilMonthEndS(c.fix.UTC) <= dayS {
		return leapInsert
	}
	return 0
}

func untilMonthEndS(utc time.Time) float64 {
	year, month, _ := utc.UTC().Date()
	return time.Date(year, month+1, 1, 0, 0, 0, 0, time.UTC).Sub(utc).Seconds()
}
