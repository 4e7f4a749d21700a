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

// view is all that one picture is drawn from.
type view struct {
	*Frame
	*engine.Snapshot
	*choices
	remark string
	heat   bool // colour alone can draw the waterfall
}

func (v view) hasChoice() bool { return len(v.NTP.Peers) > 1 }

func (v view) draw(a grid.Area) {
	a.Write(1, 0, grid.Style{}.Say("tickscope  "+v.Source.Name+"  "+v.Radio.State.String()))
	a.Write(1, 1, grid.Style{}.Say(v.Advice.Text))
}
