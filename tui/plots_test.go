package tui

import (
	"math"
	"slices"
	"testing"

	"tickscope/engine/ntp"
	"tickscope/tui/chart"
)

func TestTheHostsDriftDoesNotSmearTheWedge(t *testing.T) {
	const driftPerS, lastS = 50e-6, 29 * 64
	var samples []ntp.Sample
	for i := range 30 {
		ts, queueS := float64(64*i), float64(i%4)*1e-3
		samples = append(samples, ntp.Sample{TS: ts, OffsetS: driftPerS*ts + queueS/2, DelayS: 0.01 + queueS})
	}
	for _, s := range withoutDrift(samples) {
		if limbS := driftPerS*lastS + (s.DelayS-0.01)/2; math.Abs(s.OffsetS-limbS) > 1e-9 {
			t.Fatalf("the reply at %v s lies at %v, and the limb at %v", s.TS, s.OffsetS, limbS)
		}
	}
}

func TestAFarOrWideIntervalDoesNotCrushTheTrustedOnes(t *testing.T) {
	times := claimedTimes([]claim{
		{offsetS: of(0), halfS: of(5), trusted: true}, {offsetS: of(30), halfS: of(5)},
		{offsetS: of(2000), halfS: of(5)}, {offsetS: of(1), halfS: of(200)}, {},
	})
	if low, high := slices.Min(times), slices.Max(times); low != -5 || high != 35 {
		t.Errorf("the axis runs from %v to %v, want -5 to 35", low, high)
	}
}

func TestASmallResponsePlotKeepsTheMainLobeAndLosesTheNulls(t *testing.T) {
	var response []float64
	for hz := 5.0; hz < 2000; hz += 10 {
		x := math.Pi * (hz - 1000) / 200
		response = append(response, 20*math.Log10(math.Abs(math.Sin(x)/x)))
	}
	kept := withoutNotches(evenlySpaced(response, 5, 10))
	mainLobe, between := chart.Ys(kept, chart.Axis{Min: 850, Max: 1150}), chart.Ys(kept, chart.Axis{Min: 100, Max: 1900})
	if len(mainLobe) != 30 || slices.Min(between) < -24 {
		t.Errorf("%d of the main lobe's 30 points are left, and the lowest of all is %.0f dB", len(mainLobe), slices.Min(between))
	}
}
