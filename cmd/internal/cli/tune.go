package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"tickscope/cmd/internal/tune"
	"tickscope/sources/receiver"
)

type tuneCmd struct {
	sourceArg
	Only        string   `placeholder:"PART" enum:",gain,band" default:"" help:"Run only the gain sweep or only the band scan: gain or band."`
	Timeout     duration `placeholder:"TIME" help:"Give up after this long."`
	Duration    duration `placeholder:"TIME" help:"The same as --timeout."`
	sourceFlags `group:"Source"`
}

func (*tuneCmd) Help() string {
	return `It listens to each of the six frequencies for 10 s and ranks them. Then it sweeps the gain, in under a minute, on the best of them or on --freq. Ctrl-C puts the settings back. The exit code is 1 when no station is heard.

Examples:

  tickscope tune rtlsdr
  tickscope tune rtltcp://pi.lan --freq 15M --only gain
  tickscope tune sim:clipping`
}

func (c *tuneCmd) Run(e *env) (err error) {
	e, cancel := e.within(cmp.Or(c.Timeout, c.Duration))
	defer cancel()
	spec, err := e.requireSource(c.Source)
	if err != nil {
		return err
	}
	source, err := e.openSource(spec, c.sourceFlags)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	tuner, ok := source.(receiver.Tuner)
	if !ok {
		return usageError(fmt.Sprintf("%s has no gain or band to change; name a receiver, such as rtlsdr", spec))
	}
	out := e.newConsole()
	survey := tune.NewSurvey(tuner, e.surveyProgress(out, tuner.Info().Kind))
	result := tune.Result{Source: tuner.Info()}
	if err := c.survey(e, survey, tuner, &result); err != nil {
		if e.ctx.Err() != nil {
			err = errors.New("stopped early, as it needs up to two minutes; the receiver's settings are as they were")
		}
		return out.close(errors.Join(err, survey.Restore()))
	}
	if err = result.Write(out, e.json); err == nil && !result.Heard() {
		err = exitCode(exitFailure)
	}
	return out.close(err)
}

// survey leaves the receiver on what it recommends.
func (c *tuneCmd) survey(e *env, survey *tune.Survey, tuner receiver.Tuner, result *tune.Result) (err error) {
	result.StationHz = tuner.Tuning().StationHz
	if c.Only != "gain" {
		if result.Bands, err = survey.Scan(e.ctx); err != nil {
			return err
		}
		if best := result.Bands[0]; best.Heard() && (c.Freq == 0 || c.Only == "band") {
			result.StationHz = best.StationHz
		}
		if err := survey.Tune(result.StationHz); err != nil {
			return err
		}
	}
	if c.Only != "band" {
		switch result.Sweep, err = tune.NewSweep(tuner); {
		case err == nil:
			err = survey.Sweep(e.ctx, result.Sweep)
		case c.Only == "":
			result.NoSweep, err = err.Error(), nil
		}
	}
	if err == nil {
		survey.Settle()
	}
	return err
}

// surveyProgress draws a bar on a terminal. Elsewhere it names each stage of a receiver that takes its time.
func (e *env) surveyProgress(out *console, kind receiver.Kind) func(stage string, done float64) {
	bar, last := isTerminal(e.stderr), ""
	return func(stage string, done float64) {
		filled := int(done * progressCells)
		switch {
		case bar:
			out.draw(fmt.Sprintf("[%s%s] %3.0f%% %s", strings.Repeat("#", filled), strings.Repeat("-", progressCells-filled), 100*done, stage))
		case stage != last && kind == receiver.Live:
			_, _ = out.notes.Write([]byte(warning("measuring: " + stage))) // progress is not worth a failure
		}
		last = stage
	}
}
