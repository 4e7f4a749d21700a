package ntp_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"tickscope/engine/ntp"
	"tickscope/sources/ntp/simnet"
)

// With -v this prints the table in docs/performance.md.
func TestEstimatorBeatsChronysPublishedError(t *testing.T) {
	const seeds, lengthS, warmUpS = 10, 24 * hourS, hourS / 2
	for _, row := range []struct{ jitterS, chronyS float64 }{{10e-6, 14e-6}, {100e-6, 56e-6}, {1e-3, 229e-6}, {10e-3, 750e-6}} {
		var mean accuracy
		worst := accuracy{held: 1}
		for seed := range uint64(seeds) {
			host := simnet.Host{OffsetS: 0.1, PPM: 20, WanderPPB: 10, Seed: seed}
			a := newRig(t, fixedPoll, host, simnet.Server{Name: "a", DelayS: 200e-6, JitterS: row.jitterS}).runTo(lengthS).accuracy(warmUpS)
			if !(a.rmsS < row.chronyS && a.held >= 0.95 && a.boundS < 6*a.rmsS) {
				t.Errorf("jitter %g s, seed %d: %+v; chrony's RMS is %g s", row.jitterS, seed, a, row.chronyS)
			}
			mean = accuracy{mean.rmsS + a.rmsS/seeds, mean.boundS + a.boundS/seeds, mean.held + a.held/seeds}
			worst.rmsS, worst.held = max(worst.rmsS, a.rmsS), min(worst.held, a.held)
		}
		t.Logf("jitter %5.0f us: RMS %.1f us (worst %.1f), bound %.0f us, held %.1f%% (worst %.1f)",
			row.jitterS*1e6, mean.rmsS*1e6, worst.rmsS*1e6, mean.boundS*1e6, 100*mean.held, 100*worst.held)
	}
}

func TestBoundHoldsWhateverTheCrystalAndTheServers(t *testing.T) {
	for _, wanderPPB := range []float64{0, 1, 100} {
		for _, servers := range [][]simnet.Server{
			{simnet.Right("a")}, three(), append(three(), simnet.Jittery("d"), simnet.Jittery("e")),
		} {
			t.Run(fmt.Sprintf("%g ppb, %d servers", wanderPPB, len(servers)), func(t *testing.T) {
				a := newRig(t, fixedPoll, simnet.Host{PPM: -80, WanderPPB: wanderPPB}, servers...).runTo(24 * hourS).accuracy(0)
				t.Logf("%+v", a)
				if !(a.held >= 0.95 && a.boundS < 6*a.rmsS) {
					t.Errorf("%+v", a)
				}
			})
		}
	}
}

func TestRateIsMeasuredWithItsSign(t *testing.T) {
	s := newRig(t, fixedPoll, simnet.Host{PPM: 37}, three()...).runTo(2 * hourS).status()
	if miss := math.Abs(s.HostPPM.V - 37); !s.HostPPM.OK || miss > s.HostErrorPPM.V || s.HostErrorPPM.V > 0.2 {
		t.Errorf("a host 37 ppm fast reads %+v, bound %+v", s.HostPPM, s.HostErrorPPM)
	}
	if !s.Stability.DriftUsPerS.OK || len(s.Stability.Allan) == 0 {
		t.Errorf("the host clock's stability is not followed: %+v", s.Stability.DriftUsPerS)
	}
}

func TestWorstCaseCoversAnUnevenPath(t *testing.T) {
	// A server whose time is off by half the round trip looks the same as a path that is all one way.
	r := newRig(t, fixedPoll, simnet.Host{}, simnet.Server{Name: "a", DelayS: 0.040, ErrorS: 0.0199, JitterS: 50e-6}).runTo(hourS)
	for _, e := range r.estimates {
		if math.Abs(e.missS) > e.MaxErrorS || e.MaxErrorS > 0.022 {
			t.Fatalf("at %.0f s it misses by %g s, and the worst case is %g s", e.atS, e.missS, e.MaxErrorS)
		}
	}
}

func TestFaultsOfPathAndServerLeaveTheOffsetInPlace(t *testing.T) {
	const fromS, untilS = 2 * hourS, 3 * hourS
	huffPuff := fixedPoll
	huffPuff.HuffPuff = 4 * time.Hour
	upload := simnet.Fault{Kind: simnet.Queue, FromS: fromS, UntilS: untilS, SizeS: 0.2}
	for name, c := range map[string]struct {
		config  ntp.Config
		servers []simnet.Server
		limitS  float64
	}{
		"an upload, with huff-n'-puff": {huffPuff, allWith(upload), 500e-6},
		"an upload":                    {fixedPoll, allWith(upload), 5e-3},
		"a longer route":               {fixedPoll, allWith(simnet.Fault{Kind: simnet.Detour, FromS: fromS, SizeS: 0.03}), 500e-6},
		"wild replies":                 {fixedPoll, allWith(simnet.Fault{Kind: simnet.Erratic, FromS: fromS}), 500e-6},
		"a server that goes wrong": {fixedPoll, append(three(),
			simnet.Right("d").With(simnet.Fault{Kind: simnet.Wrong, FromS: fromS, SizeS: 0.05})), 500e-6},
		"a server that goes a little wrong": {fixedPoll, append(three(),
			simnet.Right("d").With(simnet.Fault{Kind: simnet.Wrong, FromS: fromS, SizeS: 0.005})), 500e-6},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(5) {
				r := newRig(t, c.config, simnet.Host{OffsetS: -0.3, PPM: 20, WanderPPB: 1, Seed: seed}, c.servers...).runTo(5 * hourS)
				r.wantRight(hourS, c.limitS)
				if a, steps := r.accuracy(fromS), r.status().Steps; a.held < 0.95 || steps != 0 {
					t.Errorf("seed %d: %+v, and %d steps", seed, a, steps)
				}
			}
		})
	}
}

func TestMoreServersThanSeats(t *testing.T) {
	var servers []simnet.Server
	for i := range 40 {
		servers = append(servers, simnet.Right(fmt.Sprint(i)))
	}
	newRig(t, fixedPoll, simnet.Host{OffsetS: 2, PPM: 20}, servers...).runTo(hourS/6).wantRight(0, 300e-6)
}

// With -v this prints the loop's figures in docs/performance.md.
func TestLoopSettlesFrom100msAnd50ppm(t *testing.T) {
	const lengthS, settledS = 24 * hourS, 1e-3
	for _, ppm := range []float64{50, -50} {
		r := newRig(t, fixedPoll, simnet.Host{OffsetS: 0.1, PPM: ppm}, simnet.Server{Name: "a", DelayS: 0.01, JitterS: 100e-6})
		var lastOutS, lateS, latePPM float64
		for atS := 100.0; atS < lengthS; atS += 100 {
			loop := r.runTo(atS).status().Discipline
			missS := math.Abs(loop.OffsetS.V - loop.SlewS.V - r.host.TrueOffsetS(atS)) // of the software clock itself
			if missS > settledS {
				lastOutS = atS
			}
			if atS > lengthS/4 {
				lateS, latePPM = max(lateS, missS), max(latePPM, math.Abs(loop.FreqPPM.V-ppm))
			}
		}
		t.Logf("%+g ppm: within 1 ms from %.0f min; after 6 h within %.0f us and %.3f ppm", ppm, lastOutS/60, lateS*1e6, latePPM)
		if state := r.status().Discipline.State; lastOutS > 2*hourS || lateS > 200e-6 || latePPM > 0.1 || state != "SYNC" {
			t.Errorf("%+g ppm: the loop has not settled, and is in %s", ppm, state)
		}
	}
}
