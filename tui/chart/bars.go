package chart

import (
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"tickscope/tui/internal/grid"
)

// share limits a fraction to 0 to 1; NaN is 0.
func share(fraction float64) float64 {
	if math.IsNaN(fraction) {
		return 0
	}
	return min(max(fraction, 0), 1)
}

// Bar fills a fraction of the row a from the left. Any fraction above 0 shows.
func Bar(a grid.Area, fraction float64, style grid.Style) {
	eighths := math.Ceil(share(fraction) * float64(a.W) * 8)
	for x := 0; float64(8*x) < eighths; x++ {
		a.Put(x, 0, runes.LeftBlockElementFromFloat64(min(1, eighths/8-float64(x))), style)
	}
}

// Column fills a fraction of a from the bottom. Any fraction above 0 shows.
func Column(a grid.Area, fraction float64, style grid.Style) {
	eighths := math.Ceil(share(fraction) * float64(a.H) * 8)
	for y := 0; float64(8*y) < eighths; y++ {
		a.Row(a.H-1-y).Fill(runes.LowerBlockElementFromFloat64(min(1, eighths/8-float64(y))), style)
	}
}

// Gauge returns a track of the given width with a fraction of it filled.
func Gauge(width int, fraction float64, style grid.Style) grid.Line {
	filled := int(math.Round(share(fraction) * float64(width)))
	line := make(grid.Line, 0, max(width, 0))
	for x := range width {
		if x < filled {
			line = append(line, grid.Span{Text: "━", Style: style})
		} else {
			line = append(line, grid.Span{Text: "─", Style: ruleStyle})
		}
	}
	return line
}

// Interval is a value with its bounds.
type Interval struct {
	Low, Middle, High float64
	Style             grid.Style
}

// Intervals draws one interval a row, with the rules across them and the axis
// in the row below, if there is one. What runs off the scale ends in an arrow.
func Intervals(a grid.Area, x Axis, intervals []Interval, rules []Rule) {
	if !x.valid() || a.W < 2 {
		return
	}
	rows := a.Sub(0, 0, a.W, len(intervals))
	drawRules(rows, x, rules)
	for y, in := range intervals {
		if usable(in.Low) && usable(in.Middle) && usable(in.High) {
			in.draw(rows.Row(y), x, rules)
		}
	}
	labelX(a.Row(len(intervals)), x)
}

func (in Interval) draw(a grid.Area, x Axis, rules []Rule) {
	low, high := columnOf(x, in.Low, a.W), columnOf(x, in.High, a.W)
	a.Sub(low, 0, high-low+1, 1).Fill('━', in.Style)
	for _, rule := range rules {
		if x.holds(rule.X) && rule.X >= in.Low && rule.X <= in.High {
			a.Put(columnOf(x, rule.X, a.W), 0, '┿', in.Style)
		}
	}
	if in.Low < x.Min {
		a.Put(0, 0, '◂', in.Style)
	}
	if in.High > x.Max {
		a.Put(a.W-1, 0, '▸', in.Style)
	}
	if x.holds(in.Middle) {
		a.Put(columnOf(x, in.Middle, a.W), 0, '●', in.Style)
	}
}
