package tui

import (
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

func (v view) ntpPage(a grid.Area) pane {
	switch {
	case !v.hasNTP():
		return column(
			v.radioClockPanel().when(v.HasRadio).ranked(1),
			panel{title: "Servers"}.around(awaiting("No NTP server is named. Add --ntp HOST to check this host's clock by a second road.")),
		)
	case v.roomy:
		return column(
			v.peersPanel(v.chosenPeer()),
			row(v.intervalsPanel().wide(8), v.hostPanel(), v.disciplinePanel(), v.radioClockPanel().when(v.HasRadio).ranked(1)),
			row(v.wedgePanel(), v.filterPanel()),
		)
	}
	const plotsFrom = 64 // columns
	return column(
		v.peersPanel(v.chosenPeer()),
		row(
			column(v.intervalsPanel().tall(1), v.disciplinePanel().ranked(1)),
			column(v.wedgePanel().ranked(1), v.filterPanel()).when(a.W >= plotsFrom),
		).ranked(1),
	)
}

// disciplinePanel shows the RFC 5905 loop beside the estimate that is reported.
func (v view) disciplinePanel() pane {
	d := v.NTP.Discipline
	frame := panel{title: "Discipline", detail: either(d.State == "SYNC", good, warning).Say(d.State)}
	return frame.around(facts(30, 2,
		fact{"estimate", v.ntpOffset(), ""},
		fact{"RFC loop", grid.Join(gap, offset(plain, d.OffsetS), either(known(d.FreqPPM), number(plain, "%+.2f ppm", d.FreqPPM), nil)), ""},
		fact{"jitter", length(d.JitterS), ""},
		fact{"time const", either(d.PollS > 0, number(plain, "%.6g s", measure.Of(d.PollS)), missing()), ""},
	))
}

func bulkOf(samples []ntp.Sample, value func(ntp.Sample) float64) []float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = value(s)
	}
	return chart.Bulk(values, leastSpanS)
}

// scatter returns an empty series of dots, which are larger where a plot is.
func (v view) scatter(style grid.Style) chart.Series {
	return chart.Series{Kind: either(v.roomy, chart.Symbols, chart.Dots), Symbol: '•', Style: style}
}

func sampleOffset(s ntp.Sample) float64 { return s.OffsetS }

// filterPanel plots the chosen peer's offsets before and after the clock filter.
func (v view) filterPanel() pane {
	const leastS = 60
	if !v.hasNTP() {
		return pane{}
	}
	peer := v.NTP.Peers[v.chosenPeer()]
	offsets := bulkOf(peer.Samples, sampleOffset)
	if len(offsets) == 0 {
		return panel{title: "Offset"}.around(awaiting("no replies yet"))
	}
	unit := plotUnit(offsets)
	nowS := peer.Samples[len(peer.Samples)-1].TS + either(known(peer.AgeS), peer.AgeS.V, 0)
	raw, filtered := v.scatter(dim), chart.Series{Style: trace}
	for i, s := range peer.Samples {
		if i > 0 && s.TS-peer.Samples[i-1].TS > missedPolls*max(peer.PollS, usualStepS(peer.Samples, i)) {
			filtered.Points = append(filtered.Points, chart.Point{})
		}
		raw.Points = append(raw.Points, chart.Point{X: s.TS - nowS, Y: measure.Of(s.OffsetS * unit.perS)})
		filtered.Points = append(filtered.Points, chart.Point{X: s.TS - nowS, Y: scaled(s.FilteredS, unit.perS)})
	}
	plot := chart.Plot{X: chart.Ago(max(leastS, nowS-peer.Samples[0].TS)), Y: unit.axis(chart.Cover, offsets), Series: []chart.Series{raw, filtered}}
	frame := panel{title: "Offset", detail: dim.Say(unit.name + ", of " + peer.Name), legend: []grid.Line{
		meaning(dim, "·", "raw"), meaning(trace, "─", "filtered"),
	}}
	return frame.around(plotted(plot.Draw))
}

// missedPolls without a reply break the line of a plot.
const missedPolls = 4

// usualStepS returns the time between the two replies before the one at i.
func usualStepS(samples []ntp.Sample, i int) float64 {
	return samples[i-1].TS - samples[max(0, i-2)].TS
}
