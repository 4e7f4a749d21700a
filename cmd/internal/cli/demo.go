package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"tickscope/engine/hostclock"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
	"tickscope/tui"
)

type demoCmd struct {
	Scenario string `arg:"" optional:"" help:"What to simulate; --list gives the names."`
	List     bool   `help:"List the scenarios."`

	Freq        hertz   `group:"Source" placeholder:"HZ" help:"The station's frequency to start on (10M)."`
	Gain        gain    `group:"Source" placeholder:"DB" help:"The gain to start with, in dB, or auto."`
	Locator     locator `group:"Path" placeholder:"PLACE" help:"Where the simulated antenna is taken to be."`
	lanesFlags  `group:"Lane"`
	runFlags    `group:"Run"`
	metricsFlag `group:"Output"`
	themeFlag   `group:"Screen"`
}

func (*demoCmd) Help() string {
	return `The simulator makes samples and packets, which go through the same engine as real ones. It needs no hardware and no network. Any command takes a scenario as its SOURCE, as sim:SCENARIO.

Examples:

  tickscope demo
  tickscope demo --list
  tickscope demo weak --speed 4`
}

func (c *demoCmd) Run(e *env) error {
	if c.List {
		return listScenarios(e.stdout)
	}
	scenario, err := sim.Lookup(strings.TrimPrefix(c.Scenario, "sim:"))
	if err != nil {
		return usageError(fmt.Sprintf("there is no scenario %q; choose one of %s", c.Scenario, strings.Join(scenarioNames(), ", ")))
	}
	if err := tui.CheckTerminal(e.stdout); err != nil {
		return err
	}
	return c.show(e, scenario, "")
}

func (c *demoCmd) show(e *env, scenario sim.Scenario, hint string) error {
	return c.settings(scenario).show(e, "sim:"+scenario.Name, hint)
}

// settings are the user's, and where there are none, those that suit the scenario.
func (c *demoCmd) settings(scenario sim.Scenario) screenFlags {
	f := screenFlags{themeFlag: c.themeFlag}
	f.Freq, f.Gain, f.pathFlags = c.Freq, c.Gain, demoPath(scenario)
	f.Locator = cmp.Or(c.Locator, f.Locator)
	f.lanesFlags, f.runFlags, f.metricsFlag = c.lanesFlags, c.runFlags, c.metricsFlag
	if scenario.Unfiltered {
		f.A.Order = cmp.Or(f.A.Order, "off")
	}
	return f
}

// demoPath is what the simulated station's owner would have configured: the
// receiver's latency, and a place from which the scenario's delays are likely.
func demoPath(scenario sim.Scenario) pathFlags {
	place := hostclock.Location{LatDeg: 32.5, LonDeg: -111} // Arizona
	if scenario.Signal.Station == wwv.WWVH {
		place = hostclock.Location{LatDeg: 37.5, LonDeg: -122.5} // California
	}
	delay := time.Duration(scenario.Host.LatencyS * float64(time.Second))
	return pathFlags{Locator: locator{&place}, Latency: latency{&delay}}
}

func scenarioNames() (names []string) {
	for _, scenario := range sim.Scenarios() {
		names = append(names, scenario.Name)
	}
	return names
}

func listScenarios(w io.Writer) error {
	var p page
	for _, scenario := range sim.Scenarios() {
		p.term(scenario.Name, scenario.Description, termsWidth)
	}
	_, err := io.WriteString(w, p.String())
	return err
}
