package tui

import (
	"fmt"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// scanPanel ranks the frequencies that have been tried, with the others below them.
func (v view) scanPanel() pane {
	const leastW, essentialRows = 36, 2
	frame := panel{title: "Band scan", detail: dim.Say("best first")}
	if known(v.Scan.BestHz) {
		frame.legend = append(frame.legend, meaning(good, "✓", "chosen"))
	}
	if !v.roomy && !v.Scan.Running {
		frame.legend = append(frame.legend, meaning(accent, "Esc", "closes"))
	}
	t := table{
		{head: dim.Say("band")}, {head: dim.Say("dB-Hz"), rank: 1}, {left: true, rank: 3},
		{head: dim.Say("ticks"), left: true, rank: 2},
	}
	for _, b := range v.Scan.Bands {
		chosen := known(v.Scan.BestHz) && v.Scan.BestHz.V == b.StationHz
		t.add(bandName(either(chosen, good.Strong(), plain), either(chosen, "✓", " "), b.StationHz),
			number(plain, "%.1f", b.CarrierDBHz), carrierBar(b.CarrierDBHz), b.findings())
	}
	for _, hz := range wwv.FrequenciesHz() {
		switch {
		case slices.ContainsFunc(v.Scan.Bands, func(b ScanBand) bool { return b.StationHz == hz }):
		case v.Scan.Running && v.Scan.StationHz == hz:
			t.add(bandName(accent, "▸", hz), missing(), nil, accent.Say("listening"))
		default:
			t.add(bandName(dim, " ", hz), missing(), nil, dim.Say(either(v.Scan.Running, "waiting", "not tried")))
		}
	}
	return frame.around(t.pane(leastW, essentialRows))
}

func bandName(style grid.Style, mark string, hz float64) grid.Line {
	return style.Say(fmt.Sprintf("%s %3g MHz", mark, hz/1e6))
}

func carrierBar(dbHz measure.Value) grid.Line {
	const cells, floorDBHz, spanDB = 8, 10, 60
	if !known(dbHz) {
		return nil
	}
	return chart.Gauge(cells, (dbHz.V-floorDBHz)/spanDB, trace)
}

// findings counts each station's ticks, or says why there are none.
func (b ScanBand) findings() grid.Line {
	var heard []grid.Line
	for station, n := range b.Ticks {
		if n > 0 {
			heard = append(heard, plain.Say(fmt.Sprintf("%v %d", wwv.Station(station), n)))
		}
	}
	switch {
	case b.Refusal != "":
		return warning.Say("cannot tune")
	case len(heard) > 0:
		return grid.Join(" ", heard...)
	case known(b.Clipped) && b.Clipped.V > rareClipping:
		return bad.Say("none; it clips")
	}
	return dim.Say(either(known(b.CarrierDBHz), "none", "no signal"))
}
