package cli

import (
	"fmt"
	"io"
	"strings"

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
	return c.show(e, "sim:"+scenario.Name, "")
}

func (c *demoCmd) show(e *env, spec, hint string) error {
	f := screenFlags{themeFlag: c.themeFlag}
	f.Freq, f.Gain, f.Locator = c.Freq, c.Gain, c.Locator
	f.lanesFlags, f.runFlags, f.metricsFlag = c.lanesFlags, c.runFlags, c.metricsFlag
	return f.show(e, spec, hint)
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
