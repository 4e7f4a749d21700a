package tui

import (
	"fmt"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/tui/internal/grid"
)

// chosenPeer returns the index of the peer that the plots show: the system
// peer, until the arrow keys move on from it.
func (v view) chosenPeer() int {
	if v.peerChosen {
		return wrap(v.peer, len(v.NTP.Peers))
	}
	return systemPeer(v.NTP.Peers)
}

// systemPeer returns its index, or else the first peer's.
func systemPeer(peers []ntp.PeerStatus) int {
	return max(0, slices.IndexFunc(peers, func(p ntp.PeerStatus) bool { return p.State == ntp.System }))
}

// tally returns a peer's mark, as ntpq prints it, and its style.
func tally(state ntp.PeerState) (string, grid.Style) {
	switch state {
	case ntp.System:
		return "*", good.Strong()
	case ntp.Survivor:
		return "+", good
	case ntp.Outlier:
		return "-", warning
	case ntp.Falseticker:
		return "x", bad
	case ntp.Pending:
		return " ", dim
	}
	return "!", bad
}

// reach draws the last eight polls, the newest at the right.
func reach(register uint8) grid.Line {
	var line grid.Line
	for bit := 7; bit >= 0; bit-- {
		line = append(line, either(register>>bit&1 == 1, good.Say("|"), dim.Say("·"))...)
	}
	return line
}

// peerTable marks the peer at chosen, if there is one.
func (v view) peerTable(chosen int) table {
	head := func(name string, rank int) field { return field{head: dim.Say(name), rank: rank} }
	text := func(name string, rank int) field { return field{head: dim.Say(name), rank: rank, left: true} }
	t := table{
		text(either(chosen < 0, "  server", "   server"), 0), text("status", 2), text("refid", 11), head("st", 7), text("reach", 5), head("poll", 8), head("age", 10),
		head("offset", 1), head("delay", 3), head("jitter", 4), head("disp", 12), head("gain", 6), text("why", 9),
	}
	for i, p := range v.NTP.Peers {
		mark, style := tally(p.State)
		cursor := either(chosen < 0, "", either(i == chosen, "▸", " "))
		t.add(
			grid.Join("", accent.Say(cursor), style.Say(mark+" "), either(i == chosen, strong, plain).Say(p.Name)),
			style.Say(p.State.String()), either(p.RefID == "", missing(), plain.Say(p.RefID)), number(plain, "%.0f", p.Stratum),
			reach(p.Reach), either(p.PollS > 0, number(plain, "%.6g s", measure.Of(p.PollS)), missing()), span(plain, p.AgeS),
			offset(plain, p.OffsetS), length(p.DelayS), length(p.JitterS), length(p.DispersionS),
			number(plain, "%.0f dB", p.FilterGainDB), dim.Say(p.Reason),
		)
	}
	return t
}

// mostPeerRows leaves room for the other panels; a longer table scrolls.
func (v view) mostPeerRows() int { return min(len(v.NTP.Peers), either(v.roomy, 12, 5)) }

// peersSummary is the table with no peer chosen.
func (v view) peersSummary() pane { return v.peersPanel(-1) }

// peersPanel is the table, scrolled to the chosen peer.
func (v view) peersPanel(chosen int) pane {
	peers, t := len(v.NTP.Peers), v.peerTable(chosen)
	frame := panel{title: "Servers", detail: dim.Say(fmt.Sprintf("%d of %d in use", v.NTP.Survivors, peers))}
	if !v.NTP.Known && v.NTP.Reason != "" {
		frame.detail = warning.Say(v.NTP.Reason)
	}
	height := extent{least: 1 + min(peers, 2), wanted: 1 + v.mostPeerRows()}
	rows := pane{w: atLeast(36), h: height, draw: func(a grid.Area) { t.draw(a, min(max(0, chosen-a.H+2), peers)) }}
	return deferred(rows, func(inside grid.Area) pane {
		frame.legend = v.leftOut(t, chosen, inside)
		return frame.around(rows)
	})
}

// leftOut tells what the table has no room for: peers, and the chosen one's reason.
func (v view) leftOut(t table, chosen int, a grid.Area) []grid.Line {
	var legend []grid.Line
	if hidden := len(v.NTP.Peers) - (a.H - 1); hidden > 0 {
		legend = append(legend, dim.Say(fmt.Sprintf("%d more", hidden)))
	}
	if widths, _ := t.widths(a); chosen >= 0 && widths[len(t)-1] == 0 && v.NTP.Peers[chosen].Reason != "" {
		legend = append(legend, meaning(accent, "▸", v.NTP.Peers[chosen].Reason))
	}
	return legend
}
