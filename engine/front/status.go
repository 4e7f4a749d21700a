// Package front turns any stream of samples, IQ or audio, into the station's
// audio at one working rate. For IQ it finds the carrier, shifts and decimates,
// tracks the carrier and detects synchronously. It also measures the level and
// the spectrum of what comes in.
//
//	audio -> resampler -> DC blocker ----------------------------------> I
//	IQ -> band -> backlog -> tuner -> spike remover -> detector -> axis -> I, Q
//	 |     ^  |               ^  ^----- follower <-------+
//	 +> scout +-> finder -> chooser
package front

import "tickscope/engine/measure"

// RateHz is the working rate, by the receiver's own sample clock.
const RateHz = 8000

// Audio is a run of demodulated samples at RateHz, with no DC. Every filter's
// delay is taken out: sample n of a stream belongs to n/RateHz seconds after
// the stream's first frame. The slices are valid until the next call.
type Audio struct {
	I []float32 // in phase with the carrier
	Q []float32 // in quadrature, where a second station's sidebands may lie; empty for audio input

	// NewCarrier says that the front end moved to another carrier before the
	// first of these samples, so they do not continue the earlier ones.
	NewCarrier bool
}

// Reading is the level over one fifth of a second. Of a stream faster than
// 128 kS/s, the raw samples that count are short runs, evenly spread.
type Reading struct {
	EndS         float64       // stream time at which the reading ends
	CarrierPower measure.Value // linear, against full scale, less the noise's share, so at times below 0; IQ only
	NoisePerHz   measure.Value // linear, beside the carrier and clear of its sidebands; IQ only
	Peak         float64       // the largest raw sample, where full scale is 1
	RMS          float64       // of raw samples without their DC, where full scale is 1
	Clipped      float64       // the fraction of raw samples at full scale
}

// Spectrum is power against frequency: from the carrier (or from where it
// should be) for IQ, and from 0 Hz for audio.
type Spectrum struct {
	FirstHz, StepHz float64
	DB              []float32 // dBFS in each bin; never changed once published
}

// Status is what the front end measures.
type Status struct {
	IQ              bool
	StationHz       measure.Value // the station frequency in use
	CarrierFound    bool
	CarrierOffsetHz measure.Value // from where it should be, or from the centre when that is unknown
	CarrierDBHz     measure.Value // carrier to noise density
	FadeDepthDB     measure.Value // the carrier's 90th over its 10th percentile in the last minute, beyond what noise explains
	LevelDBFS       measure.Value
	PeakDBFS        measure.Value
	PeakHoldDBFS    measure.Value // the greatest peak of the last 10 s
	Clipped         measure.Value // the fraction of raw samples at full scale, over the last 2 s
	EightBit        bool          // the samples are a dongle's, so a low level costs sensitivity
	Spectrum        Spectrum
	Waterfall       [][]float32 // earlier Spectrum.DB rows, one a second, oldest first, up to 64
}
