package chart

import (
	"tickscope/themes"
	"tickscope/tui/internal/grid"
)

var (
	labelStyle = grid.Ink(themes.Dim)
	ruleStyle  = grid.Ink(themes.Border)
)

// labelY draws the vertical axis at the left of a and returns its width.
func labelY(a grid.Area, y Axis, leastWidth int) int {
	const mostParts = 8
	marks := y.marks(min(max(2, (a.H+1)/2), mostParts))
	width := leastWidth
	for _, m := range marks {
		width = max(width, a.Width(labelStyle.Say(m.label))+1)
	}
	width = min(width, a.W/2)
	a.Sub(width-1, 0, 1, a.H).Fill('│', ruleStyle)
	lastRow := -1
	for _, m := range marks {
		if row := rowOf(y, m.value, a.H); row != lastRow {
			a.Sub(0, 0, width-1, a.H).WriteRight(row, labelStyle.Say(m.label))
			a.Put(width-1, row, '┤', ruleStyle)
			lastRow = row
		}
	}
	return width
}

// labelX writes as many labels along the row a as have room.
func labelX(a grid.Area, x Axis) {
	const cellsPerLabel = 7
	for parts := max(2, a.W/cellsPerLabel); parts >= 1; parts-- {
		marks := x.marks(min(parts, 12))
		if x.Unit != "" {
			marks[len(marks)-1].label += " " + x.Unit
		}
		if starts, ok := spread(a, x, marks); ok {
			for i, m := range marks {
				a.Write(starts[i], 0, labelStyle.Say(m.label))
			}
			return
		}
	}
}

// spread centres each label on its value, and reports whether none touch.
func spread(a grid.Area, x Axis, marks []mark) (starts []int, ok bool) {
	free := 0
	for _, m := range marks {
		width := a.Width(labelStyle.Say(m.label))
		start := min(max(0, columnOf(x, m.value, a.W)-width/2), a.W-width)
		if start < free {
			return nil, false
		}
		starts, free = append(starts, start), start+width+2
	}
	return starts, true
}

// A cell holds this many braille dots.
const dotsAcross, dotsDown = 2, 4

func columnOf(x Axis, value float64, width int) int {
	return x.place(value, width*dotsAcross) / dotsAcross
}

func rowOf(y Axis, value float64, height int) int {
	return height - 1 - y.place(value, height*dotsDown)/dotsDown
}
