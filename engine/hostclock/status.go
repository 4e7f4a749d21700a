// Package hostclock measures the host's clock by the radio, and sets the result
// beside NTP's.
package hostclock

import (
	"time"

	"tickscope/engine/measure"
)

// Config is what the user knows of the path from the transmitter to the host.
type Config struct {
	Location *Location      // nil when unknown
	Latency  *time.Duration // of the receiver; nil when unknown
	Remote   bool           // the receiver is across the internet, so an unknown latency may be long
}

// Agreement is the verdict on the radio's interval against NTP's.
type Agreement uint8

// The verdicts.
const (
	NotCompared Agreement = iota
	Agree
	Disagree
)

// Reference is one measurement of the host clock, fit to pass to a time daemon.
type Reference struct {
	At      measure.HostTime
	OffsetS float64 // true minus host
	ErrorS  float64
	Leap    uint8 // 1 when a second will be inserted at the end of today, 2 when one will be deleted
}

// Status is the radio's view of the host clock.
type Status struct {
	OffsetS          measure.Value // true minus host, by the radio alone
	ErrorS           measure.Value // its 99% statistical bound
	MaxErrorS        measure.Value // with what is unknown of the path and the latency
	Holdover         bool          // predicted, not measured now
	Qualified        bool          // fit for the reference-clock outputs
	PathDelayS       measure.Value
	PathErrorS       measure.Value
	LatencyKnown     bool
	MeasuredLatencyS measure.Value // against NTP: the value to give as --latency
	Agreement        Agreement

	// The joint selection takes the radio as a stratum 0 peer among the servers.
	JointOffsetS measure.Value
	JointErrorS  measure.Value
	JointSource  string // its system peer
	RadioChosen  bool   // the radio survived it
}
