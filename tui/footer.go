package tui

import (
	"cmp"
	"slices"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// messages is the advice, and below it the standing hint where there is height.
func (v view) messages(screen grid.Area) pane {
	const rowsPerLine = 7 // of the screen, for each row that the advice may take
	limit := max(1, screen.H/rowsPerLine) + either(screen.H >= 10 && screen.H < 14, 1, 0)
	symbol, style, text := v.advice()
	advice := message(screen, limit, style.Strong().Say(symbol), either(style == good, plain, style), text)
	switch {
	case v.Source.Link != "":
	case v.Sweep.Running:
		advice = progress("Sweeping the gain", v.Sweep.Progress, "s cancels and restores it")
	case v.Scan.Running:
		advice = progress("Scanning the bands", v.Scan.Progress, "S cancels and goes back")
	}
	hint := message(screen, 2, dim.Say("·"), dim, v.Hint).when(screen.H >= 16)
	both := column(advice, hint)
	both.h.least = both.h.wanted
	return both
}

// advice returns the engine's sentence, unless the source has stopped, which
// the engine cannot know.
func (v view) advice() (symbol string, style grid.Style, text string) {
	switch {
	case v.Source.Link != "":
		return "!", bad, "No samples: " + v.Source.Link
	case v.Advice.Cause == engine.Healthy:
		return "✓", good, v.Advice.Text
	case v.Advice.Cause == engine.Listening:
		return "·", plain, v.Advice.Text
	}
	return "!", warning, v.Advice.Text
}

// message wraps text after a symbol, in at most limit rows.
func message(screen grid.Area, limit int, symbol grid.Line, style grid.Style, text string) pane {
	const indent = 3
	lines := screen.From(indent, 0).Wrap(text, limit)
	return pane{h: exactly(len(lines)), draw: func(a grid.Area) {
		a.Write(1, 0, symbol)
		for y, line := range lines {
			a.Write(indent, y, style.Say(line))
		}
	}}.when(len(lines) > 0)
}

func progress(task string, done float64, wayOut string) pane {
	return oneRow(func(a grid.Area) {
		a.Write(0, 0, grid.Join(" ", shed(a, " ",
			item{accent.Strong().Say(task), 0},
			item{chart.Gauge(a.W/4, done, accent), 2},
			item{percent(plain, measure.Of(done)), 1},
			item{dim.Say(" " + wayOut), 3},
		)...))
	})
}

// reminder is the keys that matter here, or the answer to the last one.
func (v view) reminder(screen grid.Area) pane {
	const mostRows = 2
	if notice := cmp.Or(v.remark, either(v.frozen, "", v.Notice)); notice != "" {
		return message(screen, mostRows, accent.Strong().Say("▸"), accent.Strong(), notice)
	}
	return oneRow(v.drawKeys)
}

func (v view) drawKeys(a grid.Area) {
	var items []item
	for _, b := range keyMap() {
		if b.brief != "" && (b.pages == nil || slices.Contains(b.pages, v.page)) && (b.needs == nil || b.needs(v)) {
			items = append(items, item{meaning(accent, b.label, b.brief), b.rank})
		}
	}
	a.Write(0, 0, grid.Join(gap, shed(a, gap, items...)...))
}
