package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

// tallyCodes are ntpq's marks, by state.
var tallyCodes = map[ntp.PeerState]string{ntp.System: "*", ntp.Survivor: "+", ntp.Outlier: "-", ntp.Falseticker: "x"}

// WritePeers writes the peer table in ntpq's layout, each peer's status in
// words, and the estimate. With gains it adds the clock filter's gain.
func WritePeers(w io.Writer, status *ntp.Status, gains bool) error {
	var text strings.Builder
	writePeerTable(&text, status.Peers, gains)
	text.WriteString("\n")
	reasons := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, p := range status.Peers {
		fmt.Fprintf(reasons, "%s\t%s\t%s\n", markedName(p), p.State, Printable(p.Reason))
	}
	if err := reasons.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "%s\n%s", &text, describeEstimate(status))
	return err
}

func markedName(p ntp.PeerStatus) string { return cmp.Or(tallyCodes[p.State], " ") + Printable(p.Name) }

func writePeerTable(text *strings.Builder, peers []ntp.PeerStatus, gains bool) {
	const textColumns = 2 // these are set left, and the numbers right
	table := [][]string{{" remote", "refid", "st", "when", "poll", "reach", "delay", "offset", "jitter", "gain"}}
	for _, p := range peers {
		table = append(table, []string{
			markedName(p), cmp.Or(Printable(p.RefID), "-"), orDash("%.0f", p.Stratum, 1),
			shortAge(p.AgeS), shortPoll(p), fmt.Sprintf("%o", p.Reach),
			orDash("%.3f", p.DelayS, 1e3), orDash("%+.3f", p.OffsetS, 1e3), orDash("%.3f", p.JitterS, 1e3),
			orDash("%.1f", p.FilterGainDB, 1),
		})
	}
	widths, units := make([]int, len(table[0])), "Delay, offset and jitter are in ms, and the filter's gain in dB.\n"
	if !gains {
		widths, units = widths[:len(widths)-1], "Delay, offset and jitter are in ms.\n"
	}
	for _, row := range table {
		for i := range widths {
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
	}
	for n, row := range table {
		cells := make([]string, len(widths))
		for i, width := range widths {
			if i < textColumns {
				width = -width
			}
			cells[i] = fmt.Sprintf("%*s", width, row[i])
		}
		line := strings.Join(cells, "  ")
		if text.WriteString(line + "\n"); n == 0 {
			text.WriteString(strings.Repeat("=", len(line)) + "\n")
		}
	}
	text.WriteString(units)
}

// shortAge counts seconds, and then minutes, hours and days, as ntpq does.
func shortAge(ageS measure.Value) string {
	const minuteS, hourS, dayS = 60, 3600, 86400
	switch {
	case ageS.V <= 2048:
		return orDash("%.0f", ageS, 1)
	case ageS.V <= 300*minuteS:
		return orDash("%.0fm", ageS, 1.0/minuteS)
	case ageS.V <= 96*hourS:
		return orDash("%.0fh", ageS, 1.0/hourS)
	}
	return orDash("%.0fd", ageS, 1.0/dayS)
}

func shortPoll(p ntp.PeerStatus) string {
	switch {
	case p.State == ntp.Denied:
		return "-"
	case p.PollS < 1:
		return fmt.Sprintf("%.2g", p.PollS)
	}
	return shortAge(measure.Of(p.PollS))
}

func describeEstimate(s *ntp.Status) string {
	var r rows
	if e := s.Estimate; s.Known {
		r.add("offset", "%s", describeOffset(e.OffsetS, e.ErrorS, e.MaxErrorS, e.Holdover))
	} else {
		r.add("offset", "unknown: %s", s.Reason)
	}
	if s.HostPPM.OK {
		r.add("host clock", "%+.3f ppm +/- %.3f, positive when fast", s.HostPPM.V, s.HostErrorPPM.V)
	}
	if loop := s.Discipline; s.Known && loop.OffsetS.OK {
		text := loop.State + ", offset " + SignedSeconds(loop.OffsetS.V)
		if loop.FreqPPM.OK {
			text += fmt.Sprintf(", %+.3f ppm", loop.FreqPPM.V)
		}
		r.add("RFC 5905 loop", "%s", text)
	}
	if s.Leap != 0 {
		r.add("leap second", "announced for the end of the month")
	}
	if s.Steps > 0 {
		r.add("clock steps", "%d", s.Steps)
	}
	return r.String()
}
