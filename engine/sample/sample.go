// Package sample describes the samples that a source hands to the engine.
package sample

import "tickscope/engine/measure"

// Format says what a stream of samples is.
type Format struct {
	RateHz    float64 // nominal frames a second; a frame is one audio sample or one I, Q pair
	IQ        bool    // complex baseband; otherwise demodulated mono audio
	CenterHz  float64 // the radio frequency at 0 Hz of an IQ stream; 0 when unknown
	StationHz float64 // the station to listen to; 0 for whichever lies in the band
}

// Block is a run of whole frames in one of two encodings; the other slice is
// empty. The engine keeps no reference to either.
type Block struct {
	CU8     []byte           // I, Q pairs about 127.5, as an RTL-SDR sends them
	F32     []float32        // audio, or I, Q pairs; full scale is ±1
	Arrival measure.HostTime // when the last frame reached this host, if known
}

// Frames returns the number of frames in b.
func (b Block) Frames(f Format) int {
	if f.IQ {
		return (len(b.CU8) + len(b.F32)) / 2
	}
	return len(b.F32)
}
