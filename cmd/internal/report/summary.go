package report

import (
	"regexp"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// schema is the version of the JSON fields. Adding a field does not change it.
const schema = 1

// Summary returns the last record of a run.
func Summary(s *engine.Snapshot, source receiver.Info) Record {
	r, clock := &s.Radio, &s.Radio.Clock
	byRadio, byNTP := RadioOffset(s), NTPOffset(s)
	return Record{
		Text("event", "summary"),
		Count("schema", schema),
		Text("state", r.State.String()).If(s.HasRadio),
		Text("station", r.Reference.String()).If(stationKnown(s)),
		utcField("utc_at_start", s.UTCAtStart),
		Measured("dut1_s", clock.DUT1S, 1),
		Measured("clock_ppm", r.ClockPPM, ppmDecimals),
		Measured("radio_offset_s", byRadio.ValueS, nanoDecimals),
		Measured("ntp_offset_s", byNTP.ValueS, nanoDecimals),
		List("peers", peerRecords(s.NTP.Peers)),

		Flag("simulated", source.Kind == receiver.Simulated),
		Number("stream_s", r.TS, microDecimals).If(s.HasRadio),
		Flag("dst_at_0h", clock.Flags.DSTAtStart).If(clock.FlagsKnown),
		Flag("dst_at_24h", clock.Flags.DSTAtEnd).If(clock.FlagsKnown),
		Flag("leap_warning", clock.Flags.LeapWarning).If(clock.FlagsKnown),
		Measured("clock_error_ppm", r.ClockErrPPM, ppmDecimals),
		Measured("radio_error_s", byRadio.ErrorS, nanoDecimals),
		Measured("radio_max_error_s", byRadio.MaxErrorS, nanoDecimals),
		Measured("ntp_error_s", byNTP.ErrorS, nanoDecimals),
		Measured("ntp_max_error_s", byNTP.MaxErrorS, nanoDecimals),
		Text("agreement", agreementWord(s)),
		Measured("measured_latency_s", s.Host.MeasuredLatencyS, microDecimals),
		Count("gaps", r.Gaps).If(s.HasRadio),
		Number("dropped_s", source.DroppedS, microDecimals).If(s.HasRadio),
		Text("advice", Advice(s)),
	}
}

var keyHint = regexp.MustCompile(` \([\w+-]\)`)

// Advice returns the advice line without the screen's keys, which mean nothing elsewhere.
func Advice(s *engine.Snapshot) string { return keyHint.ReplaceAllString(s.Advice.Text, "") }

func stationKnown(s *engine.Snapshot) bool { return s.HasRadio && s.Radio.State != radio.Acquiring }

func agreementWord(s *engine.Snapshot) string {
	return [...]string{"", "agree", "disagree"}[s.Host.Agreement]
}

func peerRecords(peers []ntp.PeerStatus) []Record {
	records := make([]Record, len(peers))
	for i, p := range peers {
		records[i] = Record{
			Text("name", p.Name),
			Text("status", p.State.String()),
			Text("reason", p.Reason),
			Text("refid", p.RefID),
			Measured("stratum", p.Stratum, 0),
			Count("reach", int(p.Reach)),
			Measured("offset_s", p.OffsetS, nanoDecimals),
			Measured("delay_s", p.DelayS, nanoDecimals),
			Measured("jitter_s", p.JitterS, nanoDecimals),
			Measured("filter_gain_db", p.FilterGainDB, fineDecimals),
		}
	}
	return records
}

// Offset is the host clock's offset, true minus local, as it is measured now.
// One that is only predicted is missing, as a program could not tell the two apart.
type Offset struct {
	ValueS    measure.Value
	ErrorS    measure.Value // the 99% statistical bound
	MaxErrorS measure.Value
}

// RadioOffset returns the offset by the radio alone.
func RadioOffset(s *engine.Snapshot) Offset {
	if s.Host.Holdover {
		return Offset{}
	}
	return Offset{s.Host.OffsetS, s.Host.ErrorS, s.Host.MaxErrorS}
}

// NTPOffset returns the offset by the NTP servers alone.
func NTPOffset(s *engine.Snapshot) Offset {
	e := s.NTP.Estimate
	if !s.NTP.Known || e.Holdover {
		return Offset{}
	}
	return Offset{measure.Of(e.OffsetS), measure.Of(e.ErrorS), measure.Of(e.MaxErrorS)}
}
