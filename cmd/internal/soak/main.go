// Command soak runs two simulated days of trouble through the real session, and
// holds all that it shows against the truth. It exits with 1 on any fault. It is
// a tool for developers, and no part of the tickscope binary.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/session"
	"tickscope/engine"
	"tickscope/sources/sim"
	"tickscope/tui"
)

const (
	lookS     = 1  // between looks at the snapshot
	weighings = 48 // in a run
)

type options struct {
	Hours   float64 `default:"48" help:"Simulated hours. The year ends half way."`
	Seed    uint64  `default:"1" help:"The seed of noise, fading and network."`
	Verbose bool    `short:"v" help:"Print each gap and change of state."`
}

func main() {
	var o options
	parser := kong.Parse(&o, kong.Name("soak"))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := o.run(ctx, os.Stdout)
	stop()
	if crash, ok := errors.AsType[*session.Panic](err); ok {
		os.Stderr.Write(crash.Stack)
	}
	parser.FatalIfErrorf(err)
}

func (o options) run(ctx context.Context, out io.Writer) error {
	lengthS := o.Hours * 3600
	if !(lengthS >= 60 && o.Hours <= 1000) {
		return errors.New("--hours must be from 0.02 to 1000")
	}
	w, err := newWatch(scenario(lengthS, o.Seed), out)
	if err != nil {
		return err
	}
	w.verbose = o.Verbose
	s, err := session.New(session.Config{
		Engine: engine.DefaultConfig(), Source: w.link, StreamS: lengthS, FramePeriodS: lookS, OnEvent: w.event,
		OnFrame: func(frame *tui.Frame) bool {
			if w.look(&frame.Engine.Radio); !frame.Ended && w.latest.TS > (float64(len(w.heaps))+0.5)*lengthS/weighings {
				w.weigh()
			}
			return false
		},
	})
	if err != nil {
		return err
	}
	err = s.Run(ctx)
	if w.conclude(); len(w.faults) > 0 {
		err = errors.Join(err, fmt.Errorf("faults: %v", w.faults))
	}
	return errors.Join(err, ctx.Err())
}

func newWatch(plan sim.Scenario, out io.Writer) (*watch, error) {
	source, err := sim.NewReceiver(plan)
	if err != nil {
		return nil, err
	}
	truth, err := sim.NewGenerator(plan.Signal)
	return &watch{out: out, truth: truth, host: plan.Host, link: &link{Source: source}, faults: map[string]int{}}, err
}
