package main

import (
	"fmt"
	"io"
	"math"

	"tickscope/engine"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

// blockS is how finely the times of a result are known.
const blockS = 0.25

// trial is one run of the engine from a cold start.
type trial struct {
	signal  sim.Signal
	second  *sim.Signal // another recording, joined on at spliceS
	spliceS float64     // a whole number of blocks
	limitS  float64
	done    func(*result) bool // the outcome is known; nil runs to the limit
	watchS  float64            // how often to look at a snapshot; 0 for only at the end
}

// tape plays a trial's recordings, and knows the truth at each stream time.
type tape struct {
	first, second *sim.Generator
	spliceS       float64
}

func (t trial) load() (tp tape, err error) {
	tp.spliceS = math.Inf(1)
	if tp.first, err = sim.NewGenerator(t.signal); err != nil || t.second == nil {
		return tp, err
	}
	tp.spliceS = t.spliceS
	tp.second, err = sim.NewGenerator(*t.second)
	return tp, err
}

// at returns the recording that plays at a stream time, and the time within it.
func (t tape) at(streamS float64) (*sim.Generator, float64) {
	if streamS >= t.spliceS {
		return t.second, streamS - t.spliceS
	}
	return t.first, streamS
}

// run plays the trial. With a log, it writes each event there beside the truth.
func (t trial) run(log io.Writer) (*result, error) {
	tp, err := t.load()
	if err != nil {
		return nil, err
	}
	e, err := engine.New(engine.DefaultConfig())
	if err != nil {
		return nil, err
	}
	if err := e.Start(tp.first.Format(), ""); err != nil {
		return nil, err
	}
	t.describe(log)
	j := judge{result: &result{}, tape: tp, snapshot: e.Snapshot, rayS: t.signal.Path.Fading.DelayS, log: log}
	var block sample.Block
	for j.endS < t.limitS && (t.done == nil || !t.done(j.result)) {
		g, _ := tp.at(j.endS)
		g.Next(&block, int(blockS*g.Format().RateHz))
		e.Samples(block)
		j.endS += blockS
		j.hear(e.Events())
		if t.watchS > 0 && math.Mod(j.endS, t.watchS) == 0 {
			j.watch()
		}
	}
	e.Finish()
	j.hear(e.Events())
	j.finish()
	return j.result, nil
}

func (t trial) describe(log io.Writer) {
	if log == nil {
		return
	}
	fmt.Fprintf(log, "signal %+v\n", t.signal)
	if t.signal.Other != nil {
		fmt.Fprintf(log, "other station %+v\n", *t.signal.Other)
	}
	if t.second != nil {
		fmt.Fprintf(log, "from %g s %+v\n", t.spliceS, *t.second)
	}
	fmt.Fprintln(log, "reported      t_s  event")
}
