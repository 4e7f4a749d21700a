package hostclock

import (
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

// sigmasIn99 is the width of a 99% bound, in standard deviations.
const sigmasIn99 = 2.576

func (c *Clock) refClock(r reading) ntp.RefClock {
	return ntp.RefClock{Name: c.fix.Station.String(), OffsetS: r.offsetS, DistanceS: c.maxErrorS(r), JitterS: r.errorS / sigmasIn99}
}

// Joint returns the result of the joint selection, which steers the system
// clock. Only a qualified radio takes part; without one the servers decide
// alone. A holdover gives nothing, as the clock coasts as well by itself.
func (c *Clock) Joint(now measure.HostTime) (Reference, bool) {
	ref := Reference{At: now, Measured: now}
	byNTP, hasNTP := c.client.Estimate(now)
	if hasNTP {
		ref.OffsetS, ref.ErrorS = byNTP.OffsetS, byNTP.MaxErrorS
		if untilMonthEndS(trueTime(ref)) <= dayS {
			ref.Leap = c.client.Status(now).Leap
		}
	}
	r, holdover, ok := c.present(now)
	if !ok || holdover || !c.qualified {
		return ref, hasNTP && !byNTP.Holdover
	}
	joint, ok := c.client.Joint(now, c.refClock(r))
	ref.OffsetS, ref.ErrorS = joint.OffsetS, joint.MaxErrorS
	if joint.RefClockChosen && ref.Leap == 0 {
		ref.Leap = c.leap()
	}
	return ref, ok
}
