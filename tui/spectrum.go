package tui

import (
	"fmt"
	"math"
	"slices"

	"tickscope/engine/measure"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// spectrumGutter lines the waterfall up under the spectrum.
const spectrumGutter = 5

// spectrumLevels returns the noise floor and the top of the recent spectra.
// Taking several keeps the scale from jumping with each second's tones.
func (v view) spectrumLevels() (floorDB, topDB float64, ok bool) {
	const recentRows, leastSpanDB = 5, 30
	rows := v.Front.Waterfall[max(0, len(v.Front.Waterfall)-recentRows):]
	levels := slices.Concat(append(slices.Clone(rows), v.Front.Spectrum.DB)...)
	levels = slices.DeleteFunc(levels, func(db float32) bool { return !measure.Of(float64(db)).OK })
	if len(levels) == 0 {
		return 0, 0, false
	}
	slices.Sort(levels)
	floorDB = float64(levels[len(levels)/4])
	return floorDB, max(float64(levels[len(levels)-1]), floorDB+leastSpanDB), true
}

func (v view) spectrumPanel() pane {
	const roundDB, underFloorDB = 10, 5
	frame := panel{title: "Spectrum", detail: dim.Say("dBFS, of the audio")}
	if v.Front.IQ {
		frame.detail = dim.Say("dBFS, around the " + either(v.Front.CarrierFound, "carrier", "station"))
	}
	return frame.around(plotted(func(a grid.Area) {
		s := v.Front.Spectrum
		floorDB, topDB, ok := v.spectrumLevels()
		if !ok || len(s.DB) < 2 {
			v.awaitingSpectrum().draw(a)
			return
		}
		points := evenlySpaced(s.DB, s.FirstHz/1e3, s.StepHz/1e3)
		chart.Plot{
			X:      chart.Axis{Min: points[0].X, Max: points[len(points)-1].X, Unit: "kHz"},
			Y:      chart.Axis{Min: roundDB * math.Floor((floorDB-underFloorDB)/roundDB), Max: roundDB * math.Ceil(topDB/roundDB)},
			Series: []chart.Series{{Points: points, Kind: chart.Filled, Style: trace}},
			Gutter: spectrumGutter,
		}.Draw(a)
	}))
}

func (v view) waterfallPanel() pane {
	const widestDB, labelEveryS = 50, 10 // a wider range would leave the sidebands dark
	return panel{title: "Waterfall", detail: dim.Say("newest at the top")}.around(plotted(func(a grid.Area) {
		floorDB, topDB, ok := v.spectrumLevels()
		if !ok || len(v.Front.Waterfall) == 0 {
			v.awaitingSpectrum().draw(a)
			return
		}
		fall := chart.Waterfall{
			Rows: v.Front.Waterfall, Color: v.heat && !a.ASCII(),
			Level: chart.Axis{Min: floorDB, Max: min(topDB, floorDB+widestDB)},
		}
		fall.Draw(a.From(spectrumGutter, 0))
		for agoS := 0; agoS < len(fall.Rows); agoS += labelEveryS {
			label := either(agoS == 0, "now", fmt.Sprintf("-%ds", agoS))
			a.Sub(0, 0, spectrumGutter-1, a.H).WriteRight(agoS/fall.RowsPerCell(), dim.Say(label))
		}
	}))
}

// awaitingSpectrum allows for the seconds in which IQ is held back while its carrier is sought.
func (v view) awaitingSpectrum() pane {
	if !known(v.Front.LevelDBFS) {
		return awaiting("no samples yet")
	}
	return awaiting(either(v.Front.IQ && !v.Front.CarrierFound, "looking for the carrier", "measuring"))
}
