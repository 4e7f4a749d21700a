// Package measure holds the small types that every part of the instrument
// reports in: a value that may be missing, a point of a history, and a reading
// of the host's clocks.
package measure

import "math"

// Value is a number that was measured, or the lack of one. The zero Value is
// missing. The name of the field that holds it gives the unit.
type Value struct {
	V  float64
	OK bool
}

// Of returns v as a measured Value. NaN and the infinities are missing.
func Of(v float64) Value {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Value{}
	}
	return Value{V: v, OK: true}
}

// Point is one entry of a history. A missing Y is a gap in the plot.
type Point struct {
	TS float64 // seconds, on the clock that the history names
	Y  Value
}

// HostTime is one reading of both of the host's clocks. Their difference
// changes only when someone steps the wall clock or the host sleeps.
// The zero HostTime means that the time is not known, as for a plain file.
type HostTime struct {
	WallNs int64 // the system clock, since 1970
	MonoNs int64 // the monotonic clock, from any origin
}

// Known reports whether h holds a reading.
func (h HostTime) Known() bool { return h != HostTime{} }

// Add returns the reading ns nanoseconds later.
func (h HostTime) Add(ns int64) HostTime {
	return HostTime{WallNs: h.WallNs + ns, MonoNs: h.MonoNs + ns}
}

// SecondsSince returns the monotonic time from earlier to h.
func (h HostTime) SecondsSince(earlier HostTime) float64 {
	return float64(h.MonoNs-earlier.MonoNs) / 1e9
}
