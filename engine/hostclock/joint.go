package hostclock

import (
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

// sigmasIn99 is the width of a 99% bound, in standard deviations.
const sigmasIn99 = 2.576

// selectWith runs the selection with the radio's reading among the servers.
func (c *Clock) selectWith(r reading) (ntp.Joint, bool) {
	radio := ntp.RefClock{
		Name: c.fix.Station.String(), OffsetS: r.offsetS, DistanceS: c.maxErrorS(r), JitterS: r.errorS / sigmasIn99,
	}
	joint, ok := c.client.Joint(r.at, radio)
	if _, agreed := c.client.Estimate(r.at); joint.RefClockChosen && !agreed {
		// Servers with no majority of their own have not learnt the host's
		// rate, so their old readings are good for a vote and no more.
		joint.OffsetS, joint.MaxErrorS, joint.SystemPeer = radio.OffsetS, radio.DistanceS, radio.Name
	}
	return joint, ok
}

// Joint returns the result of the joint selection, which steers the system
// clock. Only a qualified radio takes part; without one the servers decide
// alone. A holdover gives nothing, as the clock coasts as well by itself.
func (c *Clock) Joint(now measure.HostTime) (Reference, bool) {
	ref := Reference{At: now}
	byNTP, hasNTP := c.client.Estimate(now)
	if hasNTP {
		ref.OffsetS, ref.ErrorS = byNTP.OffsetS, byNTP.MaxErrorS
		if untilMonthEndS(reading{at: now, offsetS: byNTP.OffsetS}.utc()) <= dayS {
			ref.Leap = c.client.Status(now).Leap
		}
	}
	r, holdover, ok := c.present(now)
	if !ok || holdover || !c.qualified {
		return ref, hasNTP && !byNTP.Holdover
	}
	joint, ok := c.selectWith(r)
	ref.OffsetS, ref.ErrorS = joint.OffsetS, joint.MaxErrorS
	if joint.RefClockChosen && ref.Leap == 0 {
		ref.Leap = c.leap()
	}
	return ref, ok
}
