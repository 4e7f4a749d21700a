package front_test

import (
	"fmt"
	"math"
	"testing"

	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

// wantFirstTick checks the audio from its first sample to the end of the first tick's silence.
func wantFirstTick(t *testing.T, b *bench, signal sim.Signal) {
	t.Helper()
	sent := modulation(t, signal, 0.4)
	if got := likeness(between(b.i, 0.24, 0.28), between(sent, 0.24, 0.28)); !(got > 0.9) || len(b.movedAtS) > 0 {
		t.Errorf("the first tick's likeness is %.3f, and the carrier moved at %v s", got, b.movedAtS)
	}
}

func TestFindsTheCarrierWithin150PPMAndKeepsTheFirstTick(t *testing.T) {
	for _, s := range []sim.Signal{
		{RateHz: 4000, StationHz: 2.5e6, ClockPPM: 40},
		{RateHz: 8000, StationHz: 10e6, ClockPPM: -150},
		{RateHz: 12001.135, StationHz: 15e6, ClockPPM: 150, OffsetHz: 1000},
		{RateHz: 48000, StationHz: 25e6, ClockPPM: -150, OffsetHz: -12000},
		{RateHz: 240000, StationHz: 25e6, ClockPPM: 150, OffsetHz: 28125, CU8: true},
		{RateHz: 3.2e6, StationHz: 20e6, ClockPPM: 77, OffsetHz: -1.5e6, CU8: true},
	} {
		t.Run(fmt.Sprint(s.RateHz), func(t *testing.T) {
			s.SNRDB = 30
			b := newBench(t, s, stationUnnamed).run(1.5)
			b.wantCarrier(shiftHz(s.StationHz, s.ClockPPM), 0.2)
			wantFirstTick(t, b, s)
			if got := b.Status().StationHz; got.V != s.StationHz {
				t.Errorf("the station is %v", got)
			}
		})
	}
}

func TestFindsTheCarrierAnywhereWhenTheCentreIsUnknown(t *testing.T) {
	for _, s := range []sim.Signal{
		{RateHz: 8000, OffsetHz: 1777},
		{RateHz: 96000, OffsetHz: -41000.3},
		{RateHz: 2.048e6, OffsetHz: 777777, CU8: true},
		{RateHz: 2.4e6, OffsetHz: -21},
	} {
		t.Run(fmt.Sprint(s.RateHz), func(t *testing.T) {
			s.SNRDB, s.DCSpike = 30, 3
			b := newBench(t, s, centreUnknown).run(1.2)
			b.wantCarrier(s.OffsetHz, 0.3)
			wantFirstTick(t, b, s)
			if got := b.Status().StationHz; got.OK {
				t.Errorf("the station is given as %v", got)
			}
		})
	}
}

func TestChoosesBetweenTwoStationFrequenciesInTheBand(t *testing.T) {
	for _, stationHz := range []float64{2.5e6, 5e6} {
		b := newBench(t, sim.Signal{SNRDB: 20, RateHz: 2.88e6, CU8: true, StationHz: stationHz, OffsetHz: stationHz - 3.75e6, ClockPPM: 20}, stationUnnamed).run(1.1)
		b.wantCarrier(shiftHz(stationHz, 20), 0.3)
		if got := b.Status().StationHz; got.V != stationHz {
			t.Errorf("the station is %v, want %g", got, stationHz)
		}
	}
}

func TestTheTimeCodeGivesAwayACarrierBeyond150PPM(t *testing.T) {
	roundedCentre := func(f *sample.Format) { f.CenterHz += 900 }
	newBench(t, sim.Signal{SNRDB: 10, StationHz: 2.5e6, RateHz: 48000, OffsetHz: 5000}, roundedCentre).run(3).wantCarrier(900, 0.2)
}

func TestFindsAStationFarFromWhereItShouldBe(t *testing.T) {
	for name, offHz := range map[string]float64{"upconverter": 15000, "I and Q swapped": -56250, "at the centre": -28125} {
		t.Run(name, func(t *testing.T) {
			s := sim.Signal{SNRDB: 10, RateHz: 96000, OffsetHz: 28125 + offHz, DCSpike: 0.2}
			b := newBench(t, s, func(f *sample.Format) { f.CenterHz += offHz }).run(12)
			b.wantCarrier(offHz, 0.3)
			if got := likeness(between(b.i, 9, 11), between(modulation(t, s, 11), 9, 11)); got < 0.7 {
				t.Errorf("likeness %.3f", got)
			}
		})
	}
}

func TestComesHomeFromAFarCarrierWithNoSeconds(t *testing.T) {
	impostor := []sim.Tone{{Hz: 12000, LevelDB: 10}, {Hz: 11900}, {Hz: 12100}, {Hz: 11500}, {Hz: 12500}}
	b := newBench(t, sim.Signal{SNRDB: 10, RateHz: 48000, ClockPPM: 10, Carriers: impostor, Dropouts: []sim.Span{{LengthS: 20}}})
	b.run(15).wantCarrier(11900, 0.3)
	b.run(115).wantCarrier(-100, 0.3)
}

func TestFindsACarrierWhereTheDCWouldFold(t *testing.T) {
	newBench(t, sim.Signal{SNRDB: 20, RateHz: 192000, OffsetHz: 40000}).run(2).wantCarrier(0, 0.2)
}

func TestTheDCSpikeNeitherFoolsNorIsHeard(t *testing.T) {
	for _, ppm := range []float64{0.3, -1, 10, 100, -120} { // 10 and 100 put it on the code and on the tick
		s := sim.Signal{SNRDB: 30, ClockPPM: ppm, DCSpike: 30}
		b := newBench(t, s).run(8)
		b.wantCarrier(shiftHz(10e6, ppm), 0.2)
		wantFirstTick(t, b, s)
		if got := likeness(between(b.i, 3, 7), between(modulation(t, s, 7), 3, 7)); got < 0.93 {
			t.Errorf("%g ppm: likeness %.3f", ppm, got)
		}
	}
}

func TestWorksWithTheCarrierAt0Hz(t *testing.T) {
	for _, spike := range []float64{0, 0.1, 10} {
		for _, phaseDeg := range []float64{0, 45, 135, -100} {
			s := sim.Signal{SNRDB: 30, DCSpike: spike, Path: sim.Path{PhaseDeg: phaseDeg}}
			b := newBench(t, s).run(5).finish()
			b.wantCarrier(0, 0.2)
			// Under a spike, only the sidebands give the phase, and they leave the sign open.
			if got := likeness(b.i, modulation(t, s, 5)); math.Abs(got) < 0.99 || got < 0 && spike < 1 || dot(b.q, b.q) > 0.03*dot(b.i, b.i) {
				t.Errorf("spike %g, phase %g°: likeness %.3f, with %.3f of the power in Q", spike, phaseDeg, got, dot(b.q, b.q)/dot(b.i, b.i))
			}
		}
	}
}

func TestRumbleDoesNotPullACarrierOff0Hz(t *testing.T) {
	s := sim.Signal{SNRDB: 40, Carriers: []sim.Tone{{Hz: 2.2, LevelDB: -30}, {Hz: -2.2, LevelDB: -29}}}
	b := newBench(t, s).run(6)
	b.wantCarrier(0, 0.1)
	if got := likeness(between(b.i, 0, 5), between(modulation(t, s, 5), 0, 5)); got < 0.98 {
		t.Errorf("likeness %.3f", got)
	}
}

// With no noise to hide them, the image and the spurs of a carrier show its
// modulation better than it does itself.
func TestACarriersOwnProductsDoNotCapture(t *testing.T) {
	for _, offsetHz := range []float64{-500, 100, 3000, 4800, 12000, 5727.7} {
		for _, levelDB := range []float64{-20, 0, 5} {
			b := newBench(t, sim.Signal{SNRDB: math.Inf(1), RateHz: 48000, CU8: true, OffsetHz: offsetHz, LevelDB: levelDB, Bare: true, CodeBoostDB: -12}, centreUnknown)
			b.alter = func(block *sample.Block, _ float64) {
				for i := 1; i < len(block.CU8); i += 2 {
					block.CU8[i] = 13 + byte(int(block.CU8[i])*9/10)
				}
			}
			if b.run(3).wantCarrier(offsetHz, 0.3); len(b.movedAtS) > 0 {
				t.Errorf("%g Hz at %g dB: moved at %v s", offsetHz, levelDB, b.movedAtS)
			}
		}
	}
}

func TestNoiseAndTheSpikeAreNoCarrier(t *testing.T) {
	for _, spike := range []float64{0, 5} {
		b := newBench(t, sim.Signal{OffAir: true, DCSpike: spike, OffsetHz: 300, Crashes: sim.Crashes{PerS: 2, LevelDB: 30}})
		for range 60 {
			if s := b.run(1).Status(); s.CarrierFound || s.CarrierOffsetHz.OK || s.CarrierDBHz.OK || s.FadeDepthDB.OK {
				t.Fatalf("spike %g: a carrier at %v Hz after %.0f s", spike, s.CarrierOffsetHz, b.nowS())
			}
		}
		if len(b.i) < 59*8000 {
			t.Errorf("only %d samples of audio", len(b.i))
		}
	}
}

func TestAStrongerWhistleDoesNotCapture(t *testing.T) {
	for _, hz := range []float64{15, -50, 100, 200, 250, -300, 500, 1000, -1100} {
		for _, snrDB := range []float64{20, -5} {
			b := newBench(t, sim.Signal{SNRDB: snrDB, ClockPPM: 13, Carriers: []sim.Tone{{Hz: hz, LevelDB: 20}}}).run(7)
			b.wantCarrier(-130, 0.3)
			if len(b.movedAtS) > 0 {
				t.Errorf("whistle at %g Hz, %g dB: moved at %v s", hz, snrDB, b.movedAtS)
			}
		}
	}
}

func TestTriesEachLineUntilSecondsAreHeard(t *testing.T) {
	ticksOnly := sim.Signal{SNRDB: 10, ClockPPM: 30, Bare: true, Code: sim.NoCode, Carriers: []sim.Tone{{Hz: 730, LevelDB: 10}}}
	b := newBench(t, ticksOnly)
	b.heard = func() bool { return len(b.movedAtS) > 0 }
	b.run(10).wantCarrier(430, 0.3)
	b.run(120).wantCarrier(-300, 0.3)
	if len(b.movedAtS) != 1 || b.movedAtS[0] > 40 {
		t.Errorf("moved at %v s", b.movedAtS)
	}
}

func TestLeavesAWhistleForTheStationEvenIfTicksComeThrough(t *testing.T) {
	b := newBench(t, sim.Signal{SNRDB: 10, ClockPPM: 30, Dropouts: []sim.Span{{LengthS: 10}}, Carriers: []sim.Tone{{Hz: -200, LevelDB: 10}}})
	b.heard = func() bool { return true }
	b.run(20).wantCarrier(-300, 0.3)
}

func TestWaitsOutADropoutBesideAWhistleAndTheSpike(t *testing.T) {
	b := newBench(t, sim.Signal{SNRDB: 5, ClockPPM: -40, DCSpike: 3, Dropouts: []sim.Span{{StartS: 10, LengthS: 180}}, Carriers: []sim.Tone{{Hz: 83, LevelDB: 20}}})
	b.heard = func() bool { return b.nowS() < 20 }
	if b.run(25).Status().CarrierFound {
		t.Error("a carrier is shown 15 s into the dropout")
	}
	b.run(168).wantCarrier(400, 0.3)
	if len(b.movedAtS) > 0 {
		t.Errorf("moved at %v s", b.movedAtS)
	}
}

func TestFollowsACarrierThatJumpsAndLeavesASidebandInItsPlace(t *testing.T) {
	for _, jumpHz := range []float64{40, 94, -100, 108, -250, 500, -1000} {
		for _, snrDB := range []float64{2, 35} {
			b := newBench(t, sim.Signal{SNRDB: snrDB, ClockPPM: 30})
			b.heard = func() bool { return true }
			b.alter = func(block *sample.Block, atS float64) {
				if atS > 10 {
					turn(block, atS, func(tS float64) float64 { return jumpHz * tS })
				}
			}
			b.run(32).wantCarrier(jumpHz-300, 0.3)
		}
	}
}

func TestSaysWhenItFindsACarrierLate(t *testing.T) {
	s := sim.Signal{SNRDB: 20, ClockPPM: 60, Dropouts: []sim.Span{{LengthS: 20}}}
	b := newBench(t, s).run(26)
	if got := likeness(between(b.i, 22, 25), between(modulation(t, s, 25), 22, 25)); len(b.movedAtS) != 1 || b.movedAtS[0] > 21.5 || got < 0.95 {
		t.Errorf("moved at %v s, then likeness %.3f", b.movedAtS, got)
	}
}
