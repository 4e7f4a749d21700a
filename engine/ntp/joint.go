package ntp

import "tickscope/engine/measure"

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
func (c *Client) Joint(now measure.HostTime, ref RefClock) (Joint, bool) { return Joint{}, false }
