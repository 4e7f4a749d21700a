package tui

import (
	"fmt"
	"path/filepath"
	"strconv"

	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
	"tickscope/tui/internal/grid"
)

const gap = "  "

// drawHeader draws the source at the left, and its state and time at the right.
func (v view) drawHeader(a grid.Area) {
	left := []item{
		{accent.Strong().Say("tickscope"), 8},
		{v.sourceKind(), 0},
		{plain.Say(v.sourceName(a.W / 4)), 7},
		{v.frequency(), 4},
		{v.gain(), 5},
	}
	right := []item{{v.ntpState(), 1}, {either(v.NTP.Known, v.ntpOffset(), nil), 2}}
	if v.HasRadio {
		heard := v.Radio.State != radio.Acquiring
		coasting := v.Radio.Clock.Known && v.Radio.Clock.Predicted
		right = []item{
			{either(heard, strong.Say(v.Radio.Reference.String()), nil), 6},
			{v.syncState(), 1},
			{v.utc(), 2},
			{either(coasting, predicted.Say("predicted"), nil), 3},
		}
	}
	spacing := either(a.W < 60, " ", gap)
	lines := shed(a, spacing, append(left, right...)...)
	a.Write(0, 0, grid.Join(spacing, lines[:len(left)]...))
	a.WriteRight(0, grid.Join(spacing, lines[len(left):]...))
}

func (v view) sourceKind() grid.Line {
	if v.Source.Kind == receiver.Simulated {
		return badge(predicted, "SIMULATED")
	}
	return nil
}

// sourceName keeps the end of a long name, where names differ.
func (v view) sourceName(room int) string {
	if !v.HasRadio {
		return "NTP only"
	}
	name := v.Source.Name
	if v.Source.Kind == receiver.Recording {
		name = filepath.Base(name)
	}
	if chars := []rune(name); len(chars) > room+1 {
		return "…" + string(chars[len(chars)-room:])
	}
	return either(name == "-", "stdin", name)
}

func (v view) frequency() grid.Line {
	hz := either(v.Tunable, measure.Of(v.Tuning.StationHz), v.Front.StationHz)
	if !known(hz) || hz.V == 0 {
		return nil
	}
	return number(plain, "%.6g MHz", scaled(hz, 1e-6))
}

func (v view) gain() grid.Line {
	if len(v.Controls.GainsDB) == 0 {
		return nil
	}
	return grid.Join(" ", dim.Say("gain"), v.gainSetting())
}

func (v view) gainSetting() grid.Line {
	return either(v.Tuning.AutoGain, plain.Say("auto"), number(plain, "%.1f dB", measure.Of(v.Tuning.GainDB)))
}

func stateStyle(state radio.State) grid.Style {
	return [...]grid.Style{plain, warning, good, bad}[state].Strong()
}

func (v view) syncState() grid.Line {
	symbol := [...]string{"○ ", "◐ ", "● ", "! "}[v.Radio.State]
	return stateStyle(v.Radio.State).Say(symbol + v.Radio.State.String())
}

// timeOfDay returns the decoded time, with dashes until there is one.
func (v view) timeOfDay() (text string, style grid.Style) {
	clock := v.Radio.Clock
	if !clock.Known {
		return "--:--:--", dim
	}
	return clock.UTC.UTC().Format(either(clock.LeapSecond, "15:04:60", "15:04:05")), either(clock.Predicted, predicted, strong)
}

func (v view) utc() grid.Line {
	text, style := v.timeOfDay()
	return grid.Join(" ", style.Say(either(style == predicted, "~", "")+text), dim.Say("UTC"))
}

func (v view) ntpState() grid.Line {
	switch {
	case !v.NTP.Known:
		return strong.Say("○ NO OFFSET")
	case v.NTP.Estimate.Holdover:
		return predicted.Strong().Say("! HOLDOVER")
	}
	return good.Strong().Say(fmt.Sprintf("● %d of %d servers", v.NTP.Survivors, len(v.NTP.Peers)))
}

// drawTabs draws the pages at the left, and what is going on at the right.
func (v view) drawTabs(a grid.Area) {
	const leastTabsW = 23 // the open page's name and the others' numbers
	flags := grid.Join(gap, shed(a.From(min(leastTabsW, a.W/3), 0), gap, v.flags()...)...)
	a.WriteRight(0, flags)
	var all, numbers []grid.Line
	open := accent.Strong().Say(fmt.Sprintf("[%d %s]", v.page+1, v.page))
	for p := range page(pageCount) {
		key := accent.Say(strconv.Itoa(int(p) + 1))
		all = append(all, either(p == v.page, open, padded(grid.Join(" ", key, dim.Say(p.String())))))
		numbers = append(numbers, either(p == v.page, open, key))
	}
	tabs := a.Sub(0, 0, a.W-a.Width(flags)-1, 1)
	tabs.Write(0, 0, tabs.Fit(grid.Join("", all...), grid.Join(" ", numbers...), open))
}

func (v view) flags() []item {
	var flags []item
	add := func(shown bool, line grid.Line, rank int) {
		if shown {
			flags = append(flags, item{line, rank})
		}
	}
	source := v.Source
	add(source.Restarts > 0, warning.Say(fmt.Sprintf("%d× reconnected", source.Restarts)), 6)
	add(source.DroppedS > 0, grid.Join(" ", shortTime(warning, "", measure.Of(source.DroppedS)), warning.Say("dropped")), 4)
	add(source.Link != "", badge(bad, "NO SAMPLES"), 1)
	add(v.Record.Name != "", bad.Strong().Say("● REC "+stopwatch(v.Record.Seconds)), 2)
	add(v.Record.Name != "", dim.Say(fmt.Sprintf("%.1f MB", float64(v.Record.Bytes)/1e6)), 7)
	add(source.DurationS > 0 && !v.Ended, dim.Say(stopwatch(min(v.Radio.TS, source.DurationS))+" of "+stopwatch(source.DurationS)), 5)
	add(v.Ended, badge(warning, "ENDED"), 3)
	add(v.frozen, badge(accent, "FROZEN"), 0)
	return flags
}
