package chart

import (
	"slices"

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
	const cellsPerLabel, mostParts = 6, 12
	for parts := max(2, a.W/cellsPerLabel); parts >= 1; parts-- {
		marks := x.marks(min(parts, mostParts))
		// The unit makes the last label the likeliest to touch another.
		if spread(a, x, marks) || x.Unit != "" && len(marks) > 3 && spread(a, x, marks[:len(marks)-1]) {
			return
		}
	}
}

// spread writes each label centred on its value, unless any would touch.
func spread(a grid.Area, x Axis, marks []mark) bool {
	marks = slices.Clone(marks)
	if x.Unit != "" {
		marks[len(marks)-1].label += " " + x.Unit
	}
	var starts []int
	free := 0
	for _, m := range marks {
		width := a.Width(labelStyle.Say(m.label))
		start := min(max(0, columnOf(x, m.value, a.W)-width/2), a.W-width)
		if start < free {
			return false
		}
		starts, free = append(starts, start), start+width+2
	}
	for i, m := range marks {
		a.Write(starts[i], 0, labelStyle.Say(m.label))
	}
	return true
}

// A cell holds this many braille dots.
const dotsAcross, dotsDown = 2, 4

func columnOf(x Axis, value float64, width int) int {
	return x.place(value, width*dotsAcross) / dotsAcross
}

func rowOf(y Axis, value float64, height int) int {
	return height - 1 - y.place(value, height*dotsDown)/dotsDown
}
