package cli

import (
	"math"
	"testing"

	"tickscope/engine/hostclock"
	"tickscope/sources/sim"
)

func TestTheDemoListsEachScenario(t *testing.T) {
	list := succeed(t, "demo", "--list")
	for _, name := range scenarioNames() {
		wantText(t, list, "  "+name+" ")
	}
}

func TestTheDemosPlaceFitsEachScenariosPath(t *testing.T) {
	const toleranceS = 0.0015 // what a place leaves unknown of the path
	for _, scenario := range sim.Scenarios() {
		signal := scenario.Signal
		clock := hostclock.New(hostclock.Config{Location: demoPath(scenario).Locator.place}, nil)
		if got := clock.PathDelayS(signal.Station); math.Abs(got-signal.Path.DelayS) > toleranceS {
			t.Errorf("%s: the place gives %v s, and the path takes %v s", scenario.Name, got, signal.Path.DelayS)
		}
	}
}

func TestOnlyTheLeakageDemoStartsWithNoHighPassAndOnlyUnasked(t *testing.T) {
	for _, c := range []struct {
		scenario, flag string
		order          int
	}{{"leakage", "", 0}, {"leakage", "4", 4}, {"healthy", "", 2}} {
		scenario, err := sim.Lookup(c.scenario)
		if err != nil {
			t.Fatal(err)
		}
		var demo demoCmd
		demo.A.Order = c.flag
		if lanes := demo.settings(scenario).engineConfig().Lanes; lanes[0].HighPassOrder != c.order || lanes[1].HighPassOrder != 4 {
			t.Errorf("%+v: the lanes are %+v", c, lanes)
		}
	}
}
