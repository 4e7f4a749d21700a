package sim

import (
	"math"

	"tickscope/engine/wwv"
)

// step is a run of evenly spaced instants, over which every clock is linear.
type step struct {
	clockS, clockEndS float64 // by the receiver's clock, from its first sample
	trueS, trueEndS   float64 // true seconds from that sample
}

// air sums the rays of every transmitter, with the carrier at 0 Hz and a tick's
// amplitude 1. For audio it detects them too, and leaves the result in the real part.
type air struct {
	signal     *Signal
	startS     float64 // broadcast time of the first sample
	rays       []ray
	modulation []complex128
}

func newAir(s *Signal, c *calendar, points int) air {
	a := air{signal: s, startS: s.Start.Sub(c.first).Seconds(), modulation: make([]complex128, points)}
	for station := range wwv.Station(wwv.Stations) {
		if path := s.path(station); path != nil {
			a.rays = append(a.rays, newRays(path, broadcast{s, c, station}.compose, s.Dropouts, s.Seed, uint64(station))...)
		}
	}
	if s.Intruder != NoIntruder {
		path := Path{LevelDB: s.IntruderDB}
		a.rays = append(a.rays, newRays(&path, s.Intruder.composer(s.Seed, c), nil, s.Seed, wwv.Stations)...)
	}
	return a
}

// receive fills dst with instants from the step's start to its end, both included.
func (a *air) receive(dst []complex128, at step) {
	clear(dst)
	intervals := float64(len(dst) - 1)
	var carrier, carrierSlope complex128
	for i := range a.rays {
		r := &a.rays[i]
		gain := r.gain(at.trueS)
		slope := scaled(r.gain(at.trueEndS)-gain, 1/intervals)
		carrier, carrierSlope = carrier+gain, carrierSlope+slope
		r.play(a.modulation, a.startS+at.trueS-r.delayS, (at.trueEndS-at.trueS)/intervals)
		switch {
		case a.signal.Sideband:
			addSideband(dst, a.modulation, gain, slope)
		case !a.signal.IQ && len(a.rays) == 1:
			// The envelope of one ray is its modulation. Taking that as it is
			// keeps a boosted time code from overmodulating the carrier.
			level := magnitude(gain)
			setAudio(dst, a.modulation, level, (magnitude(r.lastGain)-level)/intervals)
		default:
			addAM(dst, a.modulation, gain, slope)
		}
	}
	switch {
	case a.signal.Sideband:
		hz := a.signal.ShiftHz
		rotate(dst, turn(hz*at.clockS+a.signal.PhaseDeg/360), turn(hz*(at.clockEndS-at.clockS)/intervals))
	case !a.signal.IQ && len(a.rays) > 1:
		detectEnvelope(dst, carrier, carrierSlope)
	}
}

func setAudio(dst, modulation []complex128, level, slope float64) {
	for i, m := range modulation {
		dst[i] = complex(level*real(m), 0)
		level += slope
	}
}

func addAM(dst, modulation []complex128, gain, slope complex128) {
	for i, m := range modulation {
		dst[i] += scaled(gain, 1+real(m))
		gain += slope
	}
}

func addSideband(dst, modulation []complex128, gain, slope complex128) {
	for i, m := range modulation {
		dst[i] += gain * m
		gain += slope
	}
}

// detectEnvelope is a diode detector with the carrier's level taken off. Where
// the carrier fades more than its sidebands it distorts, as a real one does.
func detectEnvelope(dst []complex128, carrier, slope complex128) {
	for i, z := range dst {
		dst[i] = complex(magnitude(z)-magnitude(carrier), 0)
		carrier += slope
	}
}

func rotate(dst []complex128, z, step complex128) {
	for i := range dst {
		dst[i] *= z
		z *= step
	}
}

// magnitude is cmplx.Abs without its costly care for overflow.
func magnitude(z complex128) float64 { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }
