// Package tui is the live screen. It pulls one Frame from its Backend for each
// picture and sends commands back, so a stalled terminal never stalls capture.
package tui

import (
	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// Backend is the running instrument. Neither method blocks.
type Backend interface {
	Frame() *Frame // never nil, and never changed afterwards
	Do(Command)    // the next Frame to be published shows its effect
}

// Command is something that a key asks of the instrument.
type Command uint8

// The commands. Those for a lane apply to the active one.
const (
	SwitchLane Command = iota
	NextOrder
	NextBandPass
	NextWindow
	ToggleGate
	GainUp
	GainDown
	ToggleDigitalAGC
	ToggleSweep // start a gain sweep, or cancel the one that runs
	ToggleScan  // the same for a band scan
	NextBand
	PreviousBand
	ResetCounts
	ToggleRecording
)

// Frame is everything that one picture shows.
type Frame struct {
	Engine   *engine.Snapshot // never nil
	Source   receiver.Info    // its Name is empty when there is only NTP
	Tunable  bool
	Tuning   receiver.Tuning
	Controls receiver.Controls
	Events   []engine.Event // the latest 200, oldest first
	Sweep    Sweep
	Scan     Scan
	Record   Record
	Notice   string // the answer to a key, or a passing warning; the backend clears it
	Hint     string // a standing line, such as how to attach a receiver
	Ended    bool   // the file has played to its end
	Err      error  // the source failed for good; the screen closes
}

// Sweep is the latest gain sweep.
type Sweep struct {
	Running  bool
	Progress float64 // 0 to 1
	Points   []SweepPoint
	BestDB   measure.Value // the gain that it settled on
}

// SweepPoint is one gain's result.
type SweepPoint struct {
	GainDB      float64
	CarrierDBHz measure.Value
	Clipped     float64 // the fraction of samples
}

// Scan is the latest band scan.
type Scan struct {
	Running   bool
	Progress  float64       // 0 to 1
	StationHz float64       // where it listens now
	Bands     []ScanBand    // those that are done, best first
	BestHz    measure.Value // the frequency that it settled on
}

// ScanBand is one frequency's result.
type ScanBand struct {
	StationHz   float64
	CarrierDBHz measure.Value
	Ticks       [wwv.Stations]int
	Clipped     measure.Value // the fraction of samples
	Refusal     string        // why the receiver could not go there
}

// Record is the recording in progress, if Name is not empty.
type Record struct {
	Name    string
	Seconds float64
	Bytes   int64
}
