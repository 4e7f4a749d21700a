package ntp

import (
	"math"
	"time"

	"tickscope/engine/measure"
)

// The values of the leap indicator.
const (
	leapInsert  = 1
	leapDelete  = 2
	leapUnknown = 3
)

const (
	leapGuardS = 2   // timestamps this close to a leap are ambiguous
	leapSlackS = 0.3 // a jump this close to a second is the leap
)

// leapWatch carries the estimate across a leap second. A host that applies the
// leap steps its clock and keeps its offset. One that does not is then truly a
// second off.
type leapWatch struct {
	kind    uint8 // 0 when none is announced
	wallNs  int64 // what the host clock will read when it comes
	applied bool  // by the host
}

// vote takes the announcement of most survivors, which is for the end of this month.
func (l *leapWatch) vote(survivors []candidate, now measure.HostTime, offsetS float64) {
	if l.due(now) {
		return
	}
	var votes [leapUnknown]int
	for _, s := range survivors {
		votes[s.peer.header.leap]++
	}
	*l = leapWatch{}
	for kind := uint8(leapInsert); kind <= leapDelete; kind++ {
		if 2*votes[kind] > len(survivors) {
			offsetNs := int64(offsetS * 1e9)
			year, month, _ := time.Unix(0, now.WallNs+offsetNs).UTC().Date()
			l.kind, l.wallNs = kind, time.Date(year, month+1, 1, 0, 0, 0, 0, time.UTC).UnixNano()-offsetNs
		}
	}
}

// due reports whether an announced leap is at hand or has passed.
func (l *leapWatch) due(now measure.HostTime) bool {
	return l.kind != 0 && seconds(now.WallNs-l.wallNs) > -leapGuardS
}

// blurs reports whether now is too close to the leap to trust a timestamp.
func (l *leapWatch) blurs(now measure.HostTime) bool {
	return l.due(now) && seconds(now.WallNs-l.wallNs) < leapGuardS
}

// explains reports whether a change of jumpS is the one that the leap makes in UTC.
func (l *leapWatch) explains(now measure.HostTime, jumpS float64) bool {
	if l.kind == leapInsert {
		jumpS = -jumpS
	}
	return l.due(now) && math.Abs(jumpS-1) < leapSlackS
}
