// Package host reads the host's clocks. Everything that stamps an event uses
// it, so that all readings share one monotonic origin.
package host

import (
	"time"

	"tickscope/engine/measure"
)

var origin = time.Now()

// Now reads both clocks. A pause between the two would look like a step of the
// wall clock, so it tries again after a reading that took long.
func Now() measure.HostTime {
	const tries, longest = 4, 50 * time.Microsecond
	before, now := time.Now(), time.Now()
	for try := 1; try < tries && now.Sub(before) > longest; try++ {
		before, now = now, time.Now()
	}
	return At(now)
}

// At converts a time that came from time.Now, and so holds both readings.
func At(t time.Time) measure.HostTime {
	return measure.HostTime{WallNs: t.UnixNano(), MonoNs: int64(t.Sub(origin))}
}
