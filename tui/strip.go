package tui

import (
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
	"tickscope/tui/internal/grid"
)

const (
	minuteSeconds = 60
	sure          = 0.99 // a symbol or a digit below this confidence is marked as doubtful
)

func (v view) stripPanel() pane {
	frame := panel{title: "Second by second", legend: []grid.Line{
		meaning(good, "|", "tick"), meaning(warning, "+", "with a reject"), meaning(bad, "x", "reject"), meaning(bad, "·", "missed"),
		meaning(accent.Strong(), "M", "marker"), meaning(dim, "_", "none due"), meaning(dim, "?", "unknown"),
	}}
	return frame.around(v.strip())
}

// strip shows each of the last seconds, the newest at the right: what its tick
// did, and below that its symbol of the time code.
func (v view) strip() pane {
	const labelW, totalsW = 5, 11
	r := &v.Radio
	return pane{w: atLeast(labelW + totalsW), h: exactly(2), draw: func(a grid.Area) {
		a.Write(0, 0, dim.Say("tick"))
		a.Write(0, 1, dim.Say("code"))
		a.WriteRight(0, grid.Join(" ", percent(strong, r.TickRate), dim.Say("found")))
		a.WriteRight(1, grid.Join(" ", number(strong, "%.0f dB", v.tickSNR()), dim.Say("SNR")))
		v.drawStrip(a.Sub(labelW, 0, a.W-labelW-totalsW, 2))
	}}
}

// tickSNR is the station's present figure. A lane's is an average since the last
// reset, of only the ticks that it found.
func (v view) tickSNR() measure.Value {
	station := v.Radio.Stations[v.Radio.Reference]
	return either(station.Heard, station.SNRDB, measure.Value{})
}

func (v view) drawStrip(a grid.Area) {
	seconds := v.Radio.Seconds
	stride := max(1, (a.W+minuteSeconds/2)/minuteSeconds)
	for back := range min(len(seconds), a.W/stride) {
		x := a.W - 1 - back*stride
		char, style := tickGlyph(seconds[len(seconds)-1-back])
		a.Put(x, 0, char, style)
		if cell, ok := v.codeCell(back); ok {
			char, style := symbolGlyph(cell)
			a.Put(x, 1, char, style)
		}
	}
}

// codeCell returns the symbol of the second that lies back from the newest. A
// symbol is read later than its tick, so the newest may have none yet.
func (v view) codeCell(back int) (timecode.Cell, bool) {
	code := &v.Radio.Code
	if second := v.Radio.SecondOfMin; code.Aligned && known(second) {
		back -= wrap(int(second.V)-code.Latest+minuteSeconds/2, minuteSeconds) - minuteSeconds/2
	}
	cell := code.Cells[wrap(code.Latest-back, minuteSeconds)]
	cell.Stale = false // on a strip, last minute's symbol is in its right place
	return cell, back >= 0 && back < minuteSeconds
}

func tickGlyph(s radio.Second) (rune, grid.Style) {
	switch {
	case s.Outcome == radio.MarkSeen:
		return 'M', accent.Strong()
	case s.Rejected && s.Outcome == radio.TickSeen:
		return '+', warning
	case s.Rejected:
		return 'x', bad
	case s.Outcome == radio.TickSeen:
		return '|', good
	case s.Outcome == radio.Missed:
		return '·', bad
	case s.Outcome == radio.NoneDue:
		return '_', dim
	}
	return '?', dim
}

func symbolGlyph(cell timecode.Cell) (rune, grid.Style) {
	char := rune(cell.Symbol.String()[0])
	switch {
	case !cell.Heard:
		return '?', dim
	case cell.Stale:
		return char, dim
	case cell.Symbol == wwv.Position:
		return char, accent
	}
	return char, either(cell.Symbol == wwv.One, strong, plain)
}
