//go:build !race

// These runs have one goroutine each, so the race detector would only slow them.

package tune

import (
	"context"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

var seeds = flag.Uint64("seeds", 1, "runs of each receiver on each path")

// lossesDB holds a steady signal at each gain for 4 s, and returns how far each falls short of the best.
func lossesDB(t *testing.T, tuner receiver.Tuner) map[float64]float64 {
	next, losses, bestDB := readings(t, tuner), map[float64]float64{}, math.Inf(-1)
	for !next().CarrierPower.OK {
		_ = tuner.Tune(receiver.Tuning{StationHz: receiver.DefaultStationHz, GainDB: 15})
	}
	for _, gainDB := range tuner.Controls().GainsDB {
		_ = tuner.Tune(receiver.Tuning{StationHz: receiver.DefaultStationHz, GainDB: gainDB})
		next()
		var carrier, noise float64
		for range 20 {
			reading := next()
			carrier, noise = carrier+reading.CarrierPower.V, noise+reading.NoisePerHz.V
		}
		losses[gainDB] = 10 * math.Log10(max(carrier/noise, 1))
		bestDB = max(bestDB, losses[gainDB])
	}
	for gainDB, db := range losses {
		losses[gainDB] = bestDB - db
	}
	return losses
}

func TestSweepEndsNearTheBestSNRWithinAMinute(t *testing.T) {
	paths := []struct {
		name    string
		path    sim.Path
		limitDB float64
	}{
		{"steady", sim.Path{}, 1},
		{"slow fading", sim.Path{Fading: sim.GoodPath()}, 3},
		{"fast fading", sim.Path{Fading: sim.PoorPath()}, 3},
		{"deep fades", sim.Path{Deep: sim.DeepFade{DepthDB: 20, PeriodS: 17}}, 3},
	}
	for name, dongle := range dongles {
		losses := lossesDB(t, newReceiver(t, dongle, unchanged))
		if losses[dongle.GainDB] < 6 {
			t.Errorf("%s starts only %.1f dB from its best, which proves nothing", name, losses[dongle.GainDB])
		}
		for _, p := range paths {
			var worstDB, longestS float64
			for seed := range *seeds {
				sweep, tookS := runSweep(t, newReceiver(t, dongle, func(s *sim.Scenario) { s.Signal.Path, s.Signal.Seed = p.path, seed+2 }))
				worstDB, longestS = max(worstDB, losses[sweep.Best().V]), max(longestS, tookS)
			}
			t.Logf("%s, %s: at worst %.2f dB short, in %.0f s", name, p.name, worstDB, longestS)
			if worstDB > p.limitDB {
				t.Errorf("%s, %s: over the limit of %g dB", name, p.name, p.limitDB)
			}
		}
	}
}

// mislabelled is a tuner whose gain falls again above 25 dB, while its label goes on rising.
type mislabelled struct {
	*sim.Receiver
	label receiver.Tuning
}

func (m *mislabelled) Tuning() receiver.Tuning { return m.label }

func (m *mislabelled) Tune(t receiver.Tuning) error {
	m.label, t.GainDB = t, 25-math.Abs(t.GainDB-25)
	return m.Receiver.Tune(t)
}

func TestSweepBelievesTheCarrierOverTheLabels(t *testing.T) {
	r := newReceiver(t, dongles["short wire"], func(s *sim.Scenario) { s.Signal.SNRDB = 25 }) // still heard at the worst gain
	if sweep, _ := runSweep(t, &mislabelled{r, r.Tuning()}); sweep.Best().V != 25.4 {
		t.Errorf("chose %v, want 25.4: %+v", sweep.Best().V, sweep.Points())
	}
}

// laggard takes as long to change its gain as rtl_tcp may.
type laggard struct {
	mislabelled
	queue []receiver.Tuning
}

func (l *laggard) Controls() receiver.Controls {
	controls := l.Receiver.Controls()
	controls.LagS = 0.75
	return controls
}

func (l *laggard) Tune(t receiver.Tuning) error { l.label = t; return nil }

func (l *laggard) Read(ctx context.Context, chunk *receiver.Chunk) error {
	const lagChunks = 37
	if l.queue = append(l.queue, l.label); len(l.queue) > lagChunks {
		_ = l.Receiver.Tune(l.queue[0])
		l.queue = l.queue[1:]
	}
	return l.Receiver.Read(ctx, chunk)
}

func TestSweepWaitsForASlowReceiverAndStillEndsInTime(t *testing.T) {
	r := newReceiver(t, dongles["crowded band"], unchanged)
	if sweep, _ := runSweep(t, &laggard{mislabelled: mislabelled{r, r.Tuning()}}); sweep.Best().V < 15 || sweep.Best().V > 21 {
		t.Errorf("chose %v, want about 20: %+v", sweep.Best().V, sweep.Points())
	}
}

func TestSweepGivesTheTrueCarrierToNoise(t *testing.T) {
	const wantDBHz = 37.8 // at an SNR of 0 dB
	sweep, _ := runSweep(t, newReceiver(t, sim.Dongle{SkyDB: 25}, unchanged))
	if got := sweep.best.CarrierDBHz; math.Abs(got.V-wantDBHz) > 0.7 {
		t.Errorf("got %+v dB-Hz, want %v", got, wantDBHz)
	}
}

func TestSweepWithNoCarrierClaimsNone(t *testing.T) {
	sweep, _ := runSweep(t, newReceiver(t, dongles["crowded band"], func(s *sim.Scenario) { s.Signal.OffAir = true }))
	if slices.ContainsFunc(sweep.Points(), func(p Point) bool { return p.CarrierDBHz.OK }) || !strings.Contains(sweep.Summary(), "No carrier") {
		t.Errorf("%s %+v", sweep.Summary(), sweep.Points())
	}
	if db := sweep.Best().V; db < 14 || db > 23 {
		t.Errorf("by the noise it chose %v dB, far from the 20 that is best with a carrier", db)
	}
}

func TestSweepSaysWhenEveryGainClips(t *testing.T) {
	sweep, _ := runSweep(t, newReceiver(t, sim.Dongle{GainDB: 28, SkyDB: 50, CrowdDB: 30}, unchanged))
	if sweep.Best().V != 0 || !strings.Contains(sweep.Summary(), "attenuator") {
		t.Error(sweep.Summary())
	}
}

func runSweep(t *testing.T, tuner receiver.Tuner) (sweep *Sweep, tookS float64) {
	t.Helper()
	sweep, err := NewSweep(tuner)
	if err != nil {
		t.Fatal(err)
	}
	for next := readings(t, tuner); sweep.Running(); {
		before, reading := sweep.Progress(), next()
		sweep.Add(reading)
		sweep.Add(reading) // as the session does, between readings
		if tookS = reading.EndS; tookS >= 60 || sweep.Progress() < before || sweep.Progress() > 1 {
			t.Fatalf("after %.0f s, progress went from %.2f to %.2f", tookS, before, sweep.Progress())
		}
	}
	if got := tuner.Tuning(); !sweep.Best().OK || got.GainDB != sweep.Best().V || got.AutoGain {
		t.Fatalf("the tuner is left at %+v: %s", got, sweep.Summary())
	}
	return sweep, tookS
}
