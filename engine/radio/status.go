package radio

import (
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/stability"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// Outcome is what one second brought.
type Outcome uint8

// The outcomes.
const (
	Missed    Outcome = iota // a tick was due and none was seen
	TickSeen                 // the tick itself was detected
	MarkSeen                 // a minute or hour marker was detected
	NoneDue                  // second 29, 59 or 60
	Searching                // the second was not known
)

// Second is one entry of the tick strip.
type Second struct {
	TS       float64
	Outcome  Outcome
	Rejected bool          // the active lane refused a pulse in this second
	ErrorUs  measure.Value // of the tick, against the tracker
	SNRDB    measure.Value
}

// Shape is the matched filter's envelope around the expected tick, averaged
// over the last few seconds and scaled so that its peak is 1. It is empty
// until the second is known.
type Shape struct {
	FirstMs, StepMs float64
	Level           []float64
}

// RejectBinEdgesMs returns the upper edges of the histogram of reject lengths.
// The bin from 450 to 520 ms holds the 497 ms rejects.
func RejectBinEdgesMs() [RejectBins - 1]float64 {
	return [...]float64{2, 15.5, 50, 150, 250, 450, 520, 750}
}

// RejectBins is the number of bins in that histogram; the last has no upper edge.
const RejectBins = 9

// LaneStatus is one lane's settings and its counts since they were last reset.
// A change to either lane's settings resets both, so that they stay comparable.
type LaneStatus struct {
	Config       LaneConfig
	Ticks        int
	Misses       int
	SNRDB        measure.Value
	JitterUs     measure.Value // RMS of its ticks against the tracker
	Rejects      [RejectReasons]int
	Rejects497   int
	RejectsByLen [RejectBins]int
	Shape        Shape
	ResponseDB   []float64 // of its filters and matched filter, each ResponseStepHz from 0 Hz
}

// ResponseStepHz is the spacing of LaneStatus.ResponseDB.
const ResponseStepHz = 10

// Verdict compares the lanes on the same seconds.
type Verdict struct {
	Seconds     int           // seconds compared
	Winner      int           // 0 or 1; -1 for a tie or too little evidence
	TickChance  measure.Value // probability of so large a difference in ticks by chance alone
	Chance497   measure.Value // the same for the 497 ms rejects
	Cure        bool          // the winner removes over half of them, keeps the ticks and adds no new kind of reject
	Explanation string        // one sentence
}

// StationStatus is what is heard of one station.
type StationStatus struct {
	Heard   bool
	Ticks   int
	SNRDB   measure.Value
	DelayMs measure.Value // after the reference station's tick
}

// GateStatus is the window in which a tick is accepted.
type GateStatus struct {
	On          bool
	HalfWidthMs float64
	Source      string // "ticks", "marker" or "comb"
}

// Clock is the decoded time.
type Clock struct {
	Known      bool
	UTC        time.Time // at Status.TS, as received
	LeapSecond bool      // UTC reads 23:59:59 again, and stands for 23:59:60
	Predicted  bool      // coasting: the signal does not confirm it now
	DUT1S      measure.Value
	FlagsKnown bool // DST and the leap warning are decoded
	Flags      wwv.Flags
}

// Status is the receiver's measurements at one instant.
type Status struct {
	TS          float64 // stream time processed so far
	State       State
	Confidence  float64       // in the state, 0 to 1; it decays without evidence
	MarkerAgeS  measure.Value // since the last marker
	MarkerLate  bool          // none for 75 s
	Reference   wwv.Station   // meaningful unless State is Acquiring
	Stations    [wwv.Stations]StationStatus
	Gate        GateStatus
	EpochErrorS measure.Value // 99% bound on the start of the second
	SecondOfMin measure.Value // of the newest entry of Seconds
	Clock       Clock
	ClockPPM    measure.Value // the sample clock; positive is fast
	ClockErrPPM measure.Value // its 99% bound
	Seconds     []Second      // the last ten minutes, oldest first
	TickRate    measure.Value // the fraction of due ticks found in the last minute
	ActiveLane  int
	Lanes       [Lanes]LaneStatus
	Verdict     Verdict
	Code        timecode.Status
	CodeLevelDB measure.Value // the 100 Hz pulses against the tick
	CodePulseMs measure.Value // where the last pulse ended, from the start of its second
	CodeAbsent  bool          // a time code at any usual level would have been seen by now
	FadeDepthDB measure.Value // the ticks' 90th over their 10th percentile, beyond what noise explains
	Harmonic    bool          // pulses in the tick band follow the time code through the high-pass
	Leakage     bool          // such pulses reach a lane only for want of a high-pass
	Blanked     measure.Value // the fraction of recent samples that the impulse blanker removed
	Gaps        int
	LastGapS    measure.Value // stream time of the latest gap
	Stability   stability.Status
}
