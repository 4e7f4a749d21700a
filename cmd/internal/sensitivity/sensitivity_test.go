package main

import (
	"testing"
	"time"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

func TestJudgeTellsRightFromWrong(t *testing.T) {
	start := time.Date(2030, time.May, 6, 7, 8, 9, 0, time.UTC)
	tp, err := trial{signal: sim.Signal{Start: start, Other: &sim.Path{DelayS: 0.02}}}.load()
	if err != nil {
		t.Fatal(err)
	}
	j := judge{result: &result{endS: 5}, tape: tp, snapshot: func() *engine.Snapshot { return &engine.Snapshot{} }}
	for _, atS := range []float64{1.0009, 1.0001, 2.002, 3.02, 4.1} { // true, repeated, astray, WWVH's, false
		j.weigh(radio.Event{Kind: radio.Tick, TS: atS, Station: wwv.WWV})
	}
	if j.falseTicks != 3 || j.astray != 1 || j.wrongStation != 1 {
		t.Errorf("of the ticks: %+v", j.result)
	}
	if j.weigh(radio.Event{Kind: radio.Time, UTC: start.Add(3100 * time.Microsecond)}); len(j.wrongTimes) != 1 || j.timeS.OK {
		t.Errorf("of a time 3.1 ms out: %+v", j.result)
	}
	if j.weigh(radio.Event{Kind: radio.Time, UTC: start.Add(-2900 * time.Microsecond)}); len(j.wrongTimes) != 1 || j.timeS.V != 5 {
		t.Errorf("of a time 2.9 ms out: %+v", j.result)
	}
}

func TestARowAllowsOneMissInTenAndNoWrongTime(t *testing.T) {
	row := target{gateS: 10}.row()
	for _, c := range []struct {
		late, wrong int
		want        bool
	}{{1, 0, true}, {2, 0, false}, {0, 1, false}} {
		results := make([]*result, 10)
		for i := range results {
			if results[i] = (&result{endS: 100, gateS: measure.Of(10)}); i < c.late {
				results[i].gateS.V = 10.25
			}
		}
		results[0].wrongTimes = make([]string, c.wrong)
		if cells, ok := row.judge(results); ok != c.want {
			t.Errorf("%+v: %v", c, cells)
		}
	}
}
