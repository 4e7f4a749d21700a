package tui

import (
	"cmp"
	"slices"

	"tickscope/tui/internal/grid"
)

// extent is the room that a pane takes in one direction.
type extent struct {
	least  int // with less it is left out, unless it would be alone
	wanted int // it gets this much before any pane grows; 0 for least
	growth int // its share of what is then left
}

func exactly(n int) extent { return extent{least: n} }

func atLeast(n int) extent { return extent{least: n, growth: 1} }

// pane is a part of a page. The zero pane is no part of it.
type pane struct {
	w, h extent
	rank int // where room is short, the lowest ranks stay
	draw func(grid.Area)
}

func (p pane) ranked(rank int) pane {
	p.rank = rank
	return p
}

// wide returns p with a share of the spare width; 0 keeps it as narrow as it wants.
func (p pane) wide(growth int) pane {
	p.w.growth = growth
	return p
}

// tall does the same for height.
func (p pane) tall(growth int) pane {
	p.h.growth = growth
	return p
}

// needing returns p with a least height.
func (p pane) needing(rows int) pane {
	p.h.least = rows
	return p
}

// brief keeps p to its essential rows, until there is room to grow.
func (p pane) brief() pane {
	p.h.wanted = 0
	return p
}

// inset returns p with a column's margin at each side.
func (p pane) inset() pane {
	draw := p.draw
	p.draw = func(a grid.Area) { draw(a.Inset(1, 0)) }
	return p
}

// when returns p if the condition holds, and otherwise no pane.
func (p pane) when(condition bool) pane {
	if !condition {
		return pane{}
	}
	return p
}

// row sets panes side by side.
func row(panes ...pane) pane {
	panes = present(panes)
	widths, heights := extents(panes)
	order := byRank(panes, func(p pane) int { return p.rank })
	return pane{w: chained(widths, order), h: abreast(heights), draw: func(a grid.Area) {
		x := 0
		for i, width := range divide(a.W, widths, order) {
			if width > 0 {
				panes[i].draw(a.Sub(x, 0, width, a.H))
			}
			x += width
		}
	}}.when(len(panes) > 0)
}

// column stacks panes.
func column(panes ...pane) pane {
	panes = present(panes)
	widths, heights := extents(panes)
	order := byRank(panes, func(p pane) int { return p.rank })
	return pane{w: abreast(widths), h: chained(heights, order), draw: func(a grid.Area) {
		y := 0
		for i, height := range divide(a.H, heights, order) {
			if height > 0 {
				panes[i].draw(a.Sub(0, y, a.W, height))
			}
			y += height
		}
	}}.when(len(panes) > 0)
}

func present(panes []pane) []pane {
	return slices.DeleteFunc(panes, func(p pane) bool { return p.draw == nil })
}

func extents(panes []pane) (widths, heights []extent) {
	for _, p := range panes {
		widths, heights = append(widths, p.w), append(heights, p.h)
	}
	return widths, heights
}

// chained is the extent of panes that follow one another, and can shed all but
// the first in rank.
func chained(parts []extent, order []int) extent {
	var whole extent
	for n, i := range order {
		if n == 0 {
			whole.least = parts[i].least
		}
		whole.wanted += max(parts[i].least, parts[i].wanted)
		whole.growth = max(whole.growth, min(parts[i].growth, 1))
	}
	return whole
}

// abreast is the extent of panes that all take the same room.
func abreast(parts []extent) extent {
	var whole extent
	for _, part := range parts {
		whole = extent{max(whole.least, part.least), max(whole.wanted, part.wanted), max(whole.growth, min(part.growth, 1))}
	}
	return whole
}

// byRank returns the indices of things, the lowest rank first.
func byRank[T any](things []T, rank func(T) int) []int {
	order := make([]int, len(things))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rank(things[i]), rank(things[j])) })
	return order
}

// divide shares room out, all of it. A pane that is left out gets 0.
func divide(room int, parts []extent, order []int) []int {
	sizes := make([]int, len(parts))
	var kept []int
	for _, i := range order {
		if parts[i].least <= room || len(kept) == 0 {
			sizes[i] = min(parts[i].least, room)
			room, kept = room-sizes[i], append(kept, i)
		}
	}
	growth := 0
	for _, i := range kept {
		more := min(room, max(0, parts[i].wanted-sizes[i]))
		sizes[i], room, growth = sizes[i]+more, room-more, growth+parts[i].growth
	}
	for _, i := range kept {
		if parts[i].growth > 0 {
			more := room * parts[i].growth / growth
			sizes[i], room, growth = sizes[i]+more, room-more, growth-parts[i].growth
		}
	}
	sizes[kept[0]] += room // where nothing grows
	return sizes
}
