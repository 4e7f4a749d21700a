package tui

import (
	"fmt"
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// gatePanel shows the tick's shape inside the window that accepts it.
func (v view) gatePanel() pane {
	return panel{title: "Gate", detail: v.gateFact().value}.around(v.tickShape(v.Radio.ActiveLane, trace))
}

func (v view) gateFact() fact {
	gate, lane := v.Radio.Gate, v.Radio.ActiveLane
	switch {
	case !v.Radio.Lanes[lane].Config.Gate:
		return fact{"gate", warning.Say("off in lane " + laneLetter(lane)), ""}
	case !gate.On:
		return fact{"gate", dim.Say("not open yet"), ""}
	}
	return fact{"gate", grid.Join("", number(plain, "±%.0f ms", measure.Of(gate.HalfWidthMs)), dim.Say(", from "+gate.Source)), ""}
}

// tickShape plots a lane's envelope, as closely as leaves the gate in view.
func (v view) tickShape(index int, style grid.Style) pane {
	const leastReachMs, roundMs, marginMs = 20, 10, 3
	lane, gate := &v.Radio.Lanes[index], v.Radio.Gate
	if len(lane.Shape.Level) == 0 {
		return awaiting("looking for the second")
	}
	points := evenlySpaced(lane.Shape.Level, lane.Shape.FirstMs, lane.Shape.StepMs)
	reachMs := math.Abs(lane.Shape.FirstMs)
	plot := chart.Plot{Y: chart.Axis{Max: 1}, HideY: true, Series: []chart.Series{{Points: points, Kind: chart.Filled, Style: style}}}
	if gate.On {
		reachMs = max(leastReachMs, roundMs*math.Ceil((gate.HalfWidthMs+marginMs)/roundMs))
	}
	if gate.On && lane.Config.Gate {
		plot.Rules = []chart.Rule{{X: -gate.HalfWidthMs, Style: warning}, {X: gate.HalfWidthMs, Style: warning}}
	}
	plot.X = chart.Axis{Min: -reachMs, Max: reachMs, Unit: "ms"}
	return plotted(plot.Draw)
}

func evenlySpaced[T float32 | float64](values []T, first, step float64) []chart.Point {
	points := make([]chart.Point, len(values))
	for i, value := range values {
		points[i] = chart.Point{X: first + float64(i)*step, Y: measure.Of(float64(value))}
	}
	return points
}

func (v view) tickErrorPanel() pane {
	const leastSpanUs = 10
	return panel{title: "Tick error", detail: dim.Say("µs")}.around(v.perSecond(
		func(s radio.Second) measure.Value { return s.ErrorUs },
		func(values []float64) chart.Axis {
			return chart.AboutZero(chart.Bulk(values, leastSpanUs), leastSpanUs)
		},
	))
}

func (v view) tickSNRPanel() pane {
	const leastSpanDB = 10
	return panel{title: "Tick SNR", detail: dim.Say("dB")}.around(v.perSecond(
		func(s radio.Second) measure.Value { return s.SNRDB },
		func(values []float64) chart.Axis { return chart.Cover(chart.Bulk(values, 3*leastSpanDB), leastSpanDB) },
	))
}

// perSecond plots one value of each second, about one second to a dot.
func (v view) perSecond(value func(radio.Second) measure.Value, scale func([]float64) chart.Axis) pane {
	const minuteS, cellsPerMinute, longestS = 60, 28, 600
	seconds := v.Radio.Seconds
	points := make([]chart.Point, len(seconds))
	for i, s := range seconds {
		points[i] = chart.Point{X: s.TS - seconds[len(seconds)-1].TS, Y: value(s)}
	}
	return plotted(func(a grid.Area) {
		x := chart.Ago(min(longestS, float64(minuteS*max(1, a.W/cellsPerMinute))))
		values := chart.Ys(points, x)
		if len(values) == 0 {
			awaiting(fmt.Sprintf("no ticks in the last %s", spanText("", -x.Min))).draw(a)
			return
		}
		chart.Plot{X: x, Y: scale(values), ZeroLine: true, Series: []chart.Series{{Points: points, Style: trace}}}.Draw(a)
	})
}
