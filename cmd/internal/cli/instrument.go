package cli

import (
	"context"
	"errors"
	"fmt"

	"tickscope/cmd/internal/clock"
	"tickscope/cmd/internal/session"
	"tickscope/engine"
	"tickscope/engine/hostclock"
	"tickscope/sources"
	ntpsource "tickscope/sources/ntp"
	"tickscope/sources/receiver"
)

// instrumentFlags are the settings of every command that runs the engine on a SOURCE.
type instrumentFlags struct {
	sourceFlags `group:"Source"`
	ntpFlags    `group:"NTP"`
	pathFlags   `group:"Path"`
	lanesFlags  `group:"Lane"`
	runFlags    `group:"Run"`
}

// instrument is a session in the making. A command opens it, adds its
// callbacks to the Config, and runs it.
type instrument struct {
	session.Config
	env     *env
	outputs outputFlags
	source  receiver.Info // as it was when opened
	wall    duration      // the longest that it runs from its first sample; 0 for no limit
}

// open opens the source, which may be "" for NTP alone, and finds the servers.
func (f instrumentFlags) open(e *env, spec string) (*instrument, error) {
	in := &instrument{env: e, wall: f.Duration}
	in.Engine, in.Speed, in.StreamS = f.engineConfig(), f.Speed.or(0), f.Duration.seconds()
	if _, err := engine.New(in.Engine); err != nil { // before a receiver is disturbed
		return nil, usageError(err.Error())
	}
	pollers, err := ntpsource.NewPollers(e.ctx, in.Engine.NTP)
	if err != nil {
		return nil, usageError(err.Error())
	}
	for _, poller := range pollers {
		in.Pollers = append(in.Pollers, poller)
	}
	if spec == "" {
		return in, nil
	}
	if in.Source, err = e.openSource(spec, f.sourceFlags); err != nil {
		return nil, err
	}
	if in.source = in.Source.Info(); !in.live() {
		in.wall = 0
	}
	return in, nil
}

// openSource opens a SOURCE, and tells the user of any guess that was made.
func (e *env) openSource(spec string, f sourceFlags) (receiver.Source, error) {
	const leastStationHz = 30e3 // below this, MHz or kHz were meant
	if f.Freq > 0 && f.Freq <= leastStationHz && f.Center == 0 {
		return nil, usageError(fmt.Sprintf("--freq %v is in hertz; give its unit, as in 10M or 10000k", f.Freq))
	}
	source, err := sources.Open(e.ctx, spec, f.options())
	switch {
	case errors.Is(err, context.DeadlineExceeded) && e.ctx.Err() != nil:
		return nil, fmt.Errorf("%s: --timeout came before it had opened; check the source, or allow longer", spec)
	case errors.Is(err, context.Canceled):
		return nil, fmt.Errorf("%s: interrupted before it had opened", spec)
	case err == nil && source.Info().Note != "":
		e.warnf("%s", source.Info().Note)
	}
	return source, err
}

func (f instrumentFlags) engineConfig() engine.Config {
	config := engine.DefaultConfig()
	f.setLanes(&config)
	config.NTP = f.config(distinct(f.NTP))
	config.Host = hostclock.Config{Location: f.Locator.place, Latency: f.Latency.value}
	return config
}

// distinct drops repeats, or one server named twice would outvote another.
func distinct(names []string) (unique []string) {
	seen := map[string]bool{}
	for _, name := range names {
		if !seen[name] {
			seen[name], unique = true, append(unique, name)
		}
	}
	return unique
}

// live reports whether the instrument measures this host now.
func (in *instrument) live() bool { return in.Source == nil || in.source.Kind == receiver.Live }

// endless reports whether the source is the simulator, and not a recording of it.
func (in *instrument) endless() bool {
	return in.source.Kind == receiver.Simulated && in.source.DurationS == 0
}

// run runs the session to its end. It returns nil for a session that could not start.
func (in *instrument) run() (*session.Session, error) {
	return in.runBeside(func(ctx context.Context, s *session.Session) error { return s.Run(ctx) })
}

// runBeside sets up the session and its outputs, and leaves it to run to call Run.
func (in *instrument) runBeside(run func(context.Context, *session.Session) error) (s *session.Session, err error) {
	metrics, err := in.openOutputs(func(line string) { s.Notify(line) })
	if err != nil {
		return nil, errors.Join(err, in.closeSource())
	}
	defer func() { err = errors.Join(err, in.Outputs.Close(), metrics.close()) }()
	if s, err = session.New(in.Config); err != nil {
		return nil, err
	}
	metrics.serve(s)
	e, cancel := in.env.within(in.wall)
	defer cancel()
	err = run(e.ctx, s)
	if doneS := s.Frame().Engine.Radio.TS; errors.Is(in.env.ctx.Err(), context.DeadlineExceeded) && in.source.DurationS-doneS > 1 {
		s.Notify(fmt.Sprintf("--timeout ended the run %.0f s into %.0f s", doneS, in.source.DurationS))
	}
	return s, err
}

func (in *instrument) openOutputs(notify func(string)) (metrics *metricsServer, err error) {
	if in.Source == nil && len(in.outputs.Refclock) > 0 {
		return nil, errors.New("--refclock passes on the radio's time: name a receiver as the SOURCE")
	}
	if metrics, err = listenForMetrics(in.outputs.Metrics); err != nil {
		return nil, err
	}
	if metrics != nil && in.FramePeriod == 0 {
		in.FramePeriod = metricsPeriod
	}
	in.Outputs, err = clock.Open(clock.Options{
		Refclocks: in.outputs.Refclock, Discipline: in.outputs.Discipline, AllowBigStep: in.outputs.AllowBigStep,
		Live: in.live(), Notify: notify,
	})
	if err != nil {
		return nil, errors.Join(err, metrics.close())
	}
	return metrics, nil
}

func (in *instrument) closeSource() error {
	if in.Source == nil {
		return nil
	}
	return in.Source.Close()
}

// firstDongle is the SOURCE that is taken when none is named or configured.
const firstDongle = "rtlsdr"

// defaultSource returns the configured source or the first dongle, or "".
func (e *env) defaultSource() string {
	if e.configured == "" && sources.HasDongle() {
		return firstDongle
	}
	return e.configured
}

// sourceOrServers returns the SOURCE of a command that also works on NTP alone,
// which is what it does when its command line names servers and no SOURCE.
func (f instrumentFlags) sourceOrServers(e *env, named string) (string, error) {
	if named != "" || e.ntpAlone {
		return named, nil
	}
	spec := e.defaultSource()
	if spec == "" && len(f.NTP) == 0 {
		return "", usageError("there is nothing to measure: name a SOURCE, such as rtlsdr or a file, or a server with --ntp")
	}
	return spec, nil
}
