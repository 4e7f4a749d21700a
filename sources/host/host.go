// Package host reads the host's clocks. Everything that stamps an event uses
// it, so that all readings share one monotonic origin.
package host

import (
	"time"

	"tickscope/engine/measure"
)

var origin = time.Now()

// Now reads both clocks.
func Now() measure.HostTime { return At(time.Now()) }

// At converts a time that came from time.Now, and so holds both readings.
func At(t time.Time) measure.HostTime {
	return measure.HostTime{WallNs: t.UnixNano(), MonoNs: int64(t.Sub(origin))}
}
