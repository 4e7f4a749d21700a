package tui

import (
	"errors"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"tickscope/themes"
)

func usualScreen() *screen { return newScreen(lockedFrame(), colorTerminal, 80, 24) }

func quits(cmd tea.Cmd) bool { return cmd != nil && cmd() == tea.Quit() }

func TestKeysSendTheirCommands(t *testing.T) {
	want := []Command{
		SwitchLane, NextOrder, NextBandPass, NextWindow, ToggleGate, GainUp, GainUp, GainDown,
		ToggleDigitalAGC, ToggleSweep, ToggleScan, NextBand, PreviousBand, ResetCounts, ToggleRecording,
	}
	if got := usualScreen().typed("aobwg+=-dsSfFrR").commands; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEachKeyHasOneMeaningAndIsInTheHelp(t *testing.T) {
	s, bound := usualScreen().typed("?"), map[string]bool{}
	for _, b := range keyMap() {
		if !s.shows(b.help) {
			t.Errorf("the help lacks %q", b.help)
		}
		for _, key := range b.keys {
			if bound[key] {
				t.Errorf("%q is bound twice", key)
			}
			bound[key] = true
		}
	}
	if s.pressed(tea.KeyEsc).help {
		t.Error("Esc left the help open")
	}
}

func TestTheHelpScrollsToItsEndAndBack(t *testing.T) {
	s := newScreen(lockedFrame(), plainTerminal, 40, 10).typed("?" + strings.Repeat("j", 200))
	end := s.text()
	if !s.shows("scale.") || s.typed("k").text() == end {
		t.Errorf("got\n%s\nthen\n%s", end, s.text())
	}
}

func TestTabGoesRoundThePages(t *testing.T) {
	s := usualScreen()
	if !s.pressed(tea.KeyShiftTab).shows("[6 Stability]") || !s.pressed(tea.KeyTab).pressed(tea.KeyTab).shows("[2 Signal]") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestPastedTextIsNotTyping(t *testing.T) {
	s := usualScreen()
	s.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("a quick Rag"), Paste: true})
	if len(s.commands) > 0 || s.quitting || s.frozen {
		t.Errorf("it acted: commands %v, quitting %v, frozen %v", s.commands, s.quitting, s.frozen)
	}
}

func TestEscapeAndAKeyThatArriveTogetherBothCount(t *testing.T) {
	s := usualScreen().typed("?")
	s.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("t"), Alt: true})
	if s.help || !s.shows("Theme: light") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestQuitKeys(t *testing.T) {
	for _, key := range []tea.KeyMsg{{Type: tea.KeyRunes, Runes: []rune("q")}, {Type: tea.KeyCtrlC}} {
		if _, cmd := usualScreen().typed("? ").Update(key); !quits(cmd) {
			t.Errorf("%v does not quit", key)
		}
	}
}

func TestFreezingHoldsTheFrameOnEveryPage(t *testing.T) {
	s := usualScreen().pressed(tea.KeySpace)
	s.latest = lockedFrameAt(650)
	s.after(remarkTime)
	if !s.typed("4").shows("15:29:41") || !s.shows("FROZEN") {
		t.Errorf("frozen, got\n%s", s.text())
	}
	if !s.pressed(tea.KeySpace).shows("15:29:50") || s.shows("FROZEN") {
		t.Errorf("thawed, got\n%s", s.text())
	}
}

func TestAFailedSourceClosesEvenAFrozenScreen(t *testing.T) {
	s := usualScreen().pressed(tea.KeySpace)
	s.latest = lockedFrame()
	s.latest.Err = errors.New("unplugged")
	if !quits(s.after(0)) {
		t.Error("it stays open")
	}
}

func TestTheThemeKeyGoesRoundAndItsRemarkPasses(t *testing.T) {
	s := usualScreen()
	first := s.View()
	seen := map[string]bool{}
	for range themes.Names() {
		s.typed("t").after(2 * remarkTime)
		seen[s.View()] = true
	}
	if len(seen) != len(themes.Names()) || s.View() != first {
		t.Errorf("%d themes gave %d pictures; back at the first: %v", len(themes.Names()), len(seen), s.View() == first)
	}
}

func TestAFinishedSweepStaysUntilEscape(t *testing.T) {
	frame := sweepingFrame()
	frame.Sweep.Running, frame.Sweep.BestDB = false, of(28)
	s := newScreen(frame, plainTerminal, 80, 24).typed("s12?").pressed(tea.KeyEsc)
	if !s.shows("best 28.0 dB") || !s.pressed(tea.KeyEsc).shows("Waterfall") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestTheLatestResultShowsUntilEscape(t *testing.T) {
	frame := sweepingFrame()
	frame.Sweep.Running, frame.Scan = false, Scan{Bands: scanningFrame().Scan.Bands, BestHz: of(10e6)}
	s := newScreen(frame, plainTerminal, 80, 24)
	if !s.typed("sS").shows("✓  10 MHz") || !s.typed("s").shows("Gain sweep") || !s.typed("S").pressed(tea.KeyEsc).shows("Waterfall") {
		t.Errorf("got\n%s", s.text())
	}
}
