package tui

import (
	"math"
	"testing"

	"tickscope/engine/measure"
	"tickscope/tui/internal/grid"
)

func TestNumbersReadTruly(t *testing.T) {
	var none measure.Value
	for _, c := range []struct {
		line grid.Line
		want string
	}{
		{number(plain, "%.1f dB", none), "–"},
		{number(plain, "%.1f dB", measure.Value{V: math.NaN(), OK: true}), "–"},
		{number(plain, "%.1f dB", of(-0.01)), "0.0 dB"},
		{percent(plain, of(0.9999)), "99%"},
		{percent(plain, of(0.29)), "29%"},
		{smallShare(plain, of(1e-6)), "<0.01%"},
		{offset(plain, of(999.6e-6)), "+1.00 ms"},
		{offset(plain, of(-12.34e-6)), "-12.3 µs"},
		{offset(plain, of(-3*86400)), "-3.0 days"},
		{bounded(of(3.214e-3), of(0.401e-3), false), "+3.21 ±0.41 ms"},
		{bounded(of(12e-6), of(25e-3), false), "+0 ±25 ms"},
		{bounded(of(2.0037), of(12e-6), false), "+2.004 ±0.001 s"},
		{bounded(of(86400.3), of(12e-6), false), "+24.0 h"},
		{bounded(of(-3e-3), none, true), "~-3.00 ms"},
		{bounded(none, of(1e-3), false), "–"},
	} {
		got := ""
		for _, span := range c.line {
			got += span.Text
		}
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
