package tui

import (
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"tickscope/themes"
)

var (
	colorTerminal = terminal{colors: termenv.ANSI256}
	plainTerminal = terminal{colors: termenv.Ascii}
	asciiTerminal = terminal{colors: termenv.Ascii, ascii: true}
)

// screen is a model with a backend and a clock that the test moves.
type screen struct {
	*model
	latest   *Frame
	commands []Command
	clock    time.Time
}

func newScreen(frame *Frame, t terminal, width, height int) *screen {
	s := &screen{latest: frame}
	s.model = newModel(s, themes.Theme{}, t)
	s.now = func() time.Time { return s.clock }
	s.Update(tea.WindowSizeMsg{Width: width, Height: height})
	return s
}

func (s *screen) Frame() *Frame { return s.latest }

func (s *screen) Do(command Command) { s.commands = append(s.commands, command) }

// typed presses a key for each character.
func (s *screen) typed(keys string) *screen {
	s.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(keys)})
	return s
}

func (s *screen) pressed(key tea.KeyType) *screen {
	s.Update(tea.KeyMsg{Type: key})
	return s
}

// after moves the clock on and lets the screen look for a frame.
func (s *screen) after(wait time.Duration) tea.Cmd {
	s.clock = s.clock.Add(wait)
	_, cmd := s.Update(s.pace.timer)
	return cmd
}

// text is the picture without its styles.
func (s *screen) text() string { return ansi.Strip(s.View()) }

func (s *screen) shows(text string) bool { return strings.Contains(s.text(), text) }

// everyPicture calls visit with each page and its help open in turn.
func (s *screen) everyPicture(visit func(name string)) {
	for p := range page(pageCount) {
		s.typed(string(rune('1' + p)))
		visit(p.String())
		s.typed("?")
		visit("help of " + p.String())
	}
}
