package main

import (
	"fmt"
	"slices"

	"tickscope/engine/measure"
)

const (
	defaultRuns = 20

	// countS is how long ticks are counted once gated: enough that a target of 98% allows two misses.
	countS = 120

	maxFalsePerHour = 6
)

func sections() []section {
	return []section{table(), timing(), bounds(), fading(), stations(), wrong(), absent()}
}

// inBothForms returns each row for audio and for IQ.
func inBothForms(rows ...row) (both []row) {
	for _, r := range rows {
		for r.form = range form(forms) {
			both = append(both, r)
		}
	}
	return both
}

// target is one row of the sensitivity table. A zero is no target.
type target struct{ snrDB, gateS, lockedS, timeS, foundShare float64 }

func table() section {
	s := section{
		name:    "table",
		caption: "From a cold start at any second, with a clock error of up to ±100 ppm. Nine runs in ten do as well as each figure.",
		columns: []string{"Gate on", "LOCKED", "Right time", "Ticks found", "1-3 ms out", "False ticks an hour"},
	}
	for _, t := range []target{
		{10, 10, 75, 75, 0.98},
		{3, 20, 120, 130, 0.95},
		{0, 30, 120, 130, 0.90},
		{-10, 120, 180, 300, 0},
		{-15, 180, 240, 600, 0},
		{-20, 0, 0, 1800, 0},
	} {
		s.rows = append(s.rows, inBothForms(t.row())...)
	}
	return s
}

func (t target) row() row {
	return row{
		label: fmt.Sprintf("%+g", t.snrDB), snrDB: measure.Of(t.snrDB), runs: defaultRuns, mayFail: oneInTen,
		plan: func(d dice) trial {
			return trial{signal: d.signal(t.snrDB), limitS: max(t.timeS, t.gateS+countS), done: t.reached}
		},
		misses: func(r *result) []string {
			return slices.Concat(over("gate", r.gateS, t.gateS, "s"), over("lock", r.lockedS, t.lockedS, "s"),
				over("time", r.timeS, t.timeS, "s"), tooFew(r, t.foundShare))
		},
		figures: tableFigures,
	}
}

func (t target) reached(r *result) bool {
	return r.gateS.OK && r.lockedS.OK && r.timeS.OK && (t.foundShare == 0 || r.endS >= r.gateS.V+countS)
}

func tableFigures(results []*result) (cells []string, ok bool) {
	falsePerHour := total(results, falseTicks) / total(results, hours)
	astray := total(results, func(r *result) float64 { return float64(r.astray) })
	seen := total(results, func(r *result) float64 { return float64(len(r.errorsUs)) })
	return []string{
		cell("%.0f s", ninthOfTen(results, gateS)), cell("%.0f s", ninthOfTen(results, lockedS)),
		cell("%.0f s", ninthOfTen(results, timeS)), foundCell(results),
		cell("%.1f%%", measure.Of(100*astray/seen)), fmt.Sprintf("%.1f", falsePerHour),
	}, falsePerHour < maxFalsePerHour
}
