package tui

import (
	"strconv"

	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// The minute is drawn in two halves, each with a row of seconds, of symbols, of
// confidence and of fields.
const halfMinute, rowsPerHalf = minuteSeconds / 2, 4

func (v view) symbolsPanel(page grid.Area) pane {
	const labelW = 11
	frame := panel{title: "Symbols", detail: dim.Say("of this minute"), legend: []grid.Line{
		meaning(accent, "▼", "now"), meaning(accent, "P", "position"), meaning(dim, "?", "unread"),
	}}
	if !v.Radio.Code.Aligned {
		frame.detail = warning.Say("as they came; the minute is not known")
	}
	labelled := page.W-frameW >= labelW+2*halfMinute
	return frame.around(pane{w: atLeast(halfMinute), h: atLeast(2 * rowsPerHalf), draw: func(a grid.Area) {
		for half := range 2 {
			part := a.Sub(0, half*(a.H/2), a.W, a.H/2)
			if labelled {
				v.labelHalf(part)
				part = part.From(labelW, 0)
			}
			v.drawHalf(part, half*halfMinute)
		}
	}})
}

func (v view) labelHalf(a grid.Area) {
	a.Write(0, 1, dim.Say("symbol"))
	a.Write(0, a.H-2, dim.Say("confidence"))
	if v.Radio.Code.Aligned {
		a.Write(0, 0, dim.Say("second"))
		a.Write(0, a.H-1, dim.Say("field"))
	}
}

func (v view) drawHalf(a grid.Area, first int) {
	const rulerEvery, widestBar = 5, 3
	code := &v.Radio.Code
	stride := max(1, a.W/halfMinute)
	barW := min(max(1, stride-1), widestBar)
	for i := range halfMinute {
		second, x := first+i, i*stride+max(0, stride-2)/2
		cell := code.Cells[second]
		char, style := symbolGlyph(cell)
		a.Put(x, 1, char, style)
		if cell.Heard {
			drawConfidence(a.Sub(x-(barW-1)/2, 2, barW, a.H-3), cell)
		}
		hidesNow := stride == 1 && second+1 == code.Latest
		switch {
		case second == code.Latest:
			a.Put(x, 0, '▼', accent)
		case code.Aligned && second%rulerEvery == 0 && !hidesNow:
			a.Write(x, 0, dim.Say(strconv.Itoa(second)))
		}
	}
	if code.Aligned {
		drawFields(a.Row(a.H-1), first, stride)
	}
}

// drawConfidence fills a for a sure symbol, and clearly less of it for any doubt.
func drawConfidence(a grid.Area, cell timecode.Cell) {
	const tallestDoubt = 5.0 / 8
	height, style := 1.0, good
	if !(cell.Confidence >= sure) {
		height, style = tallestDoubt*cell.Confidence, warning
	}
	chart.Column(a, height, either(cell.Stale, border, style))
}

// drawFields underlines the seconds of each field and names it, as fully as fits.
func drawFields(a grid.Area, first, stride int) {
	short := [wwv.Fields]string{
		wwv.DSTAtStart: "DST", wwv.DSTAtEnd: "DST", wwv.LeapWarning: "leap", wwv.DUT1Sign: "±", wwv.DUT1Size: "DUT1",
		wwv.YearUnits: "year", wwv.MinuteUnits: "min", wwv.HourUnits: "hour", wwv.DayUnits: "day",
		wwv.YearTens: "10 yr", wwv.MinuteTens: "10min", wwv.HourTens: "10h", wwv.DayTens: "10 day", wwv.DayHundreds: "100",
	}
	for field := range wwv.Field(wwv.Fields) {
		second, bits := field.Seconds()
		if second < first || second >= first+halfMinute {
			continue
		}
		room := a.Sub((second-first)*stride, 0, max(bits, bits*stride-1), 1)
		room.Fill('─', border)
		name := room.Fit(dim.Say(field.String()), dim.Say(short[field]), dim.Say(initial(field, short[field])))
		room.WriteCenter(0, name)
	}
}

// initial is a field's name in one character.
func initial(field wwv.Field, name string) string {
	if field == wwv.DUT1Sign {
		return "s"
	}
	return either(name[0] == '1', "─", name[:1])
}
