package tui

import (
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
	errorS := func(s radio.Second) measure.Value { return scaled(s.ErrorUs, 1e-6) }
	return v.perSecond("Tick error", errorS, func(values []float64) (chart.Axis, float64) {
		bulk := chart.Bulk(values, leastSpanS)
		unit := plotUnit(bulk)
		return unit.axis(chart.AboutZero, bulk), unit.perS
	})
}

func (v view) tickSNRPanel() pane {
	const leastSpanDB = 10
	return v.perSecond("Tick SNR", func(s radio.Second) measure.Value { return s.SNRDB }, func(values []float64) (chart.Axis, float64) {
		axis := chart.Cover(chart.Bulk(values, 3*leastSpanDB), leastSpanDB)
		axis.Unit = "dB"
		return axis, 1
	})
}

// perSecond plots one value of each second, about one second to a dot. scale
// returns the axis for the values in view, and the factor to its unit.
func (v view) perSecond(title string, value func(radio.Second) measure.Value, scale func([]float64) (chart.Axis, float64)) pane {
	const cellsPerMinute, mostMinutes = 28, 10
	seconds := v.Radio.Seconds
	return deferred(plotted(nil), func(inside grid.Area) pane {
		points := make([]chart.Point, len(seconds))
		for i, s := range seconds {
			points[i] = chart.Point{X: s.TS - seconds[len(seconds)-1].TS, Y: value(s)}
		}
		x := chart.Ago(float64(minuteSeconds * min(max(1, inside.W/cellsPerMinute), mostMinutes)))
		values := chart.Ys(points, x)
		if len(values) == 0 {
			return panel{title: title}.around(awaiting("no ticks in the last " + spanText("", -x.Min)))
		}
		y, factor := scale(values)
		for i := range points {
			points[i].Y = scaled(points[i].Y, factor)
		}
		plot := chart.Plot{X: x, Y: y, ZeroLine: true, Series: []chart.Series{{Points: points, Style: trace}}}
		return panel{title: title, detail: dim.Say(y.Unit)}.around(plotted(plot.Draw))
	})
}
