package front_test

import (
	"testing"

	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

type load struct {
	name    string
	signal  sim.Signal
	changes []func(*sample.Format)
}

func loads() []load {
	dongle := sim.Signal{SNRDB: 20, CU8: true, RateHz: 2.048e6, OffsetHz: 333000}
	silent := dongle
	silent.OffAir = true
	return []load{
		{"audio/8000", sim.Signal{SNRDB: 20}, nil},
		{"audio/44100", sim.Signal{SNRDB: 20, RateHz: 44100}, nil},
		{"f32/12000", sim.Signal{SNRDB: 20, IQ: true, RateHz: 12000, OffsetHz: 50}, nil},
		{"cu8/240000", sim.Signal{SNRDB: 20, CU8: true, RateHz: 240000, OffsetHz: 28125}, nil},
		{"cu8/2048000", dongle, nil},
		{"cu8/2048000/anywhere", dongle, []func(*sample.Format){centreUnknown}},
		{"cu8/2048000/searching", silent, []func(*sample.Format){centreUnknown}},
	}
}

// warmedUp returns a function that takes one second of signal through a front
// end in its steady state.
func (l load) warmedUp(t testing.TB) func() {
	b := newAudioBench(t, l.signal, l.changes...)
	var second sample.Block
	b.generator.Next(&second, int(b.format.RateHz))
	emit := func(front.Audio) { b.SetHeard(!l.signal.OffAir) }
	run := func() { b.Process(second, emit) }
	for range 8 {
		run()
	}
	return run
}

func TestAllocatesNothingOnceRunning(t *testing.T) {
	for _, l := range loads() {
		l.signal.RateHz, l.signal.OffsetHz = min(l.signal.RateHz, 256000), l.signal.OffsetHz/10
		run := l.warmedUp(t)
		if allocations := testing.AllocsPerRun(1, func() { run(); run(); run() }); allocations > 0 {
			t.Errorf("%s: %g allocations in three seconds", l.name, allocations)
		}
	}
}

// One operation is one second of signal.
func BenchmarkFront(b *testing.B) {
	for _, l := range loads() {
		b.Run(l.name, func(b *testing.B) {
			run := l.warmedUp(b)
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
		})
	}
}
