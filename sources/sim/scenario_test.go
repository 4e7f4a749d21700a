//go:build !race

// These runs have one goroutine each, so the race detector would only slow them.

package sim

import (
	"math"
	"slices"
	"testing"

	"tickscope/engine"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// claim is what a scenario's description promises of the engine, and how soon.
type claim struct {
	withinS float64
	holds   func(*engine.Snapshot) bool
}

func advises(cause engine.Cause) func(*engine.Snapshot) bool {
	return func(s *engine.Snapshot) bool { return s.Advice.Cause == cause }
}

func hasTime(s *engine.Snapshot) bool { return s.Radio.State == radio.Locked && s.Radio.Clock.Known }

func lockedThroughFades(s *engine.Snapshot) bool {
	return s.Radio.State == radio.Locked && s.Front.FadeDepthDB.V > 6
}

func gated(s *engine.Snapshot) bool { return s.Radio.Gate.On }

func peersAre(state ntp.PeerState, s *engine.Snapshot) (n int) {
	for _, peer := range s.NTP.Peers {
		if peer.State == state {
			n++
		}
	}
	return n
}

var claims = map[string]claim{
	"healthy": {90, func(s *engine.Snapshot) bool { return hasTime(s) && s.Advice.Cause == engine.Healthy }},
	"wwvh":    {15, func(s *engine.Snapshot) bool { return gated(s) && s.Radio.Reference == wwv.WWVH }},
	"two-stations": {40, func(s *engine.Snapshot) bool {
		other := s.Radio.Stations[wwv.WWVH]
		return s.Radio.Reference == wwv.WWV && other.Ticks > 10 && math.Abs(other.DelayMs.V-14) < 0.5
	}},
	"weak":            {300, hasTime},
	"fading-good":     {120, lockedThroughFades},
	"fading-moderate": {120, lockedThroughFades},
	"fading-poor":     {120, lockedThroughFades},
	"deep-fading":     {90, advises(engine.Fading)},
	"crashes":         {130, func(s *engine.Snapshot) bool { return hasTime(s) && s.Radio.Blanked.V > 0 }},
	"dropouts":        {240, func(s *engine.Snapshot) bool { return s.Radio.State == radio.Recovering }},
	"leakage":         {60, advises(engine.Leakage)},
	"harmonic":        {60, advises(engine.Harmonic)},
	"heterodyne":      {60, func(s *engine.Snapshot) bool { return s.Radio.Verdict.Winner == 1 && s.Radio.Verdict.Seconds > 0 }},
	"tie":             {75, func(s *engine.Snapshot) bool { return s.Radio.Verdict.Winner < 0 && s.Radio.Verdict.Seconds >= 60 }},
	"hum":             {130, hasTime},
	"no-carrier":      {30, advises(engine.NoCarrier)},
	"no-station":      {300, advises(engine.NoStation)},
	"no-code":         {150, advises(engine.NoTimeCode)},
	"weak-code":       {300, hasTime},
	"clipping":        {15, advises(engine.Clipping)},
	"low-gain":        {15, advises(engine.LowGain)},
	"direct-sampling": {15, gated},
	"lost-samples":    {75, advises(engine.LostSamples)},
	"wander":          {60, func(s *engine.Snapshot) bool { return math.Abs(s.Radio.ClockPPM.V+87) < 15 }},
	"disagreement":    {120, advises(engine.Disagreement)},
	"falseticker":     {30, func(s *engine.Snapshot) bool { return peersAre(ntp.Falseticker, s) == 1 && s.NTP.Known }},
	"network-down":    {160, func(s *engine.Snapshot) bool { return peersAre(ntp.Unreachable, s) == 4 && hasTime(s) }},
	"host-wrong": {120, func(s *engine.Snapshot) bool {
		return math.Abs(s.NTP.Estimate.OffsetS-1.7) < 0.001 && math.Abs(s.Host.OffsetS.V-1.7) < 0.02
	}},
	"leap-second": {200, func(s *engine.Snapshot) bool { return s.Radio.Clock.LeapSecond }},
}

// play runs a scenario through the engine, with a snapshot each second, until look has seen enough or the time is up.
func play(t *testing.T, scenario Scenario, limitS float64, look func(*engine.Snapshot) bool) (last *engine.Snapshot, seen bool) {
	t.Helper()
	r, err := NewReceiver(scenario)
	if err != nil {
		t.Fatal(err)
	}
	config := engine.DefaultConfig()
	if scenario.Unfiltered {
		config.Lanes[0].HighPassOrder = 0
	}
	config.NTP.Peers = r.Info().Peers
	e, err := engine.New(config)
	var chunk receiver.Chunk
	for i := 1; err == nil && !seen && float64(i)*chunkS <= limitS; i++ {
		if err = r.Read(t.Context(), &chunk); chunk.Start {
			err = e.Start(chunk.Format, "")
		}
		e.Samples(chunk.Block)
		for _, x := range chunk.Exchanges {
			e.Exchange(x)
		}
		if e.Events(); i%(1/chunkS) == 0 {
			last = e.Snapshot()
			seen = look(last)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return last, seen
}

func TestEachScenarioDoesWhatItSays(t *testing.T) {
	for _, scenario := range Scenarios() {
		t.Run(scenario.Name, func(t *testing.T) {
			t.Parallel()
			c, ok := claims[scenario.Name]
			if !ok {
				t.Fatal("it has no claim")
			}
			var causes []engine.Cause
			last, seen := play(t, scenario, c.withinS, func(s *engine.Snapshot) bool {
				causes = slices.Compact(append(causes, s.Advice.Cause))
				return c.holds(s)
			})
			t.Logf("at %.0f s, %v, after causes %v: %s", last.Radio.TS, last.Radio.State, causes, last.Advice.Text)
			if !seen {
				t.Errorf("not shown: %s", scenario.Description)
			}
			if scenario.Name == "healthy" && slices.Max(causes) > engine.Healthy {
				t.Error("a healthy signal raised a cause")
			}
		})
	}
}
