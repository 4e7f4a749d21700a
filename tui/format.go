package tui

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"tickscope/engine/measure"
	"tickscope/tui/internal/grid"
)

// missing stands for what was not measured.
func missing() grid.Line { return dim.Say("–") }

// known reports whether v holds a number that can be shown.
func known(v measure.Value) bool { return v.OK && measure.Of(v.V).OK }

// scaled returns v times a factor.
func scaled(v measure.Value, factor float64) measure.Value {
	if !v.OK {
		return v
	}
	return measure.Of(v.V * factor)
}

// number writes v by a format that has one verb, or a dash.
func number(style grid.Style, format string, v measure.Value) grid.Line {
	if !known(v) {
		return missing()
	}
	return style.Say(withoutMinusZero(format, v.V))
}

// withoutMinusZero formats v, as 0 where it rounds to that.
func withoutMinusZero(format string, v float64) string {
	if text := fmt.Sprintf(format, v); text != fmt.Sprintf(format, math.Copysign(0, -1)) {
		return text
	}
	return fmt.Sprintf(format, 0.0)
}

func count(n int) grid.Line { return plain.Say(strconv.Itoa(n)) }

// percent rounds down, so that 100% means all.
func percent(style grid.Style, fraction measure.Value) grid.Line {
	const slack = 1e-9 // keeps 0.29 from reading 28%
	fraction.V = math.Floor(100*fraction.V + slack)
	return number(style, "%.0f%%", fraction)
}

// smallShare writes a fraction that matters even when it is tiny.
func smallShare(style grid.Style, fraction measure.Value) grid.Line {
	switch {
	case !known(fraction) || fraction.V == 0 || fraction.V >= 0.1:
		return percent(style, fraction)
	case fraction.V < 0.0001:
		return style.Say("<0.01%")
	}
	return number(style, "%.2f%%", scaled(fraction, 100))
}

// decimalsFor returns the decimals that give v the number of significant digits.
func decimalsFor(v float64, digits int) int {
	const most = 3
	if v == 0 {
		return 0
	}
	carried := math.Abs(v) * (1 + 0.5*math.Pow10(-digits)) // 9.996 will read 10.0
	return min(most, max(0, digits-1-int(math.Floor(math.Log10(carried)))))
}

// shortTime writes seconds to three digits; sign is "+" or "". What is too
// long to read in seconds is written as a span.
func shortTime(style grid.Style, sign string, seconds measure.Value) grid.Line {
	const longestS = 1e4
	if !known(seconds) {
		return missing()
	}
	if math.Abs(seconds.V) >= longestS {
		return style.Say(spanText(sign, seconds.V))
	}
	unit := unitFor(seconds.V)
	value := seconds.V * unit.perS
	decimals := decimalsFor(value, 3)
	if unit.perS == 1e6 {
		decimals = min(decimals, 1)
	}
	return style.Say(withoutMinusZero("%"+sign+"."+strconv.Itoa(decimals)+"f ", value) + unit.name)
}

func offset(style grid.Style, seconds measure.Value) grid.Line { return shortTime(style, "+", seconds) }

func length(seconds measure.Value) grid.Line { return shortTime(plain, "", seconds) }

// bounded writes an offset and its bound, which is never finer than the offset's
// last digit. A prediction is marked as one.
func bounded(offsetS, errorS measure.Value, isPredicted bool) grid.Line {
	const finest, tooLong = 1e-3, 1e3 // in the offset's unit
	if !known(offsetS) {
		return missing()
	}
	style, mark := either(isPredicted, predicted, strong), either(isPredicted, predicted.Say("~"), nil)
	unit := unitFor(max(math.Abs(offsetS.V), errorS.V))
	value, spread := offsetS.V*unit.perS, max(errorS.V*unit.perS, finest)
	if !known(errorS) || max(math.Abs(value), spread) >= tooLong {
		return grid.Join(" ", grid.Join("", mark, offset(style, offsetS)), either(errorS.V >= 1, bound(errorS), nil))
	}
	digits := withoutMinusZero("%+."+strconv.Itoa(decimalsFor(spread, 2))+"f", value)
	return grid.Join(" ", grid.Join("", mark, style.Say(digits)), dim.Say(plusMinus(spread)), style.Say(unit.name))
}

// bound writes ± a time, rounded up to two digits; nothing if it is unknown.
func bound(errorS measure.Value) grid.Line {
	if !known(errorS) {
		return nil
	}
	unit := unitFor(errorS.V)
	return dim.Say(plusMinus(errorS.V*unit.perS) + " " + unit.name)
}

func plusMinus(v float64) string {
	const slack = 1e-9 // keeps 1.2 from reading 1.3
	decimals := decimalsFor(v, 2)
	scale := math.Pow10(decimals)
	if up := measure.Of(math.Ceil(v*scale-slack) / scale); up.OK {
		v = max(up.V, 0)
	}
	return "±" + strconv.FormatFloat(v, 'f', decimals, 64)
}

// span writes a longer time, roughly.
func span(style grid.Style, seconds measure.Value) grid.Line {
	if !known(seconds) {
		return missing()
	}
	return style.Say(spanText("", seconds.V))
}

func spanText(sign string, seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	switch size := math.Abs(seconds); {
	case size < 5*minute:
		return withoutMinusZero("%"+sign+".0f s", seconds)
	case size < 2*hour:
		return fmt.Sprintf("%"+sign+".0f min", seconds/minute)
	case size < 2*day:
		return fmt.Sprintf("%"+sign+".1f h", seconds/hour)
	case size < 2*year:
		return fmt.Sprintf("%"+sign+".1f days", seconds/day)
	}
	return fmt.Sprintf("%"+sign+".1f years", seconds/year)
}

// stopwatch writes elapsed time as m:ss or h:mm:ss.
func stopwatch(seconds float64) string {
	if !(seconds >= 0 && seconds < math.MaxInt32) {
		return "–"
	}
	s := int(seconds)
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// sentence starts text with a capital and ends it with a stop.
func sentence(text string) string {
	if text == "" {
		return ""
	}
	if text[0] >= 'a' && text[0] <= 'z' {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// either returns the first value if the condition holds, and otherwise the second.
func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
