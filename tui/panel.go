package tui

import (
	"github.com/charmbracelet/lipgloss"

	"tickscope/themes"
	"tickscope/tui/internal/grid"
)

var (
	plain     = grid.Style{}
	strong    = plain.Strong()
	dim       = grid.Ink(themes.Dim)
	border    = grid.Ink(themes.Border)
	accent    = grid.Ink(themes.Accent)
	good      = grid.Ink(themes.Good)
	warning   = grid.Ink(themes.Warning)
	bad       = grid.Ink(themes.Bad)
	predicted = grid.Ink(themes.Predicted)
	trace     = grid.Ink(themes.Trace)
)

// badge returns text in reverse video, which stands out with or without colour.
func badge(style grid.Style, text string) grid.Line {
	style.Reverse, style.Bold = true, true
	return style.Say(" " + text + " ")
}

// The cells that a panel's frame and its margin take.
const frameW, frameH = 4, 2

// panel is a titled frame.
type panel struct {
	title  string
	detail grid.Line   // follows the title where there is room
	legend []grid.Line // in the lower edge: as many as have room
}

// around frames a pane.
func (p panel) around(inner pane) pane {
	outer := inner
	outer.w.least, outer.w.wanted = inner.w.least+frameW, inner.w.wanted+frameW
	outer.h.least, outer.h.wanted = inner.h.least+frameH, inner.h.wanted+frameH
	outer.draw = func(a grid.Area) {
		if a.H <= frameH || a.W <= 2*frameW {
			inner.draw(a)
			return
		}
		p.drawFrame(a)
		inner.draw(a.Inset(frameW/2, frameH/2))
	}
	return outer
}

// deferred is a framed pane the size of inner, which is built only when the
// area inside its frame is known.
func deferred(inner pane, build func(inside grid.Area) pane) pane {
	outer := panel{}.around(inner)
	outer.draw = func(a grid.Area) { build(a.Inset(frameW/2, frameH/2)).draw(a) }
	return outer
}

func (p panel) drawFrame(a grid.Area) {
	lines := lipgloss.RoundedBorder()
	fill := func(x, y, w, h int, line string) { a.Sub(x, y, w, h).Fill([]rune(line)[0], border) }
	fill(0, 0, a.W, 1, lines.Top)
	fill(0, a.H-1, a.W, 1, lines.Bottom)
	fill(0, 0, 1, a.H, lines.Left)
	fill(a.W-1, 0, 1, a.H, lines.Right)
	fill(0, 0, 1, 1, lines.TopLeft)
	fill(a.W-1, 0, 1, 1, lines.TopRight)
	fill(0, a.H-1, 1, 1, lines.BottomLeft)
	fill(a.W-1, a.H-1, 1, 1, lines.BottomRight)

	edge, title := a.Inset(1, 0), accent.Strong().Say(p.title)
	edge.Write(0, 0, edge.Fit(padded(grid.Join(" ", title, p.detail)), padded(title)))
	for n := len(p.legend); n > 0; n-- {
		if legend := padded(grid.Join("  ", p.legend[:n]...)); edge.Width(legend) <= edge.W || n == 1 {
			edge.WriteRight(a.H-1, legend)
			break
		}
	}
}

func padded(line grid.Line) grid.Line { return grid.Join("", plain.Say(" "), line, plain.Say(" ")) }

// meaning is one entry of a legend.
func meaning(style grid.Style, symbol, text string) grid.Line {
	return grid.Join(" ", style.Say(symbol), dim.Say(text))
}

// The least room in which a plot can be read.
const plotW, plotH = 18, 3

// plotted is the pane of a plot.
func plotted(draw func(grid.Area)) pane {
	return pane{w: atLeast(plotW), h: extent{least: plotH, wanted: plotH + 2, growth: 1}, draw: draw}
}

// awaiting stands where a plot has nothing to show, and says why.
func awaiting(text string) pane {
	return plotted(func(a grid.Area) {
		lines := a.Wrap(text, a.H)
		for i, line := range lines {
			a.WriteCenter((a.H-len(lines))/2+i, dim.Say(line))
		}
	})
}

// paragraph is text that wraps, in a pane that wants the given number of rows.
func paragraph(style grid.Style, text string, rows int) pane {
	return pane{w: atLeast(plotW), h: extent{least: 1, wanted: rows}, draw: func(a grid.Area) {
		for y, line := range a.Wrap(text, a.H) {
			a.Write(0, y, style.Say(line))
		}
	}}
}

// fact is a labelled value.
type fact struct {
	label string
	value grid.Line
	note  string // follows the value where there is room
}

// facts lists values in at least the given width. The first essential of them
// must have room; the others show where they can.
func facts(width, essential int, list ...fact) pane {
	return pane{w: atLeast(width), h: extent{least: min(essential, len(list)), wanted: len(list)}, draw: func(a grid.Area) {
		shown, indent := list[:min(len(list), a.H)], 0
		for _, f := range shown {
			indent = max(indent, a.Width(dim.Say(f.label))+2)
		}
		for y, f := range shown {
			a.Write(0, y, dim.Say(f.label))
			rest := a.Row(y)
			if f.label != "" { // a long value is better out of line than cut
				rest = rest.From(max(a.Width(dim.Say(f.label))+1, min(indent, a.W-a.Width(f.value))), 0)
			}
			rest.Write(0, 0, rest.Fit(grid.Join(" ", f.value, dim.Say(f.note)), f.value))
		}
	}}
}

// item is a piece of a line that may be left out.
type item struct {
	line grid.Line
	rank int // the lowest ranks stay
}

// shed returns the items with as many left out as it takes to fit across a.
func shed(a grid.Area, gap string, items ...item) []grid.Line {
	lines := make([]grid.Line, len(items))
	for _, i := range byRank(items, func(it item) int { return it.rank }) {
		lines[i] = items[i].line
		if a.Width(grid.Join(gap, lines...)) > a.W {
			lines[i] = nil
		}
	}
	return lines
}
