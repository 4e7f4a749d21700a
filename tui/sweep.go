package tui

import (
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// rareClipping is the share of samples that crashes of static alone may clip.
const rareClipping = 1e-4

// sweepPanel plots the carrier's strength at each gain that has been tried.
func (v view) sweepPanel() pane {
	frame := panel{title: "Gain sweep", detail: dim.Say("C/N0 in dB-Hz")}
	if len(v.Sweep.Points) == 0 {
		return frame.around(awaiting("measuring the first gain"))
	}
	frame.legend = []grid.Line{meaning(bad, "x", "clips")}
	if best := v.Sweep.BestDB; known(best) {
		frame.legend = append([]grid.Line{grid.Join(" ", meaning(good, "┊", "best"), number(good.Strong(), "%.1f dB", best))}, frame.legend...)
	}
	if !v.roomy && !v.Sweep.Running {
		frame.legend = append(frame.legend, meaning(accent, "Esc", "closes"))
	}
	return frame.around(plotted(v.drawSweep))
}

func (v view) drawSweep(a grid.Area) {
	const leastSpanDB = 6
	clean := chart.Series{Kind: chart.Symbols, Symbol: '●', Style: trace}
	clipped := chart.Series{Kind: chart.Symbols, Symbol: 'x', Style: bad}
	gains := append([]float64(nil), v.Controls.GainsDB...)
	for _, p := range v.Sweep.Points {
		series := either(p.Clipped > rareClipping, &clipped, &clean)
		series.Points = append(series.Points, chart.Point{X: p.GainDB, Y: p.CarrierDBHz})
		gains = append(gains, p.GainDB)
	}
	plot := chart.Plot{X: chart.Snug(gains, leastSpanDB), Series: []chart.Series{clean, clipped}}
	levels := append(chart.Ys(clean.Points, plot.X), chart.Ys(clipped.Points, plot.X)...)
	if len(levels) == 0 {
		awaiting("no carrier at any gain tried").draw(a)
		return
	}
	plot.X.Unit, plot.Y = "dB", chart.Cover(levels, leastSpanDB)
	if known(v.Sweep.BestDB) {
		plot.Rules = []chart.Rule{{X: v.Sweep.BestDB.V, Style: good}}
	}
	plot.Draw(a)
}
