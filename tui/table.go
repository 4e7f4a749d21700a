package tui

import "tickscope/tui/internal/grid"

// field is one column of a table.
type field struct {
	head  grid.Line
	cells []grid.Line
	left  bool // aligned as text, not as numbers
	rank  int  // where room is short, the lowest ranks stay
}

// table is columns under their heads.
type table []field

const columnGap = 2

// pane returns the table in at least the given width.
func (t table) pane(width, essentialRows int) pane {
	rows := len(t[0].cells)
	height := extent{least: 1 + min(rows, essentialRows), wanted: 1 + rows}
	return pane{w: atLeast(width), h: height, draw: func(a grid.Area) { t.draw(a, 0) }}
}

// draw shows the columns that have room, from row top on.
func (t table) draw(a grid.Area, top int) {
	const widestGap = 6 // beyond it the eye loses the row
	widths, spare := t.widths(a)
	x, kept := 0, 0
	for _, width := range widths {
		kept += min(width, 1)
	}
	gap := min(widestGap, columnGap+spare/max(1, kept-1))
	for i, f := range t {
		if widths[i] == 0 {
			continue
		}
		cells := a.Sub(x, 0, widths[i], a.H)
		for y, line := range append([]grid.Line{f.head}, f.cells[top:]...) {
			if f.left {
				cells.Write(0, y, line)
			} else {
				cells.WriteRight(y, line)
			}
		}
		x += widths[i] + gap
	}
}

// widths returns 0 for each column that is left out. The first in rank is cut
// short sooner than it crowds out the others.
func (t table) widths(a grid.Area) (widths []int, spare int) {
	widths, spare = make([]int, len(t)), a.W+columnGap
	for n, i := range byRank(t, func(f field) int { return f.rank }) {
		width := a.Width(t[i].head)
		for _, cell := range t[i].cells {
			width = max(width, a.Width(cell))
		}
		if n == 0 {
			width = min(width, max(a.W*2/5, min(a.W, 12)))
		}
		if width+columnGap <= spare {
			widths[i], spare = width, spare-width-columnGap
		}
	}
	return widths, spare
}

// labels is the first column of a table whose rows are named.
func labels(names ...string) field {
	f := field{left: true}
	for _, name := range names {
		f.cells = append(f.cells, dim.Say(name))
	}
	return f
}

// add appends a row, with one cell for each column.
func (t table) add(cells ...grid.Line) {
	for i, cell := range cells {
		t[i].cells = append(t[i].cells, cell)
	}
}
