package tui

import (
	"fmt"
	"strconv"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

func (v view) codePage(a grid.Area) pane {
	if v.roomy {
		return column(
			v.symbolsPanel(a).tall(1),
			row(v.timePanel(), v.digitsPanel().wide(2), v.decoderPanel()),
			row(v.eventsPanel(), v.tickSNRPanel().wide(6)).tall(4),
		)
	}
	symbols := v.symbolsPanel(a)
	return column(symbols.when(a.H >= symbols.h.least), row(v.digitsPanel().ranked(1), v.decoderPanel()).ranked(1))
}

// digitsPanel shows each field's likeliest value, firming up as evidence grows.
func (v view) digitsPanel() pane {
	const labelW, leastDigitW = 7, 11
	rows := []struct {
		label  string
		fields []wwv.Field
	}{
		{"hour", []wwv.Field{wwv.HourTens, wwv.HourUnits}},
		{"minute", []wwv.Field{wwv.MinuteTens, wwv.MinuteUnits}},
		{"day", []wwv.Field{wwv.DayHundreds, wwv.DayTens, wwv.DayUnits}},
		{"year", []wwv.Field{wwv.YearTens, wwv.YearUnits}},
		{"DUT1", []wwv.Field{wwv.DUT1Sign, wwv.DUT1Size}},
		{"DST", []wwv.Field{wwv.DSTAtStart, wwv.DSTAtEnd}},
		{"leap", []wwv.Field{wwv.LeapWarning}},
	}
	frame := panel{title: "Digits", detail: dim.Say("and their confidence")}
	return frame.around(pane{w: atLeast(labelW + 3*leastDigitW), h: extent{least: 4, wanted: len(rows)}, draw: func(a grid.Area) {
		digitW := (a.W - labelW + 1) / 3
		for y, r := range rows {
			a.Write(0, y, dim.Say(r.label))
			for i, field := range r.fields {
				v.drawDigit(a.Sub(labelW+i*digitW, y, digitW-1, 1), field)
			}
		}
	}})
}

func (v view) drawDigit(a grid.Area, field wwv.Field) {
	const textW = 8 // the digit, its doubt and the percentage
	digit := v.Radio.Code.Digits[field]
	if !known(digit.Confidence) {
		a.Write(0, 0, missing())
		return
	}
	text := either(field == wwv.DUT1Sign, either(digit.Value == 1, "+", "-"), strconv.Itoa(digit.Value))
	firm := digit.Confidence.V >= sure
	style := either(firm, good, warning)
	a.Write(0, 0, grid.Join("", either(firm, strong, plain).Say(text), style.Say(either(firm, " ", "?")),
		chart.Gauge(a.W-textW, digit.Confidence.V, style), plain.Say(" "), percent(dim, digit.Confidence)))
}

func (v view) decoderPanel() pane {
	r := &v.Radio
	clock := r.Clock
	date, dst, leap := missing(), missing(), missing()
	if clock.Known {
		date = plain.Say(clock.UTC.UTC().Format("2006-01-02, day 002"))
	}
	if clock.FlagsKnown {
		dst = plain.Say(daylightSaving(clock.Flags))
		leap = either(clock.Flags.LeapWarning, warning.Say("at the month's end"), plain.Say("none announced"))
	}
	return panel{title: "Decoded"}.around(facts(28, 3,
		fact{"time", v.utc(), either(clock.Known && clock.Predicted, "predicted", "")},
		fact{"date", date, ""},
		oddsFact(r.Code.MarginLog10),
		fact{"DUT1", number(plain, "%+.1f s", clock.DUT1S), ""},
		fact{"DST", dst, ""},
		fact{"leap", leap, ""},
		fact{"100 Hz", either(r.CodeAbsent, warning.Say("absent"), number(plain, "%+.0f dB", r.CodeLevelDB)), either(known(r.CodeLevelDB) && !r.CodeAbsent, "against ticks", "")},
		fact{"pulse", number(plain, "%.0f ms", r.CodePulseMs), ""},
	))
}

func daylightSaving(flags wwv.Flags) string {
	if flags.DSTAtStart == flags.DSTAtEnd {
		return either(flags.DSTAtEnd, "in effect", "not in effect")
	}
	return either(flags.DSTAtEnd, "begins today", "ends today")
}

func oddsFact(log10 measure.Value) fact {
	const needed, gaugeW, most = 6, 6, 99
	switch {
	case !known(log10):
		return fact{"odds", missing(), ""}
	case log10.V > most:
		return fact{"odds", good.Say(fmt.Sprintf("over 10^%d to 1", most)), ""}
	case log10.V >= needed:
		return fact{"odds", number(good, "10^%.0f to 1", log10), ""}
	}
	return fact{"odds", grid.Join(" ", number(warning, "10^%.1f", log10), dim.Say(fmt.Sprintf("of 10^%d", needed)), chart.Gauge(gaugeW, log10.V/needed, warning)), ""}
}
