package sim

import (
	"math"
	"time"

	"tickscope/engine/wwv"
)

// Second is the truth about one second of a station's broadcast, as received.
type Second struct {
	StreamS float64   // when it began, by the first ray
	UTC     time.Time // its label; a leap second repeats 23:59:59
	Second  int       // of the minute, 0 to 60
	Tick    bool      // it began with a tick, and not in a dropout
	Marker  bool      // or with a marker
	Symbol  wwv.Symbol
}

// Seconds returns the seconds of a station that began from one stream time up
// to another. It leaves out those that began in lost samples.
func (g *Generator) Seconds(station wwv.Station, fromS, toS float64) []Second {
	path := g.signal.path(station)
	if path == nil {
		return nil
	}
	var list []Second
	shiftS := path.DelayS - g.air.startS
	for index := int64(math.Floor(g.TrueS(fromS) - shiftS)); ; index++ {
		trueS := float64(index) + shiftS
		streamS, kept := g.losses.streamS(trueS + g.crystal.gainedS(trueS))
		if streamS >= toS {
			return list
		}
		if !kept || streamS < fromS {
			continue
		}
		now, heard := g.calendar.label(index), !within(g.signal.Dropouts, trueS)
		list = append(list, Second{
			StreamS: streamS, UTC: g.calendar.utc(index), Second: now.second,
			Tick:   heard && wwv.HasTick(now.second) && !g.signal.MaskTicks,
			Marker: heard && now.second == 0,
			Symbol: broadcast{&g.signal, &g.calendar, station}.symbol(now),
		})
	}
}

// Ticks returns the stream times of a station's ticks from one stream time up to another.
func (g *Generator) Ticks(station wwv.Station, fromS, toS float64) []float64 {
	var ticks []float64
	for _, second := range g.Seconds(station, fromS, toS) {
		if second.Tick {
			ticks = append(ticks, second.StreamS)
		}
	}
	return ticks
}

// TrueS returns the true seconds from the first sample to a stream time.
func (g *Generator) TrueS(streamS float64) float64 { return g.crystal.trueS(g.losses.clockS(streamS)) }

// UTC returns the true time at a stream time. A leap second repeats 23:59:59.
func (g *Generator) UTC(streamS float64) time.Time { return g.utcAfter(g.TrueS(streamS)) }

// ReceivedUTC returns the time that a station's signal tells at a stream time,
// which is late by the delay of its path.
func (g *Generator) ReceivedUTC(station wwv.Station, streamS float64) time.Time {
	trueS := g.TrueS(streamS)
	if path := g.signal.path(station); path != nil {
		trueS -= path.DelayS
	}
	return g.utcAfter(trueS)
}

func (g *Generator) utcAfter(trueS float64) time.Time {
	broadcastS := g.air.startS + trueS
	index := math.Floor(broadcastS)
	return g.calendar.utc(int64(index)).Add(time.Duration(math.Round((broadcastS - index) * 1e9)))
}

// ClockPPM returns the sample clock's error at a stream time, with its wander.
func (g *Generator) ClockPPM(streamS float64) float64 { return g.crystal.ppmAt(g.TrueS(streamS)) }

// StreamS returns the stream time that Next has delivered.
func (g *Generator) StreamS() float64 { return float64(g.delivered) / g.signal.RateHz }

// TickAmplitude returns the amplitude of a tick at 0 dB, where full scale is 1.
// In IQ it is the carrier's too.
func (g *Generator) TickAmplitude() float64 { return g.tick }
