package tui

import (
	"fmt"
	"math"
	"slices"
	"time"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/tui/internal/grid"
)

func (v view) eventsPanel() pane { return panel{title: "Events"}.around(v.eventLog()) }

// eventLog shows the latest events, the newest at the bottom. Beside a radio,
// NTP's are left out: they would bury the ticks.
func (v view) eventLog() pane {
	return pane{w: atLeast(46), h: extent{least: 1, wanted: 3, growth: 1}, draw: func(a grid.Area) {
		var lines []grid.Line
		for _, event := range slices.Backward(v.Events) {
			if len(lines) < a.H && event.IsNTP != v.HasRadio {
				lines = append(lines, grid.Join(gap, dim.Say(v.stamp(event)), describe(event)))
			}
		}
		slices.Reverse(lines)
		for y, line := range lines {
			a.Write(0, y, line)
		}
	}}
}

// stamp returns an event's UTC where the time is decoded and no gap lies
// between, and otherwise its time from the start.
func (v view) stamp(event engine.Event) string {
	const earlyS = 0.05 // a tick that is a little early still belongs to its second
	r := &v.Radio
	agoS := r.TS - event.TS
	beforeGap := r.LastGapS.OK && event.TS <= r.LastGapS.V
	if event.IsNTP || !r.Clock.Known || beforeGap || !(math.Abs(agoS) < math.MaxInt32) {
		return fmt.Sprintf("%8s", "+"+stopwatch(max(0, event.TS)))
	}
	at := r.Clock.UTC.UTC().Add(time.Duration((earlyS - agoS) * float64(time.Second)))
	crossesLeap := r.Clock.LeapSecond || at.Month() != r.Clock.UTC.UTC().Month()
	if crossesLeap { // or may do: the log cannot tell how long that last minute was
		return fmt.Sprintf("%8s", "+"+stopwatch(event.TS))
	}
	return at.Format(time.TimeOnly)
}

func describe(event engine.Event) grid.Line {
	if event.IsNTP {
		n := event.NTP
		return grid.Join(gap, trace.Say("NTP"), bounded(measure.Of(n.OffsetS), measure.Of(n.ErrorS), n.Holdover), dim.Say(n.SystemPeer))
	}
	e := event.Radio
	switch e.Kind {
	case radio.Tick:
		return grid.Join(gap, good.Say(fmt.Sprintf("TICK #%-3d", e.Number)), dim.Say(fmt.Sprintf("%-4s", e.Station)),
			number(plain, "%3.0f dB", measure.Of(e.SNRDB)), number(plain, "%+4.0f µs", e.ErrorUs))
	case radio.Marker:
		return grid.Join(gap, accent.Strong().Say(either(e.Hour, "HOUR MARKER", "MARKER")), dim.Say(e.Station.String()))
	case radio.Reject:
		return grid.Join("", warning.Say("REJECTED: dur="), number(warning, "%.0fms", measure.Of(e.DurMs)), dim.Say(", "+e.Reject.String()))
	case radio.Gate:
		return grid.Join(" ", accent.Say("GATE"), number(plain, "±%.0f ms", measure.Of(e.HalfWidthMs)), dim.Say("from "+e.Reason))
	case radio.NewState:
		return stateStyle(e.State).Say(e.State.String())
	case radio.Time:
		return grid.Join(" ", accent.Strong().Say("TIME"), plain.Say(e.UTC.UTC().Round(time.Second).Format(time.DateTime)), dim.Say("confirmed"))
	case radio.TimeLost:
		return grid.Join(" ", bad.Strong().Say("TIME LOST:"), plain.Say(e.Reason))
	}
	return grid.Join(" ", bad.Strong().Say("GAP:"), plain.Say(e.Reason))
}
