package main

import (
	"fmt"
	"slices"

	"tickscope/engine/measure"
	"tickscope/sources/sim"
)

const precisionRunS = 300

func timing() section {
	const snrDB, maxTickUs, maxPPM = 20, 15, 0.05
	ppmError := func(r *result) measure.Value { return r.ppmError }
	return section{
		name:    "timing",
		caption: "Errors against the truth after five minutes. Nine runs in ten do as well as each figure.",
		columns: []string{"Ticks, RMS", "Sample clock"},
		rows: inBothForms(row{
			label: "+20", snrDB: measure.Of(snrDB), runs: defaultRuns, mayFail: oneInTen,
			plan: func(d dice) trial { return trial{signal: d.signal(snrDB), limitS: precisionRunS} },
			misses: func(r *result) []string {
				return slices.Concat(over("tick timing", r.tickRMSUs(), maxTickUs, "µs"), over("clock rate", r.ppmError, maxPPM, "ppm"))
			},
			figures: func(results []*result) ([]string, bool) {
				return []string{
					cell("%.1f µs", ninthOfTen(results, (*result).tickRMSUs)), cell("%.4f ppm", ninthOfTen(results, ppmError)),
				}, true
			},
		}),
	}
}

func bounds() section {
	return section{
		name:    "bound",
		caption: "The sample clock's 99% bound, looked at every 20 s for five minutes. It must hold at 95% of the looks.",
		columns: []string{"Looks", "Bound holds", "Median bound"},
		rows: inBothForms(
			boundRow("+20", 20, func(*sim.Signal) {}),
			boundRow("+0", 0, func(*sim.Signal) {}),
			boundRow("-15", -15, func(*sim.Signal) {}),
			boundRow("+10,fading", 10, func(s *sim.Signal) { s.Path.Fading = sim.ModeratePath() }),
			boundRow("+10,wander", 10, func(s *sim.Signal) { s.WanderPPM = 1 }),
		),
	}
}

func boundRow(label string, snrDB float64, change func(*sim.Signal)) row {
	const lookS = 20
	return row{
		label: label, snrDB: measure.Of(snrDB), runs: defaultRuns,
		plan: func(d dice) trial {
			t := trial{signal: d.signal(snrDB), limitS: precisionRunS, watchS: lookS}
			change(&t.signal)
			return t
		},
		figures: boundFigures,
	}
}

func boundFigures(results []*result) (cells []string, ok bool) {
	// The looks of one run are not independent, so a true 99% bound can fail at several in a hundred.
	const minHeld = 0.95
	var limits []float64
	var failed int
	for _, r := range results {
		failed += broken(r.ppmBounds)
		for _, b := range r.ppmBounds {
			limits = append(limits, b.limit)
		}
	}
	if len(limits) == 0 {
		return []string{"0", "-", "-"}, false
	}
	slices.Sort(limits)
	held := 1 - float64(failed)/float64(len(limits))
	return []string{fmt.Sprint(len(limits)), fmt.Sprintf("%.1f%%", 100*held), fmt.Sprintf("%.3f ppm", limits[len(limits)/2])}, held >= minHeld
}
