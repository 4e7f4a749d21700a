package sim

import "tickscope/engine/wwv"

// Levels against the tick, as measured off the air.
const (
	codeDB    = -7
	codeFloor = 0.056 // between pulses, 25 dB under them
	toneLevel = 0.5
)

// broadcast composes what one station sends.
type broadcast struct {
	signal   *Signal
	calendar *calendar
	station  wwv.Station
}

func (b broadcast) compose(s score, index int64) score {
	now, next := b.calendar.label(index), b.calendar.label(index+1)
	if now.second == 0 {
		return s.burst(0, wwv.MarkerS, b.markerHz(now))
	}
	s = b.code(s, now)
	if !b.signal.Bare {
		s = b.programme(s, now)
	}
	if next.second == 0 || wwv.HasTick(next.second) {
		s = s.silence(1-wwv.SilenceBeforeS, 1)
	}
	if !wwv.HasTick(now.second) {
		return s
	}
	s = s.silence(0, wwv.SilenceAfterS)
	if b.signal.MaskTicks {
		return s
	}
	if wwv.HasDouble(now.second, now.flags.DUT1Tenths) {
		s = s.silence(wwv.DoubleS, wwv.DoubleS+wwv.TickS).burst(wwv.DoubleS, wwv.TickS, b.station.TickHz())
	}
	return s.burst(0, wwv.TickS, b.station.TickHz())
}

func (b broadcast) markerHz(now label) float64 {
	if now.minute.Minute() == 0 {
		return wwv.HourMarkerHz
	}
	return b.station.TickHz()
}

// code starts each pulse on the second. The silence around a tick then takes
// its first 30 ms, except in seconds 29 and 59, just as on the air.
func (b broadcast) code(s score, now label) score {
	endS := b.symbol(now).EndS()
	s = s.tone(0, endS, b.station.TickHz(), b.signal.Harmonic)
	if b.signal.Code == NoCode {
		return s
	}
	level := amplitude(codeDB + b.signal.CodeBoostDB)
	return s.tone(0, endS, wwv.CodeHz, level).tone(endS, 1, wwv.CodeHz, level*codeFloor)
}

func (b broadcast) symbol(now label) wwv.Symbol {
	if now.second == leapSecond {
		return wwv.Zero
	}
	sent := wwv.Frame(now.minute, now.flags)[now.second]
	switch {
	case sent == wwv.Position:
		return sent
	case b.signal.Code == AllZeros:
		return wwv.Zero
	case b.signal.Code == AllOnes:
		return wwv.One
	}
	return sent
}
