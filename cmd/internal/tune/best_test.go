//go:build !race

// These runs have one goroutine each, so the race detector would only slow them.

package tune

import (
	"flag"
	"math"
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
