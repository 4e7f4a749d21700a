// Package sim makes the broadcast of WWV and WWVH as a receiver would hear it,
// with the faults of the path and of the receiver. A Generator gives samples
// and knows the truth about them; Open puts one behind a simulated dongle.
package sim

import (
	"cmp"
	"time"

	"tickscope/engine/wwv"
)

// Signal describes what to generate. With only Start set, it is WWV with the
// real time code, as 8 kHz audio at 0 dB, on a perfect clock. Levels in dB and
// amplitudes are against the tick of Station.
type Signal struct {
	Start time.Time // the UTC of the first sample
	Seed  uint64

	// SNRDB is the tick tone's power while it is on, over the noise power in
	// 3 kHz of audio; under fading, its mean. +Inf gives no noise.
	SNRDB float64

	Station wwv.Station
	Path    Path  // from Station
	Other   *Path // from the other station, if it is heard
	OffAir  bool  // neither station is heard

	// Flags are those of the first minute. With LeapWarning, Start's month ends with a leap second.
	Flags        wwv.Flags
	Code         Code
	CodeBoostDB  float64 // above the usual 7 dB under the tick; LeakageDB gives the 497 ms fault
	Harmonic     float64 // amplitude of a true harmonic at the tick's tone during each code pulse
	ToneHarmonic float64 // amplitude of the second harmonic of the 500 and 600 Hz tones
	MaskTicks    bool    // send no ticks or doubles; the markers stay
	Bare         bool    // send no tones, voice or test signal

	Dropouts   []Span // the stations vanish and the noise stays
	Crashes    Crashes
	Hum        Tone // the mains frequency, and the level of its strongest harmonic
	Carriers   []Tone
	Intruder   Intruder
	IntruderDB float64

	RateHz    float64 // 8000 by default
	LevelDB   float64 // above a level that leaves room for the peaks
	ClockPPM  float64 // the sample clock's error; positive is fast
	WanderPPM float64 // RMS of its wander, over minutes to a day
	Losses    []Span  // at stream time StartS, LengthS of samples vanish without a sign

	IQ        bool
	CU8       bool    // IQ in a dongle's eight bits
	StationHz float64 // 10 MHz by default; the sample clock's crystal tunes it too
	OffsetHz  float64 // where the carrier would lie in the IQ band with a perfect crystal
	DCSpike   float64 // amplitude at 0 Hz of the IQ band

	Invert   bool    // audio of the opposite polarity
	Sideband bool    // audio from a product detector, not an envelope detector
	PhaseDeg float64 // shifts the phase of every audio tone; implies Sideband
	ShiftHz  float64 // shifts the frequency of every audio tone; implies Sideband
}

// LeakageDB is a CodeBoostDB at which the 100 Hz pulses come through the side
// lobes of a rectangular 5 ms filter, as from a receiver with heavy bass.
const LeakageDB = 18

// Path is the way from one transmitter to the receiver.
type Path struct {
	LevelDB   float64
	DelayS    float64 // of the first ray
	PhaseDeg  float64 // of the carrier
	DopplerHz float64
	Fading    Fading
	Deep      DeepFade
}

// Fading is Watterson's channel: two rays of equal mean power, each with a
// complex Gaussian gain and a Gaussian Doppler spectrum.
type Fading struct {
	DelayS   float64 // of the second ray after the first; 0 for one ray
	SpreadHz float64 // twice the spectrum's standard deviation; 0 for no fading
}

// GoodPath returns the mildest of the three usual HF test channels.
func GoodPath() Fading { return Fading{DelayS: 0.0005, SpreadHz: 0.1} }

// ModeratePath returns the middle one.
func ModeratePath() Fading { return Fading{DelayS: 0.001, SpreadHz: 0.5} }

// PoorPath returns the worst.
func PoorPath() Fading { return Fading{DelayS: 0.002, SpreadHz: 1} }

// DeepFade is a slow, flat fade from the full level down by DepthDB and back.
type DeepFade struct{ DepthDB, PeriodS float64 }

// Code says what the 100 Hz subcarrier sends.
type Code uint8

// The codes. Zeros and ones keep the position pulses.
const (
	RealTime Code = iota
	AllZeros
	AllOnes
	NoCode
)

// Span is a stretch of time, in seconds from the first sample.
type Span struct {
	StartS, LengthS float64
	EveryS          float64 // it repeats with this period; 0 for once
}

// Tone is a steady interferer. Hz is its pitch in the audio, and its signed
// distance from the station's carrier in IQ.
type Tone struct{ Hz, LevelDB float64 }

// Crashes is the static of lightning: bursts of noise that die away in a few ms.
type Crashes struct {
	PerS    float64
	LevelDB float64 // the median burst's RMS at its start, in 3 kHz; bursts scatter about it
}

const (
	defaultRateHz    = 8000
	defaultStationHz = 10e6
)

func (s Signal) withDefaults() Signal {
	s.Start = s.Start.UTC()
	s.RateHz = cmp.Or(s.RateHz, defaultRateHz)
	s.StationHz = cmp.Or(s.StationHz, defaultStationHz)
	s.IQ = s.IQ || s.CU8
	s.Sideband = s.Sideband || s.PhaseDeg != 0 || s.ShiftHz != 0
	return s
}

// path returns the path from a station, or nil when it is not heard.
func (s *Signal) path(station wwv.Station) *Path {
	switch {
	case s.OffAir:
		return nil
	case station == s.Station:
		return &s.Path
	}
	return s.Other
}
