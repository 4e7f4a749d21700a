package tui

import (
	"math"
	"slices"

	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/tui/chart"
	"tickscope/tui/internal/grid"
)

// claim is where one source says that true time lies.
type claim struct {
	name           grid.Line
	offsetS, halfS measure.Value
	style          grid.Style
	trusted        bool // the axis is scaled to hold it
}

func (c claim) known() bool { return known(c.offsetS) && known(c.halfS) }

// claims lists the radio first, so that a long list of servers cannot hide it.
func (v view) claims() []claim {
	var claims []claim
	if v.HasRadio {
		style := either(v.Host.Agreement == hostclock.Disagree, bad, either(v.Host.Holdover, predicted, accent))
		name := style.Say(either(v.Host.Holdover, "~", " ") + " radio")
		claims = append(claims, claim{name, v.Host.OffsetS, v.Host.MaxErrorS, style, false})
	}
	for _, p := range v.NTP.Peers {
		mark, style := tally(p.State)
		trusted := p.State == ntp.System || p.State == ntp.Survivor
		claims = append(claims, claim{grid.Join(" ", style.Say(mark), plain.Say(p.Name)), p.OffsetS, p.RootDistanceS, style, trusted})
	}
	return claims
}

// claimedTimes returns what the axis must hold: the trusted intervals, and the
// others unless they are so far or so wide as to crush those to a point.
func claimedTimes(claims []claim) []float64 {
	const reach = 4 // spans of the trusted intervals
	claims = slices.DeleteFunc(slices.Clone(claims), func(c claim) bool { return !c.known() })
	noneTrusted := !slices.ContainsFunc(claims, func(c claim) bool { return c.trusted })
	var times []float64
	for _, c := range claims {
		if c.trusted || noneTrusted {
			times = append(times, c.offsetS.V-c.halfS.V, c.offsetS.V+c.halfS.V)
		}
	}
	trusted := chart.Snug(times, 0)
	middleS, spanS := (trusted.Min+trusted.Max)/2, trusted.Max-trusted.Min
	for _, c := range claims {
		if math.Abs(c.offsetS.V-middleS) <= reach*spanS {
			halfS := either(c.halfS.V <= spanS, c.halfS.V, 0)
			times = append(times, c.offsetS.V-halfS, c.offsetS.V+halfS)
		}
	}
	return times
}

func (v view) intervalsPanel() pane {
	claims := v.claims()
	times := claimedTimes(claims)
	frame := panel{title: "Intervals", detail: dim.Say("of true time")}
	if v.Host.Agreement != hostclock.NotCompared {
		frame.legend = []grid.Line{v.agreement()}
	}
	inner := pane{w: atLeast(34), h: extent{least: 3, wanted: min(len(claims), v.mostPeerRows()+1) + 1}}
	inner.draw = func(a grid.Area) { v.drawClaims(a, claims[:min(len(claims), max(0, a.H-1))], times) }
	if len(times) == 0 {
		inner.draw = awaiting("no replies yet").draw
	}
	return frame.around(inner)
}

func (v view) drawClaims(a grid.Area, claims []claim, times []float64) {
	unit, nameW := plotUnit(times), 0
	for _, c := range claims {
		nameW = min(max(nameW, a.Width(c.name)), a.W*2/5)
	}
	bars := a.From(nameW+1, 0)
	intervals := make([]chart.Interval, len(claims))
	for y, c := range claims {
		a.Sub(0, y, nameW, 1).Write(0, 0, c.name)
		middle, half := c.offsetS.V, c.halfS.V
		if !c.known() {
			middle = math.NaN()
			bars.Write(0, y, missing())
		}
		intervals[y] = chart.Interval{Low: (middle - half) * unit.perS, Middle: middle * unit.perS, High: (middle + half) * unit.perS, Style: c.style}
	}
	var overlap []chart.Rule
	if known(v.NTP.LowS) && known(v.NTP.HighS) {
		overlap = []chart.Rule{{X: v.NTP.LowS.V * unit.perS, Style: plain}, {X: v.NTP.HighS.V * unit.perS, Style: plain}}
	}
	chart.Intervals(bars, unit.axis(chart.Snug, times), intervals, overlap)
}
