// Package chart is the one adapter over ntcharts. That library hangs or panics
// on NaN, on tiny sizes and on far outliers, and joins lines across gaps; so
// every value is scaled and clamped here, and it is given only dots to draw.
package chart

import (
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"tickscope/engine/measure"
	"tickscope/tui/internal/grid"
)

// Point is one value of a series. A missing Y is a gap.
type Point struct {
	X float64
	Y measure.Value
}

func (p Point) drawable() bool { return p.Y.OK && usable(p.X) && !math.IsNaN(p.Y.V) }

// Kind is how a series is drawn.
type Kind uint8

// The kinds. With Line and Dots, a value off the scale is an arrow at the edge.
const (
	Line    Kind = iota
	Dots         // not joined
	Curve        // a line that runs along the edge where it is off the scale
	Filled       // a Curve with all below it filled
	Symbols      // a whole character for each point
)

// Series is one set of points, in order of X unless they are not joined.
type Series struct {
	Points []Point
	Kind   Kind
	Style  grid.Style
	Symbol rune // for Symbols
}

// Rule is an upright dotted line.
type Rule struct {
	X     float64
	Style grid.Style
}

// Plot is series on a pair of axes. Later series are drawn over earlier ones.
type Plot struct {
	X, Y     Axis
	Series   []Series
	Rules    []Rule
	ZeroLine bool
	HideY    bool // the vertical scale is arbitrary
	Gutter   int  // the least width of the vertical axis, to line plots up
}

// Draw fills a with the plot. It draws nothing on an axis with no length.
func (p Plot) Draw(a grid.Area) {
	if !p.X.valid() || !p.Y.valid() || a.W < 4 || a.H < 1 {
		return
	}
	field := a.Sub(0, 0, a.W, max(a.H-1, min(a.H, 2)))
	if !p.HideY {
		field = field.From(labelY(field, p.Y, p.Gutter), 0)
	}
	labelX(a.From(a.W-field.W, field.H), p.X)
	if p.ZeroLine && p.Y.holds(0) {
		field.Row(rowOf(p.Y, 0, field.H)).Fill('┈', ruleStyle)
	}
	drawRules(field, p.X, p.Rules)
	for _, series := range p.Series {
		p.drawDots(field, series)
		p.drawSymbols(field, series)
		if series.Kind == Filled {
			drawRules(field, p.X, p.Rules) // a fill could hide all of a rule
		}
	}
}

func drawRules(a grid.Area, x Axis, rules []Rule) {
	for _, rule := range rules {
		if x.holds(rule.X) {
			a.Sub(columnOf(x, rule.X, a.W), 0, 1, a.H).Fill('┊', rule.Style)
		}
	}
}

func (p Plot) shows(series Series, point Point) bool {
	return point.drawable() && p.X.holds(point.X) && (p.Y.holds(point.Y.V) || series.Kind == Curve || series.Kind == Filled)
}

func (p Plot) drawDots(a grid.Area, series Series) {
	width, height := a.W*dotsAcross, a.H*dotsDown
	dots := runes.NewPatternDotsGrid(width, height)
	var last canvas.Point
	joined := false
	for _, point := range series.Points {
		if !p.shows(series, point) {
			joined = false
			continue
		}
		next := canvas.Point{X: p.X.place(point.X, width), Y: height - 1 - p.Y.place(point.Y.V, height)}
		if !joined {
			last = next
		}
		for _, dot := range graph.GetLinePoints(last, next) {
			dots.Set(dot.X, dot.Y)
			for y := dot.Y; series.Kind == Filled && y < height; y++ {
				dots.Set(dot.X, y)
			}
		}
		last, joined = next, series.Kind != Dots && series.Kind != Symbols
	}
	for y, row := range dots.BraillePatterns() {
		for x, char := range row {
			if char != runes.BrailleBlockOffset {
				a.Put(x, y, char, series.Style)
			}
		}
	}
}

// drawSymbols draws what takes a whole cell: symbols, and arrows for spikes.
func (p Plot) drawSymbols(a grid.Area, series Series) {
	if series.Kind == Curve || series.Kind == Filled {
		return
	}
	for _, point := range series.Points {
		if !point.drawable() || !p.X.holds(point.X) {
			continue
		}
		x, y := columnOf(p.X, point.X, a.W), rowOf(p.Y, point.Y.V, a.H)
		switch {
		case point.Y.V > p.Y.Max:
			a.Put(x, y, '▲', series.Style)
		case point.Y.V < p.Y.Min:
			a.Put(x, y, '▼', series.Style)
		case series.Kind == Symbols:
			a.Put(x, y, series.Symbol, series.Style)
		}
	}
}

// Ys returns the values of the points that have one and lie on the axis x.
func Ys(points []Point, x Axis) []float64 {
	values := make([]float64, 0, len(points))
	for _, point := range points {
		if point.drawable() && x.holds(point.X) {
			values = append(values, point.Y.V)
		}
	}
	return values
}
