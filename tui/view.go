package tui

import (
	"tickscope/engine"
	"tickscope/tui/internal/grid"
)

type page uint8

const (
	overviewPage page = iota
	signalPage
	lanesPage
	codePage
	ntpPage
	stabilityPage

	pageCount = 6
)

func (p page) String() string {
	return [pageCount]string{"Overview", "Signal", "A/B", "Code", "NTP", "Stability"}[p]
}

// A page with this much room has a layout of its own, with more panels.
const roomyW, roomyH = 120, 30

// framedRows is the least height that holds two framed panels.
const framedRows = 9

// view is all that one picture is drawn from.
type view struct {
	*Frame
	*engine.Snapshot
	*choices
	remark string
	heat   bool // colour alone can draw the waterfall
	roomy  bool
}

func (v view) hasNTP() bool { return len(v.NTP.Peers) > 0 }

// hasChoice reports whether the arrow keys do anything on the open page.
func (v view) hasChoice() bool {
	return v.page == ntpPage && len(v.NTP.Peers) > 1 || v.page == stabilityPage && v.HasRadio && v.hasNTP() && !v.roomy
}

func (v view) draw(a grid.Area) {
	const chromeRows = 4 // header, tabs, advice and keys
	v.roomy = a.W >= roomyW && a.H >= roomyH+chromeRows
	body := pane{h: atLeast(3), draw: func(a grid.Area) { v.body(a).draw(a) }}
	column(
		oneRow(v.drawHeader),
		oneRow(v.drawTabs).ranked(3),
		body.ranked(1),
		v.messages(a).ranked(2),
		v.reminder(a).ranked(2),
	).draw(a)
}

func oneRow(draw func(grid.Area)) pane {
	return pane{h: exactly(1), draw: draw}.inset()
}

func (v view) body(a grid.Area) pane {
	switch {
	case v.help:
		return v.helpPage(a)
	case v.page == overviewPage:
		return v.overviewPage(a)
	case v.page == ntpPage:
		return v.ntpPage(a)
	case v.page == stabilityPage:
		return v.stabilityPage()
	case !v.HasRadio:
		return panel{title: v.page.String()}.around(awaiting(
			"This page shows the radio, and there is no receiver. Name one, as in: tickscope rtlsdr --ntp HOST"))
	case v.page == signalPage:
		return v.signalPage()
	case v.page == lanesPage:
		return v.lanesPage(a)
	}
	return v.codePage(a)
}
