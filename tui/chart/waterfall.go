package chart

import (
	"tickscope/themes"
	"tickscope/tui/internal/grid"
)

// Waterfall is spectra over time, the newest at the top.
type Waterfall struct {
	Rows  [][]float32 // oldest first
	Level Axis        // from the coldest colour to the hottest
	Color bool        // two rows to a cell in colour; otherwise one, in shades
}

// RowsPerCell returns how many spectra each row of the screen shows.
func (w Waterfall) RowsPerCell() int {
	if w.Color {
		return 2
	}
	return 1
}

// Draw fills a from the top with as many rows as there are.
func (w Waterfall) Draw(a grid.Area) {
	if !w.Level.valid() {
		return
	}
	for y := range a.H {
		for x := range a.W {
			upper, ok := w.heat(y*w.RowsPerCell(), x, a.W)
			if !ok {
				continue
			}
			style := grid.Ink(themes.Heat + upper)
			if !w.Color {
				shades := [themes.HeatSteps]rune{' ', ' ', '░', '░', '▒', '▓', '▓', '█'}
				a.Put(x, y, shades[upper], grid.Ink(themes.Trace))
				continue
			}
			if lower, ok := w.heat(2*y+1, x, a.W); ok {
				style.Paper = themes.Heat + lower
			}
			if style.Paper == style.Ink {
				a.Put(x, y, ' ', style) // a third of the bytes
			} else {
				a.Put(x, y, '▀', style)
			}
		}
	}
}

// heat returns the step of the strongest bin under column x, so that a carrier
// narrower than a column still shows.
func (w Waterfall) heat(age, x, width int) (step themes.Role, ok bool) {
	if age >= len(w.Rows) {
		return 0, false
	}
	row := w.Rows[len(w.Rows)-1-age]
	first := x * len(row) / width
	for _, level := range row[first:min(len(row), max(first+1, (x+1)*len(row)/width))] {
		if usable(float64(level)) {
			step, ok = max(step, themes.Role(w.Level.place(float64(level), themes.HeatSteps))), true
		}
	}
	return step, ok
}
