package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"tickscope/tui/internal/grid"
)

// binding is one entry of the key map, which drives the keys, the help and the
// reminder in the last row.
type binding struct {
	keys  []string // as Bubble Tea names them
	label string
	help  string
	act   func(m *model, key int) // key is the index in keys

	brief string // in the last row; empty to stay out of it
	rank  int    // the last row keeps the lowest ranks
	pages []page // where the last row shows it; nil for everywhere
	needs func(view) bool
}

func keyMap() []binding {
	lanePages, tunerPages := []page{overviewPage, lanesPage}, []page{overviewPage, signalPage}
	radio := func(v view) bool { return v.HasRadio }
	tuner := func(v view) bool { return v.Tunable }
	gain := func(v view) bool { return len(v.Controls.GainsDB) > 0 }
	digitalAGC := func(v view) bool { return v.Controls.DigitalAGC }
	return []binding{
		{keys: []string{"1", "2", "3", "4", "5", "6"}, label: "1-6", help: "open a page", brief: "page", rank: 7, act: (*model).openPage},
		{keys: []string{"tab", "right", "shift+tab", "left"}, label: "Tab", help: "next page; Shift-Tab back", act: (*model).turnPage},
		{keys: []string{"down", "j", "up", "k"}, label: "↑ ↓", help: "choose a peer or a clock", brief: "choose", rank: 2, pages: []page{ntpPage, stabilityPage}, needs: view.hasChoice, act: (*model).choose},
		{keys: []string{"a"}, label: "a", help: "use the other lane", brief: "lane", rank: 2, pages: lanePages, needs: radio, act: send(SwitchLane)},
		{keys: []string{"o"}, label: "o", help: "lane's high-pass order", brief: "order", rank: 4, pages: lanePages, needs: radio, act: send(NextOrder)},
		{keys: []string{"b"}, label: "b", help: "lane's band-pass", brief: "band-pass", rank: 4, pages: []page{lanesPage}, needs: radio, act: send(NextBandPass)},
		{keys: []string{"w"}, label: "w", help: "lane's window", brief: "window", rank: 4, pages: []page{lanesPage}, needs: radio, act: send(NextWindow)},
		{keys: []string{"g"}, label: "g", help: "lane's gate on or off", brief: "gate", rank: 4, pages: []page{lanesPage}, needs: radio, act: send(ToggleGate)},
		{keys: []string{"r"}, label: "r", help: "reset the counts", brief: "reset", rank: 5, pages: []page{lanesPage}, needs: radio, act: send(ResetCounts)},
		{keys: []string{"+", "=", "-", "_"}, label: "+/-", help: "gain up or down", brief: "gain", rank: 3, pages: tunerPages, needs: gain, act: send(GainUp, GainUp, GainDown, GainDown)},
		{keys: []string{"s"}, label: "s", help: "sweep the gain, or cancel", brief: "sweep", rank: 5, pages: tunerPages, needs: gain, act: (*model).sweep},
		{keys: []string{"S"}, label: "S", help: "scan the bands, or cancel", brief: "scan", rank: 5, pages: tunerPages, needs: tuner, act: (*model).scan},
		{keys: []string{"d"}, label: "d", help: "digital AGC on or off", brief: "AGC", rank: 6, pages: []page{signalPage}, needs: digitalAGC, act: send(ToggleDigitalAGC)},
		{keys: []string{"f", "F"}, label: "f/F", help: "next or previous band", brief: "band", rank: 4, pages: tunerPages, needs: tuner, act: send(NextBand, PreviousBand)},
		{keys: []string{"R"}, label: "R", help: "start or stop recording", brief: "record", rank: 8, needs: radio, act: send(ToggleRecording)},
		{keys: []string{"t"}, label: "t", help: "next theme", brief: "theme", rank: 9, act: (*model).nextTheme},
		{keys: []string{" "}, label: "space", help: "freeze; capture goes on", brief: "freeze", rank: 3, act: func(m *model, _ int) { m.frozen = !m.frozen }},
		{keys: []string{"?", "h", "f1"}, label: "?", help: "this help", brief: "help", act: func(m *model, _ int) { m.help, m.helpTop = !m.help, 0 }},
		{keys: []string{"esc"}, label: "Esc", help: "close help or a result", act: func(m *model, _ int) { m.help, m.result = false, either(m.help, m.result, noResult) }},
		{keys: []string{"q", "ctrl+c"}, label: "q", help: "quit", brief: "quit", rank: 1, act: func(m *model, _ int) { m.quitting = true }},
	}
}

// keyNames splits a message into its keys: over a slow line, several arrive as
// one, and Esc before a key reads as Alt. Pasted text is not typing.
func keyNames(msg tea.KeyMsg) []string {
	if msg.Paste {
		return nil
	}
	var names []string
	if msg.Alt {
		names, msg.Alt = append(names, "esc"), false
	}
	if msg.Type != tea.KeyRunes {
		return append(names, msg.String())
	}
	for _, char := range msg.Runes {
		names = append(names, string(char))
	}
	return names
}

func (m *model) press(name string) {
	for _, b := range keyMap() {
		if key := slices.Index(b.keys, name); key >= 0 {
			m.remark = ""
			b.act(m, key)
		}
	}
}

// send returns the action that gives each of a binding's keys its command. It
// thaws the picture and closes the help, so that the effect can be seen.
func send(commands ...Command) func(*model, int) {
	return func(m *model, key int) {
		m.frozen, m.help = false, false
		m.backend.Do(commands[key])
	}
}

// direction reads a binding whose first two keys go forward and the others back.
func direction(key int) int {
	if key < 2 {
		return 1
	}
	return -1
}

func (m *model) openPage(key int) { m.page, m.help = page(key), false }

func (m *model) turnPage(key int) { m.openPage(wrap(int(m.page)+direction(key), pageCount)) }

func (m *model) choose(key int) {
	switch {
	case m.help:
		m.helpTop += direction(key)
	case m.page == ntpPage:
		m.peer = either(m.peerChosen, m.peer, systemPeer(m.frame.Engine.NTP.Peers)) + direction(key)
		m.peerChosen = true
	case m.page == stabilityPage:
		m.hostClock = !m.hostClock
	}
}

func (m *model) sweep(key int) {
	send(ToggleSweep)(m, key)
	if len(m.frame.Controls.GainsDB) > 0 {
		m.page, m.result = signalPage, sweepResult
	}
}

func (m *model) scan(key int) {
	send(ToggleScan)(m, key)
	if m.frame.Tunable {
		m.page, m.result = signalPage, scanResult
	}
}

func (m *model) nextTheme(int) {
	m.remarkUntil = m.now().Add(remarkTime)
	if m.terminal.colors == termenv.Ascii {
		m.remark = "Colour is off: NO_COLOR is set, or TERM has none."
		return
	}
	m.themes = append(m.themes[1:], m.themes[0])
	m.painter = grid.NewPainter(m.themes[0], m.terminal.colors)
	m.remark = "Theme: " + m.themes[0].Name
}

// wrap returns i modulo n, from 0 to n-1.
func wrap(i, n int) int { return (i%n + n) % n }
