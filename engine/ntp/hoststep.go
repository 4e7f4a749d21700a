package ntp

import (
	"math"

	"tickscope/engine/measure"
)

const (
	leastStepS = 0.001
	// Outside Linux a daemon slews the wall clock alone, so the two clocks part slowly.
	partingRate = 200e-6
)

// hostWatch notices when someone steps the host clock or the host sleeps: the
// wall clock then moves and the monotonic clock does not.
type hostWatch struct {
	started       bool
	first, latest measure.HostTime
}

// seconds returns the time since the first request.
func (h *hostWatch) seconds(t measure.HostTime) float64 { return t.SecondsSince(h.first) }

func (h *hostWatch) start(t measure.HostTime) {
	if !h.started {
		*h = hostWatch{started: true, first: t, latest: t}
	}
}

// jumpS returns how far the wall clock has jumped between the latest reading and t, or 0.
func (h *hostWatch) jumpS(t measure.HostTime) float64 { return jumpBetween(h.latest, t) }

// see takes a reading, unless a later one came first, and returns the jump that it shows.
func (h *hostWatch) see(t measure.HostTime) (jumpS float64) {
	if t.MonoNs >= h.latest.MonoNs {
		jumpS, h.latest = h.jumpS(t), t
	}
	return jumpS
}

// spoils reports whether x was timed, even in part, by the wall clock as it was before a jump.
func (h *hostWatch) spoils(x *Exchange) bool {
	return jumpBetween(x.Sent, x.Received) != 0 || h.jumpS(x.Received) != 0
}

func jumpBetween(from, to measure.HostTime) float64 {
	elapsedS := to.SecondsSince(from)
	jumpS := seconds(to.WallNs-from.WallNs) - elapsedS
	if math.Abs(jumpS) < leastStepS+partingRate*math.Abs(elapsedS) {
		return 0
	}
	return jumpS
}

func seconds(ns int64) float64 { return float64(ns) / 1e9 }
