package tui

import (
	"cmp"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/tui/chart"
)

// wedgePanel plots the chosen peer's offsets against their delays. A queue in
// one direction moves a reply along a limb of slope ±0.5 from the apex.
func (v view) wedgePanel() pane {
	samples := withoutDrift(v.NTP.Peers[v.chosenPeer()].Samples)
	delays := bulkOf(samples, func(s ntp.Sample) float64 { return s.DelayS })
	if len(delays) == 0 {
		return panel{title: "Wedge"}.around(awaiting("no replies yet"))
	}
	apex := quickest(samples)
	reachS := (slices.Max(delays) - apex.DelayS) / 2
	offsets := append(bulkOf(samples, sampleOffset), apex.OffsetS-reachS, apex.OffsetS+reachS)
	xUnit, yUnit := plotUnit(delays), plotUnit(offsets)
	at := func(delayS, offsetS float64) chart.Point {
		return chart.Point{X: delayS * xUnit.perS, Y: measure.Of(offsetS * yUnit.perS)}
	}
	endS := slices.Max(delays)
	limbs := chart.Series{Kind: chart.Curve, Style: border, Points: []chart.Point{
		at(endS, apex.OffsetS+reachS), at(apex.DelayS, apex.OffsetS), at(endS, apex.OffsetS-reachS),
	}}
	replies := v.scatter(trace)
	for _, s := range samples {
		replies.Points = append(replies.Points, at(s.DelayS, s.OffsetS))
	}
	plot := chart.Plot{
		X: xUnit.axis(chart.Snug, append(delays, apex.DelayS)), Y: yUnit.axis(chart.Cover, offsets),
		Series: []chart.Series{limbs, replies},
	}
	return panel{title: "Wedge", detail: dim.Say("offset in " + yUnit.name + " by delay")}.around(plotted(plot.Draw))
}

func quickest(samples []ntp.Sample) ntp.Sample {
	return slices.MinFunc(samples, func(a, b ntp.Sample) int { return cmp.Compare(a.DelayS, b.DelayS) })
}

// withoutDrift brings each offset to the time of the last reply, since the
// host's drift would smear the wedge. The drift is the slope between the
// quickest replies of the first and the last third.
func withoutDrift(samples []ntp.Sample) []ntp.Sample {
	const leastThird = 4 // replies, for one of them to have missed the queues
	third := len(samples) / 3
	if third < leastThird {
		return samples
	}
	early, late := quickest(samples[:third]), quickest(samples[len(samples)-third:])
	slope := measure.Of((late.OffsetS - early.OffsetS) / (late.TS - early.TS))
	moved := slices.Clone(samples)
	for i, s := range samples {
		moved[i].OffsetS += slope.V * (samples[len(samples)-1].TS - s.TS)
	}
	return moved
}
