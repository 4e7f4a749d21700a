package report

import (
	"fmt"
	"strings"

	"tickscope/engine"
	"tickscope/engine/hostclock"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// rows is a summary in the making: labels in one column, and their text in a second.
type rows struct{ strings.Builder }

func (r *rows) add(label, format string, args ...any) {
	fmt.Fprintf(r, "  %-13s %s\n", label, Printable(fmt.Sprintf(format, args...)))
}

func summaryText(s *engine.Snapshot, source receiver.Info) string {
	var r rows
	r.WriteString("Summary\n")
	if source.Name != "" {
		r.add("source", "%s", describeSource(source, s.Radio.TS))
		r.reception(s, source)
		r.decodedTime(s)
		r.radioOffset(s.Host)
	}
	if len(s.NTP.Peers) > 0 {
		r.ntp(s)
	}
	if s.Advice.Text != "" && s.Advice.Cause != engine.Listening {
		r.add("advice", "%s", Advice(s))
	}
	return r.String()
}

func describeSource(source receiver.Info, streamS float64) string {
	text := source.Name
	if source.Kind == receiver.Simulated {
		text += " SIMULATED"
	}
	if source.Detail != "" {
		text += " (" + source.Detail + ")"
	}
	return fmt.Sprintf("%s, %.1f s", text, streamS)
}

func (r *rows) reception(s *engine.Snapshot, source receiver.Info) {
	status := &s.Radio
	if stationKnown(s) {
		r.add("state", "%s on %s", status.State, status.Reference)
	} else {
		r.add("state", "%s", radio.Acquiring)
	}
	for station, heard := range status.Stations {
		if name := wwv.Station(station).String(); heard.Ticks > 0 && heard.SNRDB.OK {
			r.add(name, "%d ticks, SNR %.1f dB", heard.Ticks, heard.SNRDB.V)
		} else if heard.Ticks > 0 {
			r.add(name, "%d ticks, and none of late", heard.Ticks)
		}
	}
	if lane := status.Lanes[status.ActiveLane]; lane.Rejects497 > 0 {
		r.add("rejects", "%d, with %d of about 497 ms", rejects(lane), lane.Rejects497)
	} else if rejects(lane) > 0 {
		r.add("rejects", "%d", rejects(lane))
	}
	if status.Gaps > 0 {
		r.add("gaps", "%d", status.Gaps)
	}
	if source.Restarts > 0 {
		r.add("reconnects", "%d", source.Restarts)
	}
	if source.DroppedS > 0 {
		r.add("dropped", "%.2f s of samples, as this computer fell behind", source.DroppedS)
	}
	if status.ClockPPM.OK {
		r.add("sample clock", "%+.3f ppm +/- %s", status.ClockPPM.V, orDash("%.3f", status.ClockErrPPM, 1))
	}
}

func rejects(lane radio.LaneStatus) (total int) {
	for _, n := range lane.Rejects {
		total += n
	}
	return total
}

func (r *rows) decodedTime(s *engine.Snapshot) {
	clock := s.Radio.Clock
	if !s.UTCAtStart.IsZero() {
		r.add("UTC at start", "%s", formatUTC(s.UTCAtStart))
	}
	switch {
	case !clock.Known:
		r.add("time", "not decoded")
	case clock.Predicted:
		r.add("UTC at end", "%s, predicted", formatUTC(clock.UTC))
	default:
		r.add("UTC at end", "%s", formatUTC(clock.UTC))
	}
	if clock.DUT1S.OK {
		r.add("DUT1", "%+.1f s", clock.DUT1S.V)
	}
	if clock.FlagsKnown {
		r.add("US DST", "%s", describeDST(clock.Flags))
		if clock.Flags.LeapWarning {
			r.add("leap second", "at the end of this month")
		}
	}
}

func describeDST(flags wwv.Flags) string {
	switch {
	case flags.DSTAtStart && flags.DSTAtEnd:
		return "in effect"
	case flags.DSTAtStart:
		return "ends today"
	case flags.DSTAtEnd:
		return "begins today"
	}
	return "not in effect"
}

func (r *rows) radioOffset(host hostclock.Status) {
	if host.OffsetS.OK {
		r.add("radio offset", "%s", describeOffset(host.OffsetS.V, host.ErrorS.V, host.MaxErrorS.V, host.Holdover))
	}
	if host.OffsetS.OK && !host.PathDelayS.OK {
		r.add("path delay", "unknown, and so part of that offset; give --locator")
	}
	if host.MeasuredLatencyS.OK && !host.LatencyKnown {
		r.add("latency", "measured against NTP; to use it, give --latency %s", Seconds(host.MeasuredLatencyS.V))
	}
}

func (r *rows) ntp(s *engine.Snapshot) {
	if e := s.NTP.Estimate; s.NTP.Known {
		r.add("NTP offset", "%s", describeOffset(e.OffsetS, e.ErrorS, e.MaxErrorS, e.Holdover))
	} else {
		r.add("NTP offset", "unknown: %s", s.NTP.Reason)
	}
	for _, peer := range s.NTP.Peers {
		detail := peer.Reason
		if peer.OffsetS.OK && (peer.State == ntp.System || peer.State == ntp.Survivor || peer.State == ntp.Outlier) {
			detail = fmt.Sprintf("offset %s, delay %s", SignedSeconds(peer.OffsetS.V), Seconds(peer.DelayS.V))
		}
		r.add("NTP peer", "%s %s: %s", peer.Name, peer.State, detail)
	}
	if word := agreementWord(s); word != "" {
		r.add("verdict", "the radio and NTP %s", word)
	}
}

func describeOffset(offsetS, errorS, maxErrorS float64, holdover bool) string {
	text := fmt.Sprintf("%s +/- %s (at worst %s), true minus host", SignedSeconds(offsetS), Seconds(errorS), Seconds(maxErrorS))
	if holdover {
		text += ", predicted"
	}
	return text
}
