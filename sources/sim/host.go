package sim

import (
	"math"

	"tickscope/engine/measure"
)

// Host is the simulated computer: its clock, and how samples reach it.
type Host struct {
	OffsetS  float64 // true minus host, at the start
	PPM      float64 // positive is fast
	LatencyS float64 // the least delay from the antenna to a block's arrival
	JitterS  float64 // the mean of the further delay, which is exponential
}

// hostClock is the Host's clock. Like a kernel's, it repeats 23:59:59 in a leap second.
type hostClock struct {
	host  Host
	truth *Generator
}

// UTC returns the time that a right server sends, and its leap indicator.
func (h hostClock) UTC(trueS float64) (unixNs int64, leap uint8) {
	const dayS = 86400
	if untilS := float64(h.truth.calendar.leap) + 1 - h.truth.air.startS - trueS; untilS > 0 && untilS <= dayS {
		leap = 1
	}
	return h.truth.utcAfter(trueS).UnixNano(), leap
}

// Host reads the clock trueS seconds after the first sample.
func (h hostClock) Host(trueS float64) measure.HostTime {
	gainedS := h.host.PPM / 1e6 * trueS
	return measure.HostTime{
		WallNs: h.truth.utcAfter(trueS).UnixNano() + nanoseconds(gainedS-h.host.OffsetS),
		MonoNs: nanoseconds(trueS + gainedS),
	}
}

func nanoseconds(s float64) int64 { return int64(math.Round(s * 1e9)) }
