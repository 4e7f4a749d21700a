package engine

import (
	"time"

	"tickscope/engine/front"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
)

// Event is one thing that happened: Radio, unless IsNTP.
type Event struct {
	IsNTP bool
	Radio radio.Event
	NTP   ntp.Estimate
	TS    float64 // stream time; with no radio, host seconds since the first request
}

// Cause is the likeliest reason that reception is poor.
type Cause uint8

// The causes.
const (
	Listening Cause = iota // too early to tell
	Healthy
	NoCarrier
	NoStation // a signal, or audio, with no ticks in it
	Clipping
	LowGain
	Harmonic
	Leakage
	Fading
	NoTimeCode
	LostSamples
	Disagreement // between the radio and NTP
	WeakSignal
)

// Advice is one sentence that names a cause, from measurements, and what helps.
type Advice struct {
	Cause Cause
	Text  string
}

// Snapshot is everything that the engine knows at one instant. Nothing changes
// it afterwards, so any goroutine may read it.
type Snapshot struct {
	HasRadio bool
	Front    front.Status
	Radio    radio.Status
	NTP      ntp.Status
	Host     hostclock.Status
	Advice   Advice

	// UTCAtStart is the UTC of the first sample, less the path delay where that
	// is known, from the first unbroken stretch of signal. It is zero when unknown.
	UTCAtStart time.Time
	Now        measure.HostTime // the latest host time that the engine was given
}
