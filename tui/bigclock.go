package tui

import (
	"strings"

	"tickscope/tui/internal/grid"
)

// bigChars is a font of half blocks, three rows high.
const bigChars = "0123456789:-"

func bigFont() [3][]string {
	return [3][]string{
		strings.Split("█▀█,▀█ ,▀▀█,▀▀█,█ █,█▀▀,█▀▀,▀▀█,█▀█,█▀█,▄,   ", ","),
		strings.Split("█ █, █ ,█▀▀,▀▀█,▀▀█,▀▀█,█▀█,  █,█▀█,▀▀█,▄,▀▀▀", ","),
		strings.Split("▀▀▀,▀▀▀,▀▀▀,▀▀▀,  ▀,▀▀▀,▀▀▀,  ▀,▀▀▀,▀▀▀, ,   ", ","),
	}
}

// timePanel shows the decoded time, large enough to read across a room.
func (v view) timePanel() pane {
	const width, height = 29, 4
	clock := v.Radio.Clock
	text, style := v.timeOfDay()
	date := dim.Say("not decoded yet")
	if clock.Known {
		date = plain.Say(clock.UTC.UTC().Format("Monday 2 January 2006"))
	}
	frame := panel{title: "UTC", detail: either(style == predicted, predicted.Say("~ predicted, not heard now"), dim.Say("as received"))}
	return frame.around(pane{w: atLeast(width), h: exactly(height), draw: func(a grid.Area) {
		top := (a.H - height + 1) / 2
		a.WriteCenter(top+height-1, date)
		if a.ASCII() {
			a.WriteCenter(top+1, style.Say(strings.Join(strings.Split(text, ""), " ")))
			return
		}
		for y, font := range bigFont() {
			var pieces []string
			for _, char := range text {
				pieces = append(pieces, font[strings.IndexRune(bigChars, char)])
			}
			a.WriteCenter(top+y, style.Say(strings.Join(pieces, " ")))
		}
	}})
}
