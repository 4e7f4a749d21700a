package main

import (
	"math/rand/v2"
	"time"

	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

// form is the kind of samples.
type form uint8

const (
	audio form = iota
	iq

	forms = 2
)

func (f form) String() string { return [...]string{"audio", "iq"}[f] }

const (
	maxClockPPM = 100
	iqRateHz    = 12000 // a KiwiSDR's: the least that holds the signal wherever the crystal puts it
	maxOffsetHz = 1000
)

// dice draws the circumstances of one run.
type dice struct {
	*rand.Rand
	form form
}

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// signal returns a steady station at any instant of the century, on any crystal.
func (d dice) signal(snrDB float64) sim.Signal {
	dst := d.oneIn(2)
	s := sim.Signal{
		Start: d.start(), Seed: d.Uint64(), SNRDB: snrDB,
		Flags:    wwv.Flags{DUT1Tenths: d.IntN(15) - 7, DSTAtStart: dst, DSTAtEnd: dst != d.oneIn(20), LeapWarning: d.oneIn(8)},
		Path:     sim.Path{DelayS: d.between(0.001, 0.03), PhaseDeg: d.between(-180, 180)},
		ClockPPM: d.between(-maxClockPPM, maxClockPPM), LevelDB: d.between(-20, 0),
	}
	if s.Flags.LeapWarning {
		s.Flags.DUT1Tenths = -4 - d.IntN(3) // a second is inserted only when UT1 has fallen this far behind
	}
	if d.oneIn(4) {
		s.Station = wwv.WWVH
	}
	if d.form == audio {
		s.Invert = d.oneIn(2)
		return s
	}
	s.IQ, s.RateHz, s.OffsetHz = true, iqRateHz, d.between(-maxOffsetHz, maxOffsetHz)
	s.StationHz = wwv.FrequenciesHz()[d.IntN(4)]
	return s
}

// start returns any instant, but one in eight lies just before the end of an hour, a day or a year.
func (d dice) start() time.Time {
	const leadS = 240
	year := time.Date(2001+d.IntN(98), time.January, 1, 0, 0, 0, 0, time.UTC)
	at := year.Add(time.Duration(d.Int64N(int64(365 * 24 * time.Hour))))
	if !d.oneIn(8) {
		return at
	}
	edge := [...]time.Time{at.Truncate(time.Hour), at.Truncate(24 * time.Hour), year}[d.IntN(3)]
	return edge.Add(-time.Duration(d.between(0, leadS) * float64(time.Second)))
}
