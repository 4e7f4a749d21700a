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

// Snapshot is everything that the engine knows at one instant. Nothing changes
// it afterwards, so any goroutine may read it.
type Snapshot struct {
	HasRadio bool
	Front    front.Status
	Radio    radio.Status
	NTP      ntp.Status
	Host     hostclock.Status
	Advice   Advice

	// UTCAtStart is the UTC of the first sample, with the path delay taken out where it
	// is known, from the first unbroken stretch of signal. It is zero when unknown.
	UTCAtStart time.Time
	Now        measure.HostTime // the latest host time that the engine was given

	lostS measure.Value // when samples were last lost; a retune is a gap but no loss
}

// Snapshot returns everything that the engine knows now. It allocates, so take
// one for a frame or a summary and not for each block.
func (e *Engine) Snapshot() *Snapshot {
	s := &Snapshot{HasRadio: e.radio != nil, NTP: e.ntp.Status(e.now), Host: e.host.Status(e.now), Now: e.now}
	if s.HasRadio {
		s.Front, s.Radio, s.lostS = e.front.Status(), e.radio.Status(), e.lostS
		if received, station := e.radio.UTCAtStart(); !received.IsZero() {
			s.UTCAtStart = received.Add(time.Duration(e.host.PathDelayS(station) * float64(time.Second)))
		}
	}
	s.Advice = advise(s, e.StreamS()-e.startS)
	return s
}
