package tui

import (
	"fmt"

	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/stability"
	"tickscope/tui/internal/grid"
)

func (v view) overviewPage(a grid.Area) pane {
	switch {
	case !v.HasRadio:
		return v.ntpOverview()
	case v.roomy:
		return v.roomyOverview()
	case a.H < framedRows:
		return v.tinyOverview()
	}
	return column(
		row(v.gatePanel(), v.tickErrorPanel()).ranked(2).tall(2),
		v.stripPanel().ranked(1),
		row(v.clockPanel(), v.lanesSummary().ranked(2), v.hostPanel().ranked(1)).brief(),
		v.eventLog().inset().ranked(3),
	)
}

// tinyOverview does without frames, which would take a third of its rows.
func (v view) tinyOverview() pane {
	clock := v.clockFacts()
	return column(
		v.strip(),
		facts(0, 1, v.gateFact(), clock[0], v.hostFact(), clock[2], clock[1]).ranked(1).tall(1),
	).inset()
}

func (v view) roomyOverview() pane {
	return column(
		row(v.timePanel(), v.clockPanel(), v.lanesSummary(), v.hostPanel()),
		row(v.gatePanel(), v.tickErrorPanel(), v.tickSNRPanel()).tall(3),
		v.stripPanel(),
		row(
			v.eventsPanel(),
			column(
				row(v.spectrumPanel(), v.receiverTracker().driftPanel()).brief().ranked(1),
				v.peersSummary().when(v.hasNTP()),
			).wide(6),
		).tall(2),
	)
}

func (v view) ntpOverview() pane {
	host := v.hostTracker()
	return column(
		row(v.hostPanel(), v.disciplinePanel().ranked(1), host.trackerPanel().ranked(2).when(v.roomy)),
		row(v.filterPanel(), host.driftPanel().ranked(1)).ranked(2).tall(2),
		v.peersSummary().ranked(1),
		v.eventLog().inset().ranked(3),
	)
}

// clockPanel shows the receiver's sample clock, as the ticks measure it.
func (v view) clockPanel() pane {
	return panel{title: "Receiver clock", detail: v.receiverTracker().heldOr(nil)}.around(facts(22, 3, v.clockFacts()...))
}

func (v view) clockFacts() []fact {
	r, s := &v.Radio, &v.Radio.Stability
	crystalBound := ""
	if known(r.ClockPPM) && known(r.ClockErrPPM) {
		crystalBound = plusMinus(r.ClockErrPPM.V)
	}
	return []fact{
		{"crystal", number(strong, "%+.2f ppm", r.ClockPPM), crystalBound},
		jitterFact(s),
		{"mode", grid.Join(gap, mode(s), grid.Join(" ", dim.Say("α"), number(plain, "%.2f", s.Alpha))), ""},
		{"second", either(known(r.EpochErrorS), bound(r.EpochErrorS), missing()), ""},
		{"marker", span(either(r.MarkerLate, warning, plain), r.MarkerAgeS), either(r.MarkerLate, "ago, late", either(known(r.MarkerAgeS), "ago", ""))},
	}
}

func jitterFact(s *stability.Status) fact {
	f := fact{label: "jitter", value: rate(plain, "", s.JitterUsPerS)}
	if known(s.JitterUsPerS) && known(s.BaselineS) {
		f.note = "over " + spanText("", s.BaselineS.V)
	}
	return f
}

// rate writes µs/s to three digits; sign is "+" or "".
func rate(style grid.Style, sign string, usPerS measure.Value) grid.Line {
	if !known(usPerS) {
		return missing()
	}
	return number(style, fmt.Sprintf("%%%s.%df µs/s", sign, min(2, decimalsFor(usPerS.V, 3))), usPerS)
}

func mode(s *stability.Status) grid.Line {
	if !known(s.Alpha) {
		return missing() // no rate has been measured, so there is no servo to have a mode
	}
	return either(s.Mode >= stability.Lock, good, plain).Say(s.Mode.String())
}

func (v view) lanesSummary() pane {
	t := table{labels("ticks", "rejects", "497 ms", "SNR")}
	for i, lane := range v.Radio.Lanes {
		head := v.laneName(i) + either(lane.Config.HighPassOrder == 0, "", fmt.Sprintf(" HP%d", lane.Config.HighPassOrder))
		t = append(t, field{head: laneStyle(i).Say(head), cells: []grid.Line{
			percent(plain, found(lane)), count(rejects(lane)), count(lane.Rejects497), number(plain, "%.0f dB", lane.SNRDB),
		}})
	}
	return panel{title: "Lanes"}.around(t.pane(22, 2))
}

// found returns the fraction of due ticks that a lane found.
func found(lane radio.LaneStatus) measure.Value {
	return measure.Of(float64(lane.Ticks) / float64(lane.Ticks+lane.Misses))
}

func rejects(lane radio.LaneStatus) int {
	total := 0
	for _, n := range lane.Rejects {
		total += n
	}
	return total
}
