package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"tickscope/cmd/internal/config"
	"tickscope/cmd/internal/session"
	"tickscope/cmd/internal/spool"
	"tickscope/sources/sim"
	"tickscope/themes"
	"tickscope/tui"
)

// screenPeriod is the time between the screen's frames, apart from those that answer a key.
const screenPeriod = 200 * time.Millisecond

// demoHeadStartS of signal is simulated at once, as the gate takes some six
// seconds to open and the screen has no ticks to show until then.
const demoHeadStartS = 7

const noReceiverHint = "No receiver found. Plug in an RTL-SDR, or name one: tickscope rtltcp://HOST"

type liveCmd struct {
	sourceArg
	screenFlags
}

// screenFlags are the settings of the live screen.
type screenFlags struct {
	instrumentFlags
	outputFlags `group:"Output"`
	themeFlag   `group:"Screen"`
}

type themeFlag struct {
	Theme string `placeholder:"THEME" help:"dark, light, colorblind or mono; or your own, as a file or by its name in ~/.config/tickscope/themes."`
}

func (*liveCmd) Help() string {
	return `With no SOURCE, it takes the configured one or the first dongle, and failing those the demo. A file plays in real time. On the screen, ? lists the keys.

Examples:

  tickscope demo
  tickscope rtlsdr --freq 15M --ntp ntp1.lan --ntp ntp2.lan
  tickscope rtltcp://pi.local --locator DN40bs
  tickscope wwv.wav --speed 4`
}

func (c *liveCmd) Run(e *env) error {
	if err := tui.CheckTerminal(e.stdout); err != nil {
		return err
	}
	spec := c.Source
	if spec == "" {
		spec = e.defaultSource()
	}
	switch {
	case spec != "" || len(c.NTP) > 0:
		return c.show(e, spec, "")
	case len(c.Refclock) > 0 || c.Discipline:
		return errors.New("no receiver was found to take the time from; `tickscope doctor` says why")
	}
	// The settings of a receiver that is not there do not apply to the simulated one.
	demo := demoCmd{lanesFlags: c.lanesFlags, runFlags: c.runFlags, metricsFlag: c.metricsFlag, themeFlag: c.themeFlag}
	return demo.show(e, sim.Scenarios()[0], noReceiverHint)
}

// show runs the screen, and leaves a summary on the terminal.
func (f screenFlags) show(e *env, spec, hint string) error {
	theme, err := themes.Load(expandHome(f.Theme), filepath.Join(config.Dir(), "themes"))
	if err != nil {
		return usageError(err.Error())
	}
	e, cancel := e.within(f.Timeout)
	defer cancel()
	in, err := f.open(e, spec)
	if err != nil {
		return err
	}
	in.outputs, in.Speed, in.FramePeriod = f.outputFlags, f.Speed.or(1), screenPeriod
	if in.endless() {
		if in.HeadStartS = demoHeadStartS; in.StreamS > 0 {
			in.StreamS += demoHeadStartS // --duration is how long the screen is watched
		}
	}
	in.Hint, in.Linger = cmp.Or(hint, in.source.Note), f.Duration == 0
	in.recordOnRequest()
	var saved []string
	in.OnRecorded = func(name string, seconds float64) {
		saved = append(saved, fmt.Sprintf("saved %.0f s to %s", seconds, name))
	}

	s, err := in.runBeside(func(ctx context.Context, s *session.Session) error {
		return runScreen(ctx, s, tui.Options{Theme: theme, Output: e.stdout})
	})
	if err != nil || tui.CheckTerminal(e.stdout) != nil { // the line has dropped
		return err
	}
	out := spool.New(e.signals, e.stdout)
	err = e.newLog(out, false).Summary(s.Frame().Engine, s.Frame().Source)
	for _, line := range saved {
		fmt.Fprint(out, warning(line))
	}
	return cmp.Or(out.Close(), err)
}

// runScreen runs the session and the screen until either ends, and waits for the other.
func runScreen(ctx context.Context, s *session.Session, options tui.Options) error {
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan error, 1)
	go func() {
		defer cancel()
		ended <- s.Run(ctx)
	}()
	err := tui.Run(ctx, s, options)
	cancel()
	return cmp.Or(<-ended, err)
}
