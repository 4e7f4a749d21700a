package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	minRateHz  = 4000
	maxRateHz  = 3.2e6
	maxLevelDB = 120
	maxSpanS   = 1e8 // three years
)

// limits collects the first setting that is out of its range.
type limits struct{ err error }

func (l *limits) within(name string, value, low, high float64, unit string) {
	if l.err == nil && (math.IsNaN(value) || value < low || value > high) {
		l.err = fmt.Errorf("%s must be from %.10g to %.10g%s, not %.10g", name, low, high, unit, value)
	}
}

func (l *limits) level(name string, db float64) { l.within(name, db, -maxLevelDB, maxLevelDB, " dB") }

func (l *limits) require(ok bool, problem string) {
	if l.err == nil && !ok {
		l.err = errors.New(problem)
	}
}

func (s *Signal) validate() error {
	var l limits
	l.require(s.Start.Year() >= 2000 && s.Start.Year() <= 2099, "the start must lie in the years 2000 to 2099, which the time code can name")
	l.within("the sample rate", s.RateHz, minRateHz, maxRateHz, " a second")
	if !math.IsInf(s.SNRDB, 1) {
		l.level("the SNR", s.SNRDB)
	}
	l.within("DUT1", float64(s.Flags.DUT1Tenths)/10, -0.7, 0.7, " s")
	l.level("the time code's boost", s.CodeBoostDB)
	l.within("the harmonic's amplitude", s.Harmonic, 0, 10, "")
	l.within("the tone harmonic's amplitude", s.ToneHarmonic, 0, 10, "")
	l.path(&s.Path)
	if s.Other != nil {
		l.path(s.Other)
	}
	l.interference(s)
	l.receiver(s)
	return l.err
}

func (l *limits) path(p *Path) {
	l.level("a station's level", p.LevelDB)
	l.within("a station's delay", p.DelayS, -1, 1, " s")
	l.within("a carrier's phase", p.PhaseDeg, -360, 360, " degrees")
	l.within("a Doppler shift", p.DopplerHz, -maxSpreadHz, maxSpreadHz, " Hz")
	l.within("the second ray's delay", p.Fading.DelayS, 0, 0.1, " s")
	l.within("the fading's spread", p.Fading.SpreadHz, 0, maxSpreadHz, " Hz")
	l.within("a deep fade's depth", p.Deep.DepthDB, 0, maxLevelDB, " dB")
	if p.Deep.DepthDB > 0 {
		l.within("a deep fade's period", p.Deep.PeriodS, 1, maxSpanS, " s")
	}
}

func (l *limits) interference(s *Signal) {
	l.within("the rate of crashes", s.Crashes.PerS, 0, 1000, " a second")
	l.level("the crashes' level", s.Crashes.LevelDB)
	l.within("the mains frequency", s.Hum.Hz, 0, 400, " Hz")
	l.level("the hum's level", s.Hum.LevelDB)
	l.level("the intruder's level", s.IntruderDB)
	for _, carrier := range s.Carriers {
		l.within("an interfering carrier", carrier.Hz, -s.RateHz/2-s.OffsetHz, s.RateHz/2-s.OffsetHz, " Hz")
		l.level("an interfering carrier's level", carrier.LevelDB)
	}
	for _, span := range slices.Concat(s.Dropouts, s.Losses) {
		l.within("the start of a dropout or loss", span.StartS, 0, maxSpanS, " s")
		l.within("the length of a dropout or loss", span.LengthS, 0, maxSpanS, " s")
		if span.EveryS != 0 {
			l.within("the period of a dropout or loss", span.EveryS, 0.01, maxSpanS, " s")
		}
	}
}

func (l *limits) receiver(s *Signal) {
	l.level("the level", s.LevelDB)
	l.within("the clock's error", s.ClockPPM, -1000, 1000, " ppm")
	l.within("the clock's wander", s.WanderPPM, 0, 100, " ppm")
	l.within("the station's frequency", s.StationHz, 1e4, 1e8, " Hz")
	l.within("the carrier's offset", s.OffsetHz, -s.RateHz/2, s.RateHz/2, " Hz")
	l.within("the DC spike's amplitude", s.DCSpike, 0, 1e6, "")
	l.within("the audio's phase shift", s.PhaseDeg, -360, 360, " degrees")
	l.within("the audio's frequency shift", s.ShiftHz, -500, 500, " Hz")
	l.require(s.IQ || s.OffsetHz == 0 && s.DCSpike == 0, "a carrier offset or a DC spike needs IQ")
	l.require(!s.IQ || !s.Invert && !s.Sideband, "inversion, a phase shift or a sideband receiver needs audio, not IQ")
}
