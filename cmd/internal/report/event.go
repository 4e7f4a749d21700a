package report

import (
	"tickscope/engine"
	"tickscope/engine/radio"
)

// appendEvent appends an event's fields. Their names are a promise to programs.
func appendEvent(r Record, event engine.Event) Record {
	at := Number("t_s", event.TS, microDecimals)
	if event.IsNTP {
		n := event.NTP
		return append(r, Text("event", "ntp"), at,
			Number("offset_s", n.OffsetS, nanoDecimals), Number("error_s", n.ErrorS, nanoDecimals),
			Number("max_error_s", n.MaxErrorS, nanoDecimals), Text("system_peer", n.SystemPeer))
	}
	e := event.Radio
	station, reason := Text("station", e.Station.String()), Text("reason", e.Reason)
	switch e.Kind {
	case radio.Tick:
		r = append(r, Text("event", "tick"), at, station, Number("snr_db", e.SNRDB, fineDecimals),
			Measured("error_us", e.ErrorUs, fineDecimals))
	case radio.Marker:
		r = append(r, Text("event", "marker"), at, station, Flag("hour", e.Hour))
	case radio.Reject:
		r = append(r, Text("event", "reject"), at, Text("reason", e.Reject.String()),
			Number("dur_ms", e.DurMs, fineDecimals))
	case radio.Gate:
		r = append(r, Text("event", "gate"), at, Number("half_width_ms", e.HalfWidthMs, fineDecimals),
			Text("source", e.Reason))
	case radio.NewState:
		r = append(r, Text("event", "state"), at, Text("state", e.State.String()))
	case radio.Time:
		r = append(r, Text("event", "time"), at, utcField("utc", e.UTC))
	case radio.TimeLost:
		r = append(r, Text("event", "time_lost"), at, reason)
	case radio.Gap:
		r = append(r, Text("event", "gap"), at, reason)
	}
	return r
}
