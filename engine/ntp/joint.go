package ntp

import (
	"slices"

	"tickscope/engine/measure"
)

// RefClock is a stratum 0 source, such as the radio, at one instant.
type RefClock struct {
	Name      string
	OffsetS   float64 // true minus host
	DistanceS float64 // the truth lies within OffsetS ± this
	JitterS   float64
}

// Joint is the outcome of a selection among the servers and a reference clock.
type Joint struct {
	OffsetS        float64
	JitterS        float64 // the statistical error, one standard deviation
	MaxErrorS      float64
	SystemPeer     string
	RefClockChosen bool // it is among the survivors
	Survivors      int
}

// Joint selects, clusters and combines the servers together with ref. It gives
// nothing when no majority agrees. It leaves the servers' own standing and
// estimate alone, and does not allocate.
func (c *Client) Joint(now measure.HostTime, ref RefClock) (Joint, bool) {
	entries := c.jointEntries[:0]
	if jumpS := c.host.jumpS(now); !c.waiting && jumpS == 0 && !c.leap.due(now) {
		entries = c.gather(entries, c.host.seconds(now))
	}
	distanceS := max(ref.DistanceS, minDelayS/2)
	entries = append(entries, candidate{offsetS: ref.OffsetS, distanceS: distanceS, jitterS: ref.JitterS})
	c.jointEntries = entries

	shared, majority := c.selector.intersect(entries)
	if !majority {
		return Joint{}, false
	}
	survivors := cluster(truechimers(entries, shared))
	sum := combine(survivors)
	joint := Joint{
		OffsetS: sum.offsetS, JitterS: sum.jitterS, SystemPeer: ref.Name, Survivors: len(survivors),
		MaxErrorS:      max(sum.offsetS-shared.lowS, shared.highS-sum.offsetS),
		RefClockChosen: slices.ContainsFunc(survivors, func(s candidate) bool { return s.peer == nil }),
	}
	if sum.system.peer != nil {
		joint.SystemPeer = sum.system.peer.name
	}
	return joint, true
}
