package tui

import (
	"fmt"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

func (v view) signalPage() pane {
	swept := v.Sweep.Running || len(v.Sweep.Points) > 0
	sweepFirst := swept && (v.Sweep.Running || v.result == sweepResult)
	scanned := v.Scan.Running || len(v.Scan.Bands) > 0
	scanFirst := scanned && (v.Scan.Running || v.result == scanResult)
	if v.roomy {
		results := row(v.scanPanel().ranked(either(scanFirst, 0, 2)).when(scanned), v.sweepPanel().ranked(1).when(swept))
		return row(
			column(v.spectrumPanel().tall(2), v.waterfallPanel().tall(3), results.tall(either(swept, 2, 0))).wide(4),
			column(v.levelPanel(), v.carrierPanel(), v.stationsPanel(), v.receiverPanel().ranked(1), v.tickSNRPanel().ranked(2)),
		)
	}
	plots := column(
		v.spectrumPanel().ranked(1),
		either(scanFirst, v.scanPanel(), either(sweepFirst, v.sweepPanel().tall(2), v.waterfallPanel().ranked(2))),
		panel{title: "Gain"}.around(paragraph(warning, sentence(v.Controls.GainNote), 3)).ranked(1).when(v.Controls.GainNote != ""),
	)
	figures := column(v.levelPanel(), v.carrierPanel().ranked(1), v.stationsPanel().ranked(2).tall(1))
	return row(plots.ranked(either(sweepFirst || scanFirst, 0, 2)), figures.wide(0).ranked(1))
}

const figuresW = 29

func (v view) levelPanel() pane {
	f := &v.Front
	clipping := known(f.Clipped) && f.Clipped.V > 0
	return panel{title: "Level", detail: dim.Say("of raw samples")}.around(column(
		pane{h: exactly(1), draw: v.drawLevelMeter},
		facts(figuresW, 3,
			fact{"peak", number(strong, "%.1f dBFS", f.PeakDBFS), ""},
			fact{"held", number(plain, "%.1f dBFS", f.PeakHoldDBFS), either(known(f.PeakHoldDBFS), "in 10 s", "")},
			fact{"clipped", smallShare(either(clipping, bad.Strong(), plain), f.Clipped), either(clipping, "of samples", "")},
			fact{"RMS", number(plain, "%.1f dBFS", f.LevelDBFS), ""},
		),
	).needing(4))
}

// drawLevelMeter draws the peak as a bar up to full scale, and its hold as a mark.
func (v view) drawLevelMeter(a grid.Area) {
	const rangeDB, hotDBFS = 60, -3
	f := &v.Front
	filled := func(dbfs measure.Value) float64 { return either(known(dbfs), min(max(1+dbfs.V/rangeDB, 0), 1), 0) }
	style := either(known(f.PeakHoldDBFS) && f.PeakHoldDBFS.V > hotDBFS, warning, good)
	a.Write(0, 0, dim.Say(fmt.Sprint(-rangeDB)))
	a.WriteRight(0, dim.Say("0"))
	track := a.Sub(4, 0, a.W-6, 1)
	track.Write(0, 0, chart.Gauge(track.W, filled(f.PeakDBFS), style))
	if known(f.PeakHoldDBFS) {
		track.Put(min(track.W-1, int(filled(f.PeakHoldDBFS)*float64(track.W))), 0, '◆', style)
	}
}

func (v view) carrierPanel() pane {
	f, r := &v.Front, &v.Radio
	frame := panel{title: "Carrier", detail: either(f.CarrierFound, good.Say("✓ found"), warning.Say("not found"))}
	if !f.IQ {
		frame.detail = dim.Say("none in audio")
	}
	return frame.around(facts(figuresW, 3,
		fact{"offset", number(strong, "%+.2f Hz", f.CarrierOffsetHz), ""},
		fact{"C/N0", number(plain, "%.1f dB-Hz", f.CarrierDBHz), ""},
		fact{"fading", number(plain, "%.0f dB", either(known(f.FadeDepthDB), f.FadeDepthDB, r.FadeDepthDB)), ""},
		fact{"blanked", smallShare(plain, r.Blanked), either(known(r.Blanked), "as static", "")},
	))
}

func (v view) stationsPanel() pane {
	t := table{
		{left: true}, {head: dim.Say("SNR")}, {head: dim.Say("delay"), rank: 1}, {head: dim.Say("ticks"), rank: 2},
	}
	for i, s := range v.Radio.Stations {
		station := wwv.Station(i)
		reference := s.Heard && station == v.Radio.Reference
		t.add(
			either(s.Heard, strong, dim).Say(either(reference, "▸", " ")+station.String()),
			either(s.Heard, number(plain, "%.0f dB", s.SNRDB), missing()),
			either(s.Heard && !reference, number(plain, "%+.1f ms", s.DelayMs), missing()),
			count(s.Ticks),
		)
	}
	return panel{title: "Stations"}.around(t.pane(figuresW, wwv.Stations))
}

func (v view) receiverPanel() pane {
	source := v.Source
	list := []fact{{"source", plain.Say(source.Name), ""}}
	if source.Detail != "" {
		list = append(list, fact{"kind", plain.Say(source.Detail), ""})
	}
	if len(v.Controls.GainsDB) > 0 {
		list = append(list, fact{"gain", v.gainSetting(), ""})
	}
	if v.Controls.DigitalAGC {
		list = append(list, fact{"digital AGC", plain.Say(either(v.Tuning.DigitalAGC, "on", "off")), ""})
	}
	list = append(list,
		fact{"gaps", count(v.Radio.Gaps), ""},
		fact{"reconnects", count(source.Restarts), ""},
		fact{"dropped", number(plain, "%.1f s", measure.Of(source.DroppedS)), ""},
	)
	if v.Record.Name != "" {
		list = append(list, fact{"recording", plain.Say(v.Record.Name), ""})
	}
	note := paragraph(warning, sentence(v.Controls.GainNote), 3).when(v.Controls.GainNote != "")
	return panel{title: "Receiver"}.around(column(facts(figuresW, 2, list...), note))
}
