package main

import (
	"fmt"

	"tickscope/sources/sim"
)

func absent() section {
	s := section{
		name:    "absent",
		caption: "With no station on the air, there must be no lock and no time.",
		columns: []string{"Hours", "Locks", "Ticks"},
		rows: inBothForms(
			absentRow("noise", func(dice, *sim.Signal) {}),
			absentRow("crashes", func(d dice, s *sim.Signal) { s.Crashes = sim.Crashes{PerS: d.between(1, 10), LevelDB: 10} }),
			absentRow("hum", func(d dice, s *sim.Signal) { s.Hum = sim.Tone{Hz: float64(50 + 10*d.IntN(2)), LevelDB: 6} }),
			absentRow("whistle", func(d dice, s *sim.Signal) { s.Carriers = []sim.Tone{{Hz: 0}, {Hz: 1000 + d.between(-2, 2)}} }),
		),
	}
	for intruder := sim.Speech; intruder < sim.Intruders; intruder++ {
		s.rows = append(s.rows, inBothForms(absentRow(intruder.String(), func(_ dice, s *sim.Signal) { s.Intruder = intruder }))...)
	}
	return s
}

func absentRow(label string, change func(dice, *sim.Signal)) row {
	const runs, limitS = 3, 600 // twenty rows make ten hours
	return row{
		label: label, runs: runs,
		plan: func(d dice) trial {
			t := trial{signal: d.signal(d.between(0, 30)), limitS: limitS, done: func(r *result) bool { return r.lockedS.OK }}
			t.signal.OffAir = true
			change(d, &t.signal)
			return t
		},
		misses: func(r *result) []string {
			if r.lockedS.OK || r.timeS.OK {
				return []string{"LOCKED at " + cell("%.0f s", r.lockedS) + ", a time at " + cell("%.0f s", r.timeS)}
			}
			return nil
		},
		figures: func(results []*result) ([]string, bool) {
			locks := total(results, func(r *result) float64 { return count(r.lockedS) })
			return []string{fmt.Sprintf("%.1f", total(results, hours)), fmt.Sprint(locks), fmt.Sprint(total(results, falseTicks))}, true
		},
	}
}
