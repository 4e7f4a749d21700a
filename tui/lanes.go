package tui

import (
	"fmt"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/themes"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

func laneLetter(lane int) string { return "AB"[lane : lane+1] }

func laneStyle(lane int) grid.Style { return grid.Ink(themes.LaneA + themes.Role(lane)) }

// laneName marks the lane that keeps the time.
func (v view) laneName(lane int) string {
	return either(lane == v.Radio.ActiveLane, "▸", "") + laneLetter(lane)
}

func (v view) lanesPage(a grid.Area) pane {
	figures := row(v.settingsPanel().ranked(1), v.countsPanel(), v.rejectsPanel().wide(3).ranked(2))
	if v.roomy {
		return column(
			panel{title: "Verdict"}.around(v.verdict(a.Inset(frameW/2, 0))),
			row(v.shapePanel(0), v.shapePanel(1)),
			row(v.responsePanel(0), v.responsePanel(1)),
			figures.tall(0),
		)
	}
	return column(
		v.verdict(a).ranked(1),
		row(v.shapePanel(0), v.shapePanel(1), v.responsePanel(1-v.Radio.ActiveLane, v.Radio.ActiveLane).wide(3).ranked(1)).ranked(2),
		figures,
	)
}

func (v view) verdict(a grid.Area) pane {
	const mostRows = 3
	verdict := v.Radio.Verdict
	style, text := plain, verdict.Explanation
	if verdict.Winner >= 0 && verdict.Winner < radio.Lanes && verdict.Seconds > 0 {
		style = laneStyle(verdict.Winner).Strong()
	}
	if text == "" {
		style, text = dim, "No verdict yet: the lanes are compared once the second is known."
	}
	return message(a, mostRows, accent.Say("▸"), style, text)
}

func (v view) shapePanel(lane int) pane {
	frame := panel{title: "Tick in " + laneLetter(lane), detail: either(lane == v.Radio.ActiveLane, laneStyle(lane).Say("▸ active"), nil)}
	return frame.around(v.tickShape(lane, laneStyle(lane)))
}

// responsePanel plots the filters of the given lanes, with the time code's and
// the tick's frequencies ruled.
func (v view) responsePanel(lanes ...int) pane {
	const floorDB, topKHz = -100, 2
	frame := panel{title: "Filters", detail: dim.Say("dB")}
	plot := chart.Plot{
		X: chart.Axis{Max: topKHz, Unit: "kHz"}, Y: chart.Axis{Min: floorDB},
		Rules: []chart.Rule{{X: wwv.CodeHz / 1e3, Style: border}, {X: v.Radio.Reference.TickHz() / 1e3, Style: border}},
	}
	for _, lane := range lanes {
		points := evenlySpaced(v.Radio.Lanes[lane].ResponseDB, 0, radio.ResponseStepHz/1e3)
		if len(lanes) > 1 {
			points, frame.detail = withoutNotches(points), dim.Say("dB, over the peaks")
		}
		plot.Series = append(plot.Series, chart.Series{Points: points, Kind: chart.Curve, Style: laneStyle(lane)})
	}
	for _, lane := range slices.Sorted(slices.Values(lanes)) {
		response := v.Radio.Lanes[lane].ResponseDB
		if at := wwv.CodeHz / radio.ResponseStepHz; at < len(response) {
			frame.legend = append(frame.legend, grid.Join(" ", laneStyle(lane).Say(laneLetter(lane)), number(plain, either(v.roomy, "%.0f dB", "%.0f"), measure.Of(response[at]))))
		}
	}
	if len(frame.legend) > 0 {
		frame.legend = []grid.Line{grid.Join(" ", append(frame.legend, dim.Say("at 100 Hz"))...)}
	}
	return frame.around(plotted(plot.Draw))
}

// withoutNotches leaves out the matched filter's nulls, which would fill a small plot.
func withoutNotches(response []chart.Point) []chart.Point {
	const lobe = 200 / radio.ResponseStepHz // points from one null to the next, for a 5 ms tick
	var kept []chart.Point
	for i, p := range response {
		higher := func(other chart.Point) bool { return other.Y.OK && other.Y.V > p.Y.V }
		before, after := response[max(0, i-lobe):i], response[i:min(len(response), i+lobe)]
		notch := slices.ContainsFunc(before, higher) && (slices.ContainsFunc(after, higher) || len(after) < lobe/2)
		if p.Y.OK && !notch {
			kept = append(kept, p)
		}
	}
	return kept
}

// laneTable has a column for each lane.
func (v view) laneTable(names field, cells func(radio.LaneStatus) []grid.Line) table {
	t := table{names}
	for i, lane := range v.Radio.Lanes {
		t = append(t, field{head: laneStyle(i).Strong().Say(v.laneName(i)), cells: cells(lane)})
	}
	return t
}

func (v view) settingsPanel() pane {
	verdict := v.Radio.Verdict
	t := v.laneTable(labels("order", "band", "window", "gate"), func(lane radio.LaneStatus) []grid.Line {
		c := lane.Config
		return []grid.Line{
			either(c.HighPassOrder == 0, plain.Say("off"), count(c.HighPassOrder)),
			plain.Say(either(v.roomy, c.BandPass.String(), [...]string{"off", "wide", "narrow"}[c.BandPass])),
			plain.Say(either(c.Window == radio.BlackmanHarris && !v.roomy, "b-h", c.Window.String())),
			plain.Say(either(c.Gate, "on", "off")),
		}
	})
	return column(
		panel{title: "Settings"}.around(t.pane(either(v.roomy, 40, 22), 4)),
		panel{title: "Chance", detail: dim.Say(fmt.Sprintf("over %d s", verdict.Seconds))}.around(facts(20, 2,
			fact{"ticks", chance(verdict.TickChance), ""},
			fact{"497 ms", chance(verdict.Chance497), either(verdict.Cure, "cured", "")},
		)).ranked(1).tall(1),
	).needing(1 + frameH)
}

func chance(p measure.Value) grid.Line {
	const least = 0.001
	if known(p) && p.V < least {
		return strong.Say(fmt.Sprint("p < ", least))
	}
	return number(plain, "p = %.3f", p)
}

func (v view) countsPanel() pane {
	names := labels("ticks", "missed", "497 ms", "SNR dB", "RMS µs", "short", "long", "outside")
	t := v.laneTable(names, func(lane radio.LaneStatus) []grid.Line {
		return []grid.Line{
			count(lane.Ticks), count(lane.Misses), count(lane.Rejects497),
			number(plain, "%.1f", lane.SNRDB), number(plain, "%.1f", lane.JitterUs),
			count(lane.Rejects[radio.TooShort]), count(lane.Rejects[radio.TooLong]), count(lane.Rejects[radio.OutsideGate]),
		}
	})
	return panel{title: "Counts"}.around(t.pane(21, 2))
}

// rejectsPanel is the histogram of the lengths of refused pulses, lane beside lane.
func (v view) rejectsPanel() pane {
	const labelW, bin497 = 8, 6
	lanes := &v.Radio.Lanes
	most := max(1, slices.Max(lanes[0].RejectsByLen[:]), slices.Max(lanes[1].RejectsByLen[:]))
	countW := len(fmt.Sprint(most)) + 1
	frame := panel{title: "Rejects", detail: dim.Say("by length, ms"), legend: []grid.Line{
		meaning(laneStyle(0), "A", "left"), meaning(laneStyle(1), "B", "right"),
	}}
	return frame.around(pane{w: atLeast(25), h: extent{least: 1, wanted: radio.RejectBins}, draw: func(a grid.Area) {
		laneW := (a.W - labelW) / radio.Lanes
		for y, bin := range fullestBins(lanes, a.H) {
			a.Sub(0, y, labelW-1, 1).WriteRight(0, either(bin == bin497, warning, dim).Say(binName(bin)))
			for i := range lanes {
				n, cell := lanes[i].RejectsByLen[bin], a.Sub(labelW+i*laneW, y, laneW, 1)
				cell.Sub(0, 0, countW, 1).WriteRight(0, either(n == 0, dim, plain).Say(fmt.Sprint(n)))
				chart.Bar(cell.From(countW+1, 0), float64(n)/float64(most), laneStyle(i))
			}
		}
	}})
}

// fullestBins returns at most n bins, in order of length.
func fullestBins(lanes *[radio.Lanes]radio.LaneStatus, n int) []int {
	totals := lanes[0].RejectsByLen
	for bin := range totals {
		totals[bin] += lanes[1].RejectsByLen[bin]
	}
	bins := byRank(totals[:], func(total int) int { return -total })[:min(n, len(totals))]
	slices.Sort(bins)
	return bins
}

func binName(bin int) string {
	edges := radio.RejectBinEdgesMs()
	switch bin {
	case 0:
		return fmt.Sprintf("<%d", int(edges[0]))
	case len(edges):
		return fmt.Sprintf(">%d", int(edges[bin-1]))
	}
	return fmt.Sprintf("%d-%d", int(edges[bin-1]), int(edges[bin]))
}
