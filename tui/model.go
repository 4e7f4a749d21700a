package tui

import (
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"tickscope/themes"
	"tickscope/tui/internal/grid"
)

const (
	usualWidth, usualHeight = 80, 24    // assumed of a terminal that does not tell its size
	maxWidth, maxHeight     = 1000, 300 // beyond any real screen; the rest stays blank
	remarkTime              = 3 * time.Second
)

// result is the tuning result that outranks the Signal page's plots.
type result uint8

const (
	noResult result = iota
	sweepResult
	scanResult
)

// choices are what the user has chosen to look at.
type choices struct {
	page       page
	frozen     bool
	help       bool
	helpTop    int // the first line of the help that shows
	peer       int // the peer that the plots show, once peerChosen
	peerChosen bool
	hostClock  bool // the Stability page shows the host's clock
	result     result
}

// model is the screen's state, as Bubble Tea runs it.
type model struct {
	choices
	backend       Backend
	frame         *Frame
	terminal      terminal
	themes        []themes.Theme // the one in use comes first
	painter       *grid.Painter
	grid          grid.Grid
	width, height int
	rows          []string // the picture that is showing
	pace          pace
	remark        string // the screen's own answer to a key
	remarkUntil   time.Time
	quitting      bool
	now           func() time.Time
}

func newModel(backend Backend, theme themes.Theme, t terminal) *model {
	all := themes.BuiltIn()
	if at := slices.Index(all, theme); at >= 0 {
		all = slices.Concat(all[at:], all[:at])
	} else if theme != (themes.Theme{}) {
		all = slices.Insert(all, 0, theme)
	}
	return &model{
		backend: backend, frame: backend.Frame(), terminal: t, now: time.Now,
		themes: all, painter: grid.NewPainter(all[0], t.colors), width: usualWidth, height: usualHeight,
	}
}

func (m *model) resize(width, height int) {
	if width > 0 && height > 0 {
		m.width, m.height = min(width, maxWidth), min(height, maxHeight)
	}
}

func (m *model) Init() tea.Cmd {
	m.draw()
	return m.pace.next(m.now())
}

func (m *model) View() string { return strings.Join(m.rows, "\n") }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.resize(msg.Width, msg.Height)
		m.draw()
	case tea.KeyMsg:
		return m, m.onKey(msg)
	case pollMsg:
		return m, m.onPoll(msg)
	}
	return m, nil
}

func (m *model) onKey(msg tea.KeyMsg) tea.Cmd {
	if msg.Type == tea.KeyCtrlL {
		return tea.ClearScreen
	}
	for _, name := range keyNames(msg) {
		m.press(name)
	}
	if m.quitting {
		return tea.Quit
	}
	m.pace.hurry(m.now())
	if !m.frozen {
		m.frame = m.backend.Frame()
	}
	m.draw()
	return m.pace.next(m.now())
}

func (m *model) onPoll(msg pollMsg) tea.Cmd {
	if !m.pace.current(msg) {
		return nil
	}
	now, latest := m.now(), m.backend.Frame()
	if latest.Err != nil {
		return tea.Quit
	}
	changed := m.remark != "" && now.After(m.remarkUntil)
	if changed {
		m.remark = ""
	}
	if latest != m.frame && !m.frozen && m.pace.due(now) {
		m.frame, changed = latest, true
	}
	if changed {
		m.draw()
	}
	return m.pace.next(now)
}

func (m *model) draw() {
	v := view{Frame: m.frame, Snapshot: m.frame.Engine, choices: &m.choices, remark: m.remark, heat: m.painter.HasHeat()}
	v.draw(m.grid.Reset(m.width, m.height, m.terminal.ascii))
	rows := m.painter.Paint(&m.grid)
	m.pace.spend(m.now(), changedBytes(m.rows, rows), m.width*m.height)
	m.rows = rows
}
