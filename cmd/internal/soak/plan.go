package main

import (
	"math"
	"time"

	"tickscope/engine/wwv"
	"tickscope/sources/ntp/simnet"
	"tickscope/sources/sim"
)

// The troubles come round in a cycle that is no multiple of a minute, so each
// meets every part of the hour's programme and of the time code.
const cycleS = 2833.37

var (
	dropouts = []sim.Span{
		{StartS: 600, LengthS: 180, EveryS: cycleS},
		{StartS: cycleS + 200, LengthS: 900, EveryS: 9 * cycleS},
	}
	silentLoss = sim.Span{StartS: 1400, LengthS: 0.137, EveryS: cycleS}
	reconnect  = sim.Span{StartS: 1900, LengthS: 4.3, EveryS: cycleS}
	overrun    = sim.Span{StartS: 2400, LengthS: 0.26, EveryS: cycleS} // a loss that the source reports
)

// scenario puts the end of a year, with a leap second, in the middle of the run.
func scenario(lengthS float64, seed uint64) sim.Scenario {
	s := sim.Scenarios()[0]
	newYear := time.Date(2028, time.January, 1, 0, 0, 0, 0, time.UTC)
	s.Name, s.PollS, s.Servers = "soak", 16, servers(lengthS)
	s.Signal = sim.Signal{
		Start: newYear.Add(-time.Duration(lengthS / 2 * float64(time.Second))).Add(-370 * time.Millisecond),
		Seed:  seed, SNRDB: 18, RateHz: 48000,
		Flags:    wwv.Flags{DUT1Tenths: -5, LeapWarning: true},
		Path:     sim.Path{DelayS: 0.0042, Fading: sim.ModeratePath(), Deep: sim.DeepFade{DepthDB: 15, PeriodS: 10007}},
		Other:    &sim.Path{LevelDB: -12, DelayS: 0.0182, Fading: sim.GoodPath()},
		Crashes:  sim.Crashes{PerS: 0.5, LevelDB: 5},
		ClockPPM: -41, WanderPPM: 2,
		Dropouts: dropouts, Losses: []sim.Span{silentLoss},
	}
	return s
}

// servers take turns to misbehave, in every way and for a twelfth of the run each, so that the right ones always outnumber them.
func servers(lengthS float64) []simnet.Server {
	list := []simnet.Server{simnet.Right("a.sim"), simnet.Right("b.sim"), simnet.Right("c.sim"), simnet.Right("d.sim"), simnet.Jittery("e.sim")}
	faults := []simnet.Fault{
		{Kind: simnet.Wrong, SizeS: 0.08}, {Kind: simnet.Dead}, {Kind: simnet.Erratic}, {Kind: simnet.Queue, SizeS: 0.1},
		{Kind: simnet.Unsynchronized}, {Kind: simnet.Wrong, SizeS: -1}, {Kind: simnet.Detour, SizeS: 0.05}, {Kind: simnet.Rate},
		{Kind: simnet.Wrong, SizeS: 3600}, {Kind: simnet.Deny},
	}
	turnS := lengthS / float64(len(faults)+2)
	for i, fault := range faults {
		fault.FromS, fault.UntilS = turnS*float64(i+1), turnS*float64(i+2)
		list[i%len(list)] = list[i%len(list)].With(fault)
	}
	return list
}

// sinceS returns the time since a span last began, which is infinite before the first.
func sinceS(span sim.Span, atS float64) float64 {
	if atS < span.StartS {
		return math.Inf(1)
	}
	return math.Mod(atS-span.StartS, span.EveryS)
}

func during(span sim.Span, atS float64) bool { return sinceS(span, atS) < span.LengthS }
