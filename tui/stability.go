package tui

import (
	"fmt"
	"math"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/stability"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// tracker is one of the two clocks whose steadiness is judged.
type tracker struct {
	*stability.Status
	name, against string
	nowS          measure.Value // on the clock of its histories
	lost          bool          // what it is measured against is not there now
}

func (v view) receiverTracker() tracker {
	lost := v.Radio.State == radio.Recovering || v.Radio.State == radio.Acquiring
	return tracker{&v.Radio.Stability, "Receiver clock", "by radio", measure.Of(v.Radio.TS), lost}
}

// hostTracker takes its present from the replies, whose ages are known.
func (v view) hostTracker() tracker {
	t := tracker{Status: &v.NTP.Stability, name: "Host clock", against: "by NTP", lost: !v.NTP.Known || v.NTP.Estimate.Holdover}
	for _, peer := range v.NTP.Peers {
		if len(peer.Samples) > 0 && known(peer.AgeS) {
			t.nowS = measure.Of(peer.Samples[len(peer.Samples)-1].TS + peer.AgeS.V)
		}
	}
	return t
}

func (v view) stabilityPage() pane {
	switch {
	case v.roomy:
		return column(v.receiverTracker().roomyPanels().when(v.HasRadio), v.hostTracker().roomyPanels().when(v.hasNTP() || !v.HasRadio))
	case !v.HasRadio || v.hostClock && v.hasNTP():
		return v.hostTracker().panels()
	}
	return v.receiverTracker().panels()
}

func (t tracker) panels() pane {
	return row(
		column(t.trackerPanel(), t.windowPanel().ranked(1).tall(1)).wide(0),
		column(
			row(t.driftPanel(), t.jitterPanel().ranked(1)),
			row(t.alphaPanel().ranked(1), t.allanPanel()).ranked(1),
		).ranked(1),
	)
}

// roomyPanels is brief, so that two clocks share the height equally.
func (t tracker) roomyPanels() pane {
	return row(
		column(row(t.trackerPanel(), t.windowPanel()), t.allanPanel()),
		column(t.driftPanel(), row(t.jitterPanel(), t.alphaPanel())).wide(4),
	).brief()
}

const trackerW = 24

// heldOr marks figures that are left from before the reference was lost.
func (t tracker) heldOr(detail grid.Line) grid.Line {
	return either(t.lost && known(t.Alpha), predicted.Say("~ held"), detail)
}

func (t tracker) trackerPanel() pane {
	return panel{title: t.name, detail: t.heldOr(dim.Say(t.against))}.around(facts(trackerW, 4,
		fact{"mode", mode(t.Status), ""},
		fact{"drift", rate(strong, "+", t.DriftUsPerS), ""},
		fact{"jitter", rate(plain, "", t.JitterUsPerS), ""},
		fact{"α", number(plain, "%.2f", t.Alpha), ""},
		fact{"baseline", span(plain, t.BaselineS), ""},
		fact{"spikes", count(t.Spikes), "replaced"},
	))
}

func (t tracker) windowPanel() pane {
	w := t.Window
	stat := func(format string, value float64) grid.Line {
		return number(plain, format, measure.Value{V: value, OK: w.Count > 0})
	}
	suggestion := func(yes bool) grid.Line { return either(yes, good.Say("✓ suggested"), dim.Say("not suggested")) }
	return panel{title: "Timing window", detail: dim.Say(fmt.Sprintf("%d of %d", w.Count, w.Size))}.around(facts(trackerW, 3,
		fact{"lock", either(w.Degraded, warning.Say("! degraded"), suggestion(w.LockSuggested)), ""},
		fact{"holdover", suggestion(w.HoldoverSuggested), ""},
		fact{"mean", stat("%+.3f ppm", w.MeanPPM), ""},
		fact{"median", number(plain, "%+.3f ppm", t.MedianPPM), ""},
		fact{"peak", stat("%.3f ppm", w.PeakPPM), ""},
		fact{"variance", stat("%.3f ppm²", w.VariancePPM2), ""},
	))
}

const leastRateSpan = 0.5 // µs/s: below the threshold of the finest mode, nothing matters

func (t tracker) driftPanel() pane {
	return panel{title: "Drift", detail: dim.Say("µs/s")}.around(t.history(t.DriftHistory, func(values []float64) chart.Axis {
		return chart.Cover(chart.Bulk(values, leastRateSpan), leastRateSpan)
	}))
}

func (t tracker) jitterPanel() pane {
	return panel{title: "Jitter", detail: dim.Say("µs/s")}.around(t.history(t.JitterHistory, func(values []float64) chart.Axis {
		return chart.Cover(append(chart.Bulk(values, leastRateSpan), 0, leastRateSpan), leastRateSpan)
	}))
}

func (t tracker) alphaPanel() pane {
	return panel{title: "Smoothing α"}.around(t.history(t.AlphaHistory, func([]float64) chart.Axis {
		return chart.Axis{Max: 0.4} // α runs from 0.1 to 0.3
	}))
}

func (t tracker) history(history []measure.Point, scale func([]float64) chart.Axis) pane {
	const minuteS = 60
	if len(history) == 0 {
		return awaiting("not measured yet")
	}
	nowS := max(history[len(history)-1].TS, t.nowS.V)
	points := make([]chart.Point, len(history))
	for i, p := range history {
		points[i] = chart.Point{X: p.TS - nowS, Y: p.Y}
	}
	x := chart.Ago(minuteS * max(1, math.Ceil(-points[0].X/minuteS)))
	values := chart.Ys(points, x)
	if len(values) == 0 {
		return awaiting("not measured yet")
	}
	return plotted(chart.Plot{X: x, Y: scale(values), Series: []chart.Series{{Points: points, Style: trace}}}.Draw)
}

// allanPanel plots the Allan deviation, with both axes in decades.
func (t tracker) allanPanel() pane {
	const longestDecade = 10 // three centuries
	frame := panel{title: "Allan deviation"}
	var points []chart.Point
	var taus, deviations []float64
	for _, p := range t.Allan {
		if x, y := measure.Of(math.Log10(p.TauS)), measure.Of(math.Log10(p.Deviation)); x.OK && y.OK && x.V < longestDecade {
			points, taus, deviations = append(points, chart.Point{X: x.V, Y: y}), append(taus, x.V), append(deviations, y.V)
		}
	}
	if len(points) == 0 {
		return frame.around(awaiting("not measured yet"))
	}
	plot := chart.Plot{
		X: decades(taus, func(power float64) string { return fmt.Sprintf("%.5g", math.Pow(10, power)) }),
		Y: decades(deviations, func(power float64) string { return withoutMinusZero("1e%.0f", power) }),
		Series: []chart.Series{
			{Points: points, Style: dim}, {Points: points, Kind: chart.Symbols, Symbol: '●', Style: trace},
		},
	}
	plot.X.Unit = "s"
	return frame.around(plotted(plot.Draw))
}

// decades returns an axis of whole powers of ten that holds the given powers.
func decades(powers []float64, label func(float64) string) chart.Axis {
	low, high := math.Floor(slices.Min(powers)), math.Ceil(slices.Max(powers))
	return chart.Axis{Min: low, Max: max(high, low+1), Steps: []float64{1, 2, 3, 5}, Label: label}
}
