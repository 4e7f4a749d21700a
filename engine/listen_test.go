package engine_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"tickscope/engine"
	"tickscope/engine/radio"
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

const audioHz = 8000

var audio = sample.Format{RateHz: audioHz}

// at returns a time in a minute that has a tone, ticks and no announcement.
func at(secondOfMinute float64) time.Time {
	return time.Date(2029, time.July, 17, 21, 36, 0, 0, time.UTC).Add(duration(secondOfMinute))
}

func duration(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// listener is an engine, and all that it has reported.
type listener struct {
	*engine.Engine
	t         *testing.T
	generator *sim.Generator
	events    []heard
}

// heard is an event, with the stream time at which it was reported.
type heard struct {
	radio.Event
	reportedS float64
}

func newListener(t *testing.T, config engine.Config, format sample.Format) *listener {
	t.Helper()
	e, err := engine.New(config)
	if err != nil {
		t.Fatal(err)
	}
	if err := e.Start(format, ""); err != nil {
		t.Fatal(err)
	}
	return &listener{Engine: e, t: t}
}

func generate(t *testing.T, signal sim.Signal) *sim.Generator {
	t.Helper()
	g, err := sim.NewGenerator(signal)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// tuneIn returns a listener to a signal, with the default lanes unless others are given.
func tuneIn(t *testing.T, signal sim.Signal, lanes ...radio.LaneConfig) *listener {
	t.Helper()
	config, g := engine.DefaultConfig(), generate(t, signal)
	copy(config.Lanes[:], lanes)
	l := newListener(t, config, g.Format())
	l.generator = g
	return l
}

// listen plays so many seconds of a signal to their end.
func listen(t *testing.T, signal sim.Signal, lengthS float64, lanes ...radio.LaneConfig) *listener {
	t.Helper()
	return tuneIn(t, signal, lanes...).play(lengthS).finish()
}

// render returns a signal's samples, for a test to spoil.
func render(t *testing.T, signal sim.Signal, lengthS float64) ([]float32, *sim.Generator) {
	t.Helper()
	var block sample.Block
	g := generate(t, signal)
	g.Next(&block, int(lengthS*g.Format().RateHz))
	return block.F32, g
}

func hear(t *testing.T, samples []float32) *listener {
	t.Helper()
	return newListener(t, engine.DefaultConfig(), audio).feed(samples, audioHz/4).finish()
}

func (l *listener) play(lengthS float64) *listener {
	var block sample.Block
	for range int(4 * lengthS) {
		l.generator.Next(&block, int(l.generator.Format().RateHz/4))
		l.Samples(block)
		l.collect()
	}
	return l
}

func (l *listener) feed(samples []float32, size int) *listener {
	for block := range slices.Chunk(samples, size) {
		l.Samples(sample.Block{F32: block})
		l.collect()
	}
	return l
}

func (l *listener) finish() *listener {
	l.Finish()
	l.collect()
	return l
}

func (l *listener) collect() {
	for _, event := range l.Events() {
		l.events = append(l.events, heard{event.Radio, l.StreamS()})
	}
}

func (l *listener) all(kind radio.Kind) []heard {
	return slices.DeleteFunc(slices.Clone(l.events), func(e heard) bool { return e.Kind != kind })
}

// firstS returns when an event of a kind was first reported, or +Inf.
func (l *listener) firstS(kind radio.Kind) float64 {
	if events := l.all(kind); len(events) > 0 {
		return events[0].reportedS
	}
	return math.Inf(1)
}

// lockedS returns when the state first became LOCKED after a time, or +Inf.
func (l *listener) lockedS(afterS float64) float64 {
	for _, e := range l.all(radio.NewState) {
		if e.State == radio.Locked && e.reportedS > afterS {
			return e.reportedS
		}
	}
	return math.Inf(1)
}

// score counts the true ticks that were reported within a tolerance, and the other reports.
func (l *listener) score(station wwv.Station, truthS []float64, toleranceS float64) (found, wrong int) {
	for _, tick := range l.all(radio.Tick) {
		switch {
		case tick.Station != station:
		case slices.ContainsFunc(truthS, func(tS float64) bool { return math.Abs(tS-tick.TS) <= toleranceS }):
			found++
		default:
			wrong++
		}
	}
	return found, wrong
}

// wantTicks checks the share of a station's ticks that were found, and that none was made up.
func (l *listener) wantTicks(station wwv.Station, share float64) {
	l.t.Helper()
	truthS := l.generator.Ticks(station, 0, l.StreamS())
	if found, wrong := l.score(station, truthS, 0.0015); float64(found) < share*float64(len(truthS)) || wrong > 0 {
		l.t.Errorf("%v: %d of %d ticks and %d false ones, want %.0f%% and none", station, found, len(truthS), wrong, 100*share)
	}
}

// wantTime checks that a time came by a deadline, and that every one was right.
func (l *listener) wantTime(byS float64) {
	l.t.Helper()
	if first := l.firstS(radio.Time); first > byS {
		l.t.Errorf("the time came at %.0f s, want it by %.0f s", first, byS)
	}
	for _, e := range l.all(radio.Time) {
		wantNear(l.t, "a time", e.UTC, l.generator.ReceivedUTC(e.Station, e.TS), 0.003)
	}
}

func (l *listener) wantNone(kinds ...radio.Kind) {
	l.t.Helper()
	for _, kind := range kinds {
		if events := l.all(kind); len(events) > 0 {
			l.t.Errorf("%d events of kind %d, want none; the first is %+v", len(events), kind, events[0])
		}
	}
}

func wantNear(t *testing.T, what string, got, want time.Time, toleranceS float64) {
	t.Helper()
	if math.Abs(got.Sub(want).Seconds()) > toleranceS {
		t.Errorf("%s is %v, want %v within %g s", what, got, want, toleranceS)
	}
}
