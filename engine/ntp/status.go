// Package ntp is the NTP client's mathematics, with no I/O and no clock of its
// own: exchanges go in, and estimates and polling advice come out.
//
// A reply goes through RFC 5905's stages, each in the file of its name: huffpuff,
// filter, select, cluster, combine, discipline and poll. The offset that is
// reported comes from the estimator beside them, which takes every reply of the
// surviving peers: route, noise and wedge weigh a reply, kalman and wander track
// the clock, and jump, hoststep and leap notice when it breaks. pipeline.go joins them.
package ntp

import (
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/stability"
)

// Exchange is one poll of a server: its reply, or the lack of one.
type Exchange struct {
	Peer     string           // as the user typed it
	Sent     measure.HostTime // T1
	Received measure.HostTime // T4, or when the wait ended
	Missed   bool             // no valid reply; Failure says why
	Failure  string

	ServerReceivedNs int64 // T2, since 1970
	ServerSentNs     int64 // T3
	Leap             uint8 // 1 insert, 2 delete, 3 unsynchronized
	Stratum          uint8
	PrecisionS       float64
	RootDelayS       float64
	RootDispersionS  float64
	RefID            string // printable text
	Kiss             string // the Kiss-o'-Death code, if any
	TimesOnly        bool   // from a log that keeps nothing but the four timestamps
}

// Poll tells a peer's poller what to do next.
type Poll struct {
	After time.Duration // from the last request to the next
	Stop  bool
}

// Estimate is the host clock's offset at one instant, true minus local.
type Estimate struct {
	At         measure.HostTime
	OffsetS    float64
	ErrorS     float64 // 99% statistical bound
	MaxErrorS  float64 // the worst case that an uneven path allows
	SystemPeer string
	Holdover   bool // predicted from the last replies, not measured now
}

// PeerState is a peer's standing in the selection.
type PeerState uint8

// The peer states.
const (
	Pending PeerState = iota
	System
	Survivor
	Outlier
	Falseticker
	Unreachable
	Unsynchronized
	Denied
)

func (s PeerState) String() string {
	return [...]string{
		"pending", "system", "survivor", "outlier", "falseticker", "unreachable", "unsynchronized", "denied",
	}[s]
}

// Sample is one reply as the plots show it, against the host clock.
type Sample struct {
	TS              float64 // host seconds since the first request
	OffsetS, DelayS float64
	FilteredS       measure.Value // the clock filter's output after this reply
}

// PeerStatus is one row of the peer table. A peer that no longer answers has
// no current values.
type PeerStatus struct {
	Name          string
	State         PeerState
	Reason        string // the state in words
	RefID         string
	Stratum       measure.Value
	Reach         uint8
	PollS         float64
	AgeS          measure.Value // since its last valid reply
	OffsetS       measure.Value
	DelayS        measure.Value
	JitterS       measure.Value
	DispersionS   measure.Value
	RootDistanceS measure.Value // its interval is OffsetS ± this
	FilterGainDB  measure.Value
	Samples       []Sample // the latest, oldest first
}

// DisciplineStatus is the RFC 5905 loop that steers the software clock.
type DisciplineStatus struct {
	State   string        // NSET, FSET, FREQ, SYNC or SPIK
	OffsetS measure.Value // the loop's own estimate of the host clock's offset
	SlewS   measure.Value // the part of that which the software clock has yet to slew
	FreqPPM measure.Value // positive when the host runs fast
	JitterS measure.Value
	PollS   float64 // the time constant; a peer may be polled at another interval
}

// Status is the client's view at one instant.
type Status struct {
	Peers        []PeerStatus
	Known        bool // Estimate holds one
	Estimate     Estimate
	Reason       string // why there is none
	Settled      bool   // the first polls are over, so a short run can end
	Survivors    int
	LowS, HighS  measure.Value // the intersection of the survivors' intervals
	HostPPM      measure.Value // the estimator's rate; positive when the host runs fast
	HostErrorPPM measure.Value // its 99% bound
	Leap         uint8         // announced by most survivors for the end of this month: 1 insert, 2 delete
	Steps        int           // times that the host clock was stepped or slept
	Discipline   DisciplineStatus
	Stability    stability.Status // of the host clock, in host seconds since the first request
}
