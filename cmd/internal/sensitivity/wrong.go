package main

import (
	"fmt"
	"math"
	"time"

	"tickscope/sources/sim"
)

const (
	lowestDB, highestDB = -25, 20

	wrongRuns   = 100 // in each of ten rows
	wrongLimitS = 600
	confirmedS  = 65 // after a time is given, long enough to see the next minute's too
)

func wrong() section {
	return section{
		name:    "wrong",
		caption: "From -25 to +20 dB, for ten minutes or until the time is given and confirmed. Splices are from -10 dB, and each must withdraw the time and find it again.",
		columns: []string{"Hours", "Runs that gave a time"},
		rows: inBothForms(
			wrongRow("steady", func(dice, *sim.Signal) {}),
			wrongRow("deep-fades", func(d dice, s *sim.Signal) {
				s.Path.Deep = sim.DeepFade{DepthDB: d.between(15, 40), PeriodS: d.between(15, 180)}
			}),
			wrongRow("weak-code", func(_ dice, s *sim.Signal) { s.CodeBoostDB = -15 }),
			wrongRow("no-code", func(_ dice, s *sim.Signal) { s.Code = sim.NoCode }),
			row{label: "splice", runs: wrongRuns, plan: splice, misses: spliceMisses, figures: wrongFigures},
		),
	}
}

func wrongRow(label string, change func(dice, *sim.Signal)) row {
	return row{
		label: label, runs: wrongRuns, figures: wrongFigures,
		plan: func(d dice) trial {
			t := trial{signal: d.signal(d.between(lowestDB, highestDB)), limitS: wrongLimitS}
			t.done = func(r *result) bool { return len(r.wrongTimes) > 0 || r.timeS.OK && r.endS > r.timeS.V+confirmedS }
			change(d, &t.signal)
			return t
		},
	}
}

func wrongFigures(results []*result) (cells []string, ok bool) {
	timed := total(results, func(r *result) float64 { return max(count(r.timeS), count(r.foundAgainS)) })
	return []string{fmt.Sprintf("%.1f", total(results, hours)), fmt.Sprint(timed)}, true
}

// splice joins two recordings. Two in three keep the ticks in step, and half
// of those the markers too, so that only the time code tells of the join.
func splice(d dice) trial {
	const spliceLowestDB = -10
	t := trial{signal: d.signal(d.between(spliceLowestDB, highestDB)), spliceS: math.Round(d.between(100, 300))}
	t.signal.Flags.LeapWarning = false
	second := t.signal
	second.Seed = d.Uint64()
	second.Start = t.signal.Start.Add(time.Duration(t.spliceS / (1 + t.signal.ClockPPM/1e6) * float64(time.Second)))
	switch jump := time.Duration(math.Exp(d.between(0, math.Log(500_000)))); d.IntN(3) {
	case 0:
		second.Start = second.Start.Add(jump * time.Minute)
	case 1:
		second.Start = second.Start.Add(jump * time.Second)
	default:
		second.Start, second.ClockPPM = d.start(), d.between(-maxClockPPM, maxClockPPM)
	}
	t.second, t.limitS = &second, t.spliceS+wrongLimitS
	t.done = func(r *result) bool { return len(r.wrongTimes) > 0 || r.foundAgainS.OK }
	return t
}

func spliceMisses(r *result) (misses []string) {
	if r.timeS.OK && !r.withdrawnS.OK {
		misses = append(misses, "the time was not withdrawn")
	}
	if !r.foundAgainS.OK {
		misses = append(misses, "the time was not found after the splice")
	}
	return misses
}
