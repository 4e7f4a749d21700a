package timecode

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	// MemoryS is how many seconds of evidence are kept.
	MemoryS = 60 * maxFrames

	// SettledAfterS is how many seconds later a symbol is read for the last time.
	SettledAfterS = widestSpanS

	// Rails is the number of rails of synchronous AM. Two stations' subcarriers
	// can cancel in one, but hardly in both.
	Rails = 2
)

// Level is the subcarrier's mean amplitude and phase over part of a second.
type Level struct {
	Z        complex128
	Variance float64 // of Z, from noise
}

// Pulse is the 100 Hz subcarrier in the four parts of one second.
type Pulse struct {
	Lead   Level // to 200 ms: on in every second but 0
	Middle Level // to 500 ms: on in a one and a position pulse
	Late   Level // to 800 ms: on in a position pulse
	Rest   Level // always off, so it shows the floor and any hum
}

// Soft is the log likelihood of each symbol, against Zero.
type Soft [4]float64

// Data returns the log likelihood of a second that is as likely a zero as a one.
func (s Soft) Data() float64 { return logSum(s[wwv.Zero], s[wwv.One]) - math.Ln2 }

// Reader turns pulses into soft symbols. Each second is weighed by the level of
// the seconds around it, so a fade is no evidence, rather than a zero.
type Reader struct {
	rails [Rails]rail
}

// NewReader returns a Reader whose first second has index 0.
func NewReader() *Reader {
	r := &Reader{}
	for i := range r.rails {
		r.rails[i].seconds = measure.NewHistory[reading](MemoryS)
	}
	return r
}

// Add takes a rail's next second, with the lead of the one after it. Audio has only rail 0.
func (r *Reader) Add(rail int, pulse Pulse, nextLead Level) { r.rails[rail].add(pulse, nextLead) }

// Soft returns the symbol of a second, which says nothing when it is not held.
func (r *Reader) Soft(index int) Soft {
	var sum Soft
	for i := range r.rails {
		if rail := &r.rails[i]; rail.holds(index) {
			for symbol, odds := range rail.at(index).soft {
				sum[symbol] += odds
			}
		}
	}
	late := sum[wwv.Position] - sum[wwv.One]
	sum[wwv.One] = max(-maxLogOdds, min(maxLogOdds, sum[wwv.One]))
	sum[wwv.Position] = sum[wwv.One] + late
	return sum
}

// Lead returns a second's own lead above the floor, on the first rail.
func (r *Reader) Lead(index int) Level { return r.rails[0].at(index).lead }

// Level returns the pulses' level around a second, on the first rail.
func (r *Reader) Level(index int) Level {
	if !r.rails[0].holds(index) {
		return Level{}
	}
	return r.rails[0].at(index).on
}
