package hostclock

import (
	"math"
	"time"

	"tickscope/engine/measure"
)

const (
	trackLength = 256 // readings, over which the host's rate is taken

	unknownRate = 500e-6 // the most that a host's clock is off
	wanderRate  = 15e-6  // how far its rate may stray from the measured one; RFC 5905's PHI
)

// reading is the host clock's offset, true minus host, at one instant.
type reading struct {
	at      measure.HostTime
	offsetS float64
	errorS  float64 // 99% statistical bound
}

func (r reading) utc() time.Time { return time.Unix(0, r.at.WallNs+nanoseconds(r.offsetS)) }

// track is an unbroken series of readings, which it carries forward in time.
type track struct{ measure.History[reading] }

func newTrack() track { return track{measure.NewHistory[reading](trackLength)} }

// carry predicts the reading at another time, with a bound that grows with the
// distance. The track must not be empty.
func (t *track) carry(to measure.HostTime) reading {
	first, last := t.At(0), t.Back(0)
	rate, rateError := 0.0, unknownRate
	if spanS := last.at.SecondsSince(first.at); first.errorS+last.errorS < unknownRate*spanS {
		rate, rateError = (last.offsetS-first.offsetS)/spanS, (first.errorS+last.errorS)/spanS
	}
	ageS := to.SecondsSince(last.at)
	return reading{to, last.offsetS + rate*ageS, last.errorS + (rateError+wanderRate)*math.Abs(ageS)}
}
