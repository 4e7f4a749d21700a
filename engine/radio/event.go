package radio

import (
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// State is how much of the station's time scale the receiver knows.
type State uint8

// The sync states.
const (
	Acquiring  State = iota // the second is not known
	Tentative               // the second is known and the gate is on
	Locked                  // the minute is known too
	Recovering              // no marker for 90 s; the clock coasts
)

func (s State) String() string {
	return [...]string{"ACQUIRING", "TENTATIVE", "LOCKED", "RECOVERING"}[s]
}

// RejectReason says why a pulse was not taken as a tick.
type RejectReason uint8

// The reasons.
const (
	TooShort RejectReason = iota
	TooLong
	OutsideGate

	RejectReasons = 3
)

func (r RejectReason) String() string {
	return [...]string{"too short", "too long", "outside the gate"}[r]
}

// Kind says what an Event reports.
type Kind uint8

// The kinds of event, with the fields that each one fills.
const (
	Tick     Kind = iota // Station, SNRDB, Number, IntervalS, MeanIntervalS, ErrorUs
	Marker               // Station, Hour
	Reject               // Reject, DurMs
	Gate                 // HalfWidthMs, Reason (the source: "ticks", "marker" or "comb")
	NewState             // State
	Time                 // UTC, as received from Station
	TimeLost             // Reason
	Gap                  // Reason
)

// Event is something that the receiver measured or decided. Events come once
// they are confirmed, which is not always in order of TS.
type Event struct {
	Kind          Kind
	TS            float64 // stream time of the thing itself
	Station       wwv.Station
	SNRDB         float64
	Number        int           // the station's ticks so far, this one included
	IntervalS     measure.Value // since the station's previous tick
	MeanIntervalS measure.Value // the tracked length of a second
	ErrorUs       measure.Value // against where the tracker expected it
	Hour          bool
	Reject        RejectReason
	DurMs         float64
	HalfWidthMs   float64
	State         State
	UTC           time.Time
	Reason        string
}

// Fix ties one second of the broadcast to the sample clock. There is one for
// each second while the time is decoded.
type Fix struct {
	StreamS     float64   // when the second began, as received
	UTC         time.Time // the second's label; a leap second has no Fix
	ErrorS      float64   // 99% bound on StreamS; it grows while the clock coasts
	Station     wwv.Station
	Heard       bool // the signal confirms this second; otherwise it is predicted
	LeapWarning bool
	Qualified   bool // LOCKED, and the timing window suggests lock
	Holdover    bool // the timing window suggests that the clock may coast
}
