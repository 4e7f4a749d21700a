package main

import (
	"fmt"

	"tickscope/engine/measure"
	"tickscope/sources/sim"
)

const pathSNRDB = 10

func fading() section {
	return section{
		name:    "fading",
		caption: "Two fading rays, at a mean of +10 dB. Nine runs in ten do as well as each figure.",
		columns: []string{"LOCKED", "Right time", "Ticks found", "False ticks an hour"},
		rows: inBothForms(
			fadingRow("0.5ms,0.1Hz", sim.GoodPath()), fadingRow("1ms,0.5Hz", sim.ModeratePath()), fadingRow("2ms,1Hz", sim.PoorPath()),
		),
	}
}

func fadingRow(label string, path sim.Fading) row {
	const limitS = 600
	return row{
		label: label, snrDB: measure.Of(pathSNRDB), runs: defaultRuns, mayFail: oneInTen,
		plan: func(d dice) trial {
			t := trial{signal: d.signal(pathSNRDB), limitS: limitS, done: func(r *result) bool { return r.timeS.OK }}
			t.signal.Path.Fading = path
			return t
		},
		misses: func(r *result) []string { return over("time", r.timeS, limitS, "s") },
		figures: func(results []*result) ([]string, bool) {
			falsePerHour := total(results, falseTicks) / total(results, hours)
			return []string{
				cell("%.0f s", ninthOfTen(results, lockedS)), cell("%.0f s", ninthOfTen(results, timeS)),
				foundCell(results), fmt.Sprintf("%.1f", falsePerHour),
			}, falsePerHour < maxFalsePerHour
		},
	}
}

func stations() section {
	const foundShare = 0.9
	return section{
		name:    "stations",
		caption: "The other station 6 dB down and 5 to 25 ms away, for three minutes. Nine runs in ten find that share of each station's ticks.",
		columns: []string{"Ticks found", "Given to the wrong station", "Changes of reference"},
		rows: inBothForms(row{
			label: "+10", snrDB: measure.Of(pathSNRDB), runs: defaultRuns, mayFail: oneInTen,
			plan: twoStations,
			misses: func(r *result) []string {
				if r.wrongStation > 0 {
					return []string{fmt.Sprintf("%d ticks given to the wrong station", r.wrongStation)}
				}
				return tooFew(r, foundShare)
			},
			figures: func(results []*result) ([]string, bool) {
				confused := total(results, func(r *result) float64 { return float64(r.wrongStation) })
				swaps := total(results, func(r *result) float64 { return float64(r.swaps) })
				return []string{foundCell(results), fmt.Sprint(confused), fmt.Sprint(swaps)}, confused == 0
			},
		}),
	}
}

func twoStations(d dice) trial {
	t := trial{signal: d.signal(pathSNRDB), limitS: 180, watchS: 5}
	near := &t.signal.Path
	near.DelayS += 0.025
	other := sim.Path{LevelDB: -6, DelayS: near.DelayS + d.between(0.005, 0.025), PhaseDeg: near.PhaseDeg}
	if d.oneIn(2) {
		other.DelayS = 2*near.DelayS - other.DelayS
	}
	// An envelope detector cannot hear a station whose carrier is in quadrature, so only IQ meets every phase.
	if d.form == iq {
		other.PhaseDeg, other.DopplerHz = d.between(-180, 180), d.between(-0.2, 0.2)
	}
	t.signal.Other = &other
	return t
}
