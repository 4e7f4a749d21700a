package report

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"text/tabwriter"

	"tickscope/engine"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// chanceDecimals shows odds down to a million to one.
const chanceDecimals = 6

// padding is what a table leaves at the end of a line whose last cells are empty.
var padding = regexp.MustCompile(` +\n`)

var laneNames = [radio.Lanes]string{"A", "B"}

// LaneRecords returns each lane's settings and counts.
func LaneRecords(status *radio.Status) []Record {
	records := make([]Record, len(status.Lanes))
	for i, lane := range status.Lanes {
		records[i] = Record{
			Text("event", "lane"),
			Text("lane", laneNames[i]),
			Count("order", lane.Config.HighPassOrder),
			Text("band", lane.Config.BandPass.String()),
			Text("window", lane.Config.Window.String()),
			Flag("gate", lane.Config.Gate),
			Count("ticks", lane.Ticks),
			Count("misses", lane.Misses),
			Measured("snr_db", lane.SNRDB, fineDecimals),
			Measured("jitter_us", lane.JitterUs, fineDecimals),
			Count("rejects", rejects(lane)),
			Count("rejects_497", lane.Rejects497),
		}
	}
	return records
}

// VerdictRecord returns the comparison of the lanes.
func VerdictRecord(v radio.Verdict) Record {
	return Record{
		Text("event", "verdict"),
		Count("seconds", v.Seconds),
		Text("winner", laneNames[max(v.Winner, 0)]).If(v.Winner >= 0),
		Measured("tick_chance", v.TickChance, chanceDecimals),
		Measured("rejects_497_chance", v.Chance497, chanceDecimals),
		Flag("cure", v.Cure),
		Text("explanation", v.Explanation),
	}
}

// WriteLanes writes the lanes side by side, with the change from A to B and the verdict.
func WriteLanes(w io.Writer, s *engine.Snapshot, source receiver.Info) error {
	a, b, verdict := s.Radio.Lanes[0], s.Radio.Lanes[1], s.Radio.Verdict
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", Printable(describeSource(source, s.Radio.TS)))
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	row := func(label string, show func(radio.LaneStatus) string) {
		fmt.Fprintf(table, "%s\t%s\t%s\t\t\n", label, show(a), show(b))
	}
	count := func(label string, inA, inB int, chance string) {
		fmt.Fprintf(table, "%s\t%d\t%d\t%s\t%s\n", label, inA, inB, change(inA, inB), chance)
	}
	fmt.Fprintln(table, "\tlane A\tlane B\tchange\tby chance")
	row("high-pass order", func(l radio.LaneStatus) string { return strconv.Itoa(l.Config.HighPassOrder) })
	row("band-pass", func(l radio.LaneStatus) string { return l.Config.BandPass.String() })
	row("window", func(l radio.LaneStatus) string { return l.Config.Window.String() })
	row("gate", func(l radio.LaneStatus) string { return map[bool]string{true: "on", false: "off"}[l.Config.Gate] })
	row("SNR", func(l radio.LaneStatus) string { return orDash("%.1f dB", l.SNRDB, 1) })
	row("jitter", func(l radio.LaneStatus) string { return orDash("%.1f us", l.JitterUs, 1) })
	count("ticks", a.Ticks, b.Ticks, orDash("p=%.2g", verdict.TickChance, 1))
	count("misses", a.Misses, b.Misses, "")
	count("497 ms rejects", a.Rejects497, b.Rejects497, orDash("p=%.2g", verdict.Chance497, 1))
	for reason := range radio.RejectReason(radio.RejectReasons) {
		count(reason.String(), a.Rejects[reason], b.Rejects[reason], "")
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(&text, "\nVerdict: %s\n", verdict.Explanation)
	_, err := io.WriteString(w, padding.ReplaceAllString(text.String(), "\n"))
	return err
}

func change(from, to int) string {
	switch from {
	case to:
		return "none"
	case 0:
		return fmt.Sprintf("%+d", to)
	}
	return fmt.Sprintf("%+d (%+.0f%%)", to-from, 100*float64(to-from)/float64(from))
}
