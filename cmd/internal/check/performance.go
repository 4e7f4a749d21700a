package check

import (
	"fmt"
	"strconv"
	"strings"

	"tickscope/cmd/internal/report"
	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// performance returns label=value[unit][;warn;crit;min;max] for all that is measured.
func (rules Rules) performance(s *engine.Snapshot, source receiver.Info) string {
	var items []string
	add := func(format string, value measure.Value) {
		if value.OK {
			items = append(items, fmt.Sprintf(format, value.V))
		}
	}
	addOffset := func(by string, offset report.Offset) {
		add(by+"_offset=%.9fs"+eitherSide(rules.WarnS)+eitherSide(rules.CriticalS), offset.ValueS)
		add(by+"_error=%.9fs", offset.ErrorS)
	}
	if r := &s.Radio; rules.Radio {
		heard := r.Stations[r.Reference]
		add("stream=%.1fs", measure.Of(r.TS))
		add("ticks=%.0f", measure.Of(float64(heard.Ticks)))
		add("tick_rate=%.0f%%;;;0;100", measure.Value{V: 100 * r.TickRate.V, OK: r.TickRate.OK})
		add("snr_db=%.1f", measure.Value{V: heard.SNRDB.V, OK: heard.SNRDB.OK && r.State != radio.Acquiring})
		add("clock_ppm=%.3f", r.ClockPPM)
		addOffset("radio", radioOffset(s, source))
	}
	if rules.NTP {
		addOffset("ntp", report.NTPOffset(s))
		add("ntp_survivors=%.0f"+fmt.Sprintf(";;;0;%d", len(s.NTP.Peers)), measure.Of(float64(s.NTP.Survivors)))
	}
	return strings.Join(items, " ")
}

// eitherSide writes a threshold as a plugin's range, which allows no exponent.
func eitherSide(limitS float64) string {
	return fmt.Sprintf(";-%[1]s:%[1]s", strconv.FormatFloat(limitS, 'f', -1, 64))
}
