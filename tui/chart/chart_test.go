package chart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"
	"pgregory.net/rapid"

	"tickscope/engine/measure"
	"tickscope/themes"
	"tickscope/tui/internal/grid"
)

func picture(width, height int, draw func(grid.Area)) string {
	var g grid.Grid
	draw(g.Reset(width, height, false))
	return strings.Join(grid.NewPainter(themes.Theme{}, termenv.Ascii).Paint(&g), "\n")
}

// line is one row of dots, a point to a cell, on a scale from 0 to 3. NaN is missing.
func line(values ...float64) string {
	var points []Point
	for i, value := range values {
		points = append(points, Point{X: float64(2 * i), Y: measure.Of(value)})
	}
	plot := Plot{X: Axis{Max: float64(2*len(values) - 1)}, Y: Axis{Max: 3}, HideY: true, Series: []Series{{Points: points}}}
	return picture(len(values), 1, plot.Draw)
}

func TestAGapBreaksTheLine(t *testing.T) {
	if got, want := line(3, 3, math.NaN(), 3, 3), "⠉⠁ ⠉⠁"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAValueOffTheScaleIsAnArrow(t *testing.T) {
	if got, want := line(0, 1e300, 0, -5, 0), "⡀▲⡀▼⡀"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOneSpikeLeavesTheAxisAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-10, 10), 3, 200).Draw(t, "values")
		spike := rapid.Float64Range(100, math.MaxFloat64).Draw(t, "spike") * rapid.SampledFrom([]float64{-1, 1}).Draw(t, "sign")
		if axis := Cover(Bulk(append(values, spike), 1), 1); axis.Min < -20 || axis.Max > 20 {
			t.Errorf("the axis runs from %v to %v", axis.Min, axis.Max)
		}
	})
}

func TestALastingStepIsNoSpike(t *testing.T) {
	values := slices.Concat(slices.Repeat([]float64{0}, 50), slices.Repeat([]float64{500}, 10))
	if axis := Cover(Bulk(values, 1), 1); !axis.holds(0) || !axis.holds(500) {
		t.Errorf("the axis runs from %v to %v", axis.Min, axis.Max)
	}
}

func TestLabelsAreRoundAndStandAtTheirValues(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		want string
	}{
		{Axis{Min: -20, Max: 20, Unit: "ms"}, "-20      -10        0        +10   +20 ms"},
		{Axis{Min: 0.1, Max: 0.3}, "0.10    0.15      0.20      0.25     0.30"},
		{Ago(240), "-4 min           -2 min               now"},
	} {
		if got := picture(41, 1, func(a grid.Area) { labelX(a, c.axis) }); got != c.want {
			t.Errorf("got  %q\nwant %q", got, c.want)
		}
	}
}

func TestTheSmallestCountStillMakesABar(t *testing.T) {
	for fraction, want := range map[float64]string{0: "", 1e-9: "▏", 0.5: "██", 7: "████"} {
		if got := picture(4, 1, func(a grid.Area) { Bar(a, fraction, grid.Style{}) }); got != want {
			t.Errorf("%v: got %q, want %q", fraction, got, want)
		}
	}
}

func TestAnIntervalThatRunsOffEndsInAnArrow(t *testing.T) {
	got := picture(5, 2, func(a grid.Area) {
		Intervals(a, Axis{Max: 4}, []Interval{{Low: 1, Middle: 2, High: 3}, {Low: 2, Middle: 9, High: 16}}, nil)
	})
	if want := " ━●━\n  ━━▸"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestACarrierNarrowerThanAColumnShowsInTheWaterfall(t *testing.T) {
	newest := make([]float32, 400)
	newest[333] = 50
	fall := Waterfall{Rows: [][]float32{make([]float32, 400), newest}, Level: Axis{Max: 50}}
	if got, want := picture(4, 2, fall.Draw), "   █\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnyPlotOfAnyValuesStaysInItsArea(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-5, 5), rapid.Float64(), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}))
	axis := rapid.Custom(func(t *rapid.T) Axis { return Axis{Min: number.Draw(t, "min"), Max: number.Draw(t, "max")} })
	point := rapid.Custom(func(t *rapid.T) Point {
		return Point{X: number.Draw(t, "x"), Y: measure.Value{V: number.Draw(t, "y"), OK: true}}
	})
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(0, 40).Draw(t, "width"), rapid.IntRange(0, 10).Draw(t, "height")
		series := Series{Points: rapid.SliceOf(point).Draw(t, "points"), Kind: Kind(rapid.IntRange(0, int(Symbols)).Draw(t, "kind")), Symbol: 'o'}
		plot := Plot{X: axis.Draw(t, "x"), Y: axis.Draw(t, "y"), Series: []Series{series}, Rules: []Rule{{X: number.Draw(t, "rule")}}, ZeroLine: true}
		got := picture(width+1, height+1, func(a grid.Area) { plot.Draw(a.Sub(0, 0, width, height)) })
		if strings.Contains(got, "NaN") || strings.Contains(got, "Inf") || height > 0 && !strings.HasSuffix(got, "\n") {
			t.Errorf("got\n%s", got)
		}
	})
}

func TestAFillDoesNotHideARule(t *testing.T) {
	full := Series{Kind: Filled, Points: []Point{{0, measure.Of(1)}, {4, measure.Of(1)}}}
	plot := Plot{X: Axis{Max: 4}, Y: Axis{Max: 1}, HideY: true, Series: []Series{full}, Rules: []Rule{{X: 2}}}
	if got, want := picture(5, 1, plot.Draw), "⣿⣿┊⣿⣿"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
