package tui

import (
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"tickscope/engine"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

func everyFrame() []*Frame {
	return []*Frame{
		lockedFrame(), startingFrame(), troubledFrame(), sweepingFrame(), scanningFrame(), ntpOnlyFrame(), radioOnlyFrame(),
		{Engine: &engine.Snapshot{}},
	}
}

var (
	styleSequence = regexp.MustCompile("\x1b\\[[0-9;]*m")
	notANumber    = regexp.MustCompile(`NaN|Inf|%!`)
)

// checkPicture checks what holds of any picture: it fits, it is only text and
// styles, and every number in it is one.
func checkPicture(t *testing.T, s *screen, name string) {
	t.Helper()
	text := styleSequence.ReplaceAllString(s.View(), "")
	rows := strings.Split(text, "\n")
	if len(rows) != s.height {
		t.Fatalf("%s at %dx%d has %d rows", name, s.width, s.height, len(rows))
	}
	unfit := func(char rune) bool { return !unicode.IsGraphic(char) || s.terminal.ascii && char > unicode.MaxASCII }
	for _, row := range rows {
		if ansi.StringWidth(row) > s.width || strings.ContainsFunc(row, unfit) || notANumber.MatchString(row) {
			t.Fatalf("%s at %dx%d has the row %q", name, s.width, s.height, row)
		}
	}
}

func TestEveryPageSurvivesAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	sizes := [][2]int{{1, 1}, {2, 2}, {1, 60}, {250, 1}, {39, 9}, {119, 33}}
	for range 12 {
		sizes = append(sizes, [2]int{1 + random.IntN(45), 1 + random.IntN(12)}, [2]int{1 + random.IntN(140), 1 + random.IntN(40)})
	}
	for _, frame := range everyFrame() {
		for i, size := range sizes {
			s := newScreen(frame, either(i%3 == 0, asciiTerminal, colorTerminal), size[0], size[1])
			s.everyPicture(func(name string) { checkPicture(t, s, name) })
		}
	}
}

func TestAnAbsurdSizeIsLimited(t *testing.T) {
	s := newScreen(lockedFrame(), colorTerminal, math.MaxUint16, math.MaxUint16)
	if rows := len(s.rows); rows != maxHeight {
		t.Errorf("got %d rows, want %d", rows, maxHeight)
	}
	if s = newScreen(lockedFrame(), colorTerminal, 0, 0); s.width != usualWidth || s.height != usualHeight {
		t.Errorf("a terminal that tells no size is taken for %dx%d", s.width, s.height)
	}
}

func TestNothingIsCutFrom80x24Up(t *testing.T) {
	for _, frame := range everyFrame() {
		for _, size := range [][2]int{{80, 24}, {100, 30}, {120, 34}, {200, 60}} {
			s := newScreen(frame, plainTerminal, size[0], size[1])
			s.everyPicture(func(name string) {
				if s.shows("…") {
					t.Errorf("%s is cut:\n%s", name, s.text())
				}
			})
		}
	}
}

func TestALongNoticeIsShownToItsEnd(t *testing.T) {
	frame := lockedFrame()
	frame.Notice = strings.Repeat("A notice ends with what to do. ", 4) + "Press R."
	if s := newScreen(frame, plainTerminal, 80, 24); !s.shows("Press R.") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestEveryPanelHasRoomAt80x24(t *testing.T) {
	frame := lockedFrame()
	frame.Hint = "A standing line takes a row."
	frame.Engine.Advice.Text = strings.Repeat("Advice may take two more. ", 5)
	s := newScreen(frame, plainTerminal, 80, 24)
	for key, titles := range map[string][]string{
		"1": {"Gate", "Tick error", "Second by second", "Receiver clock", "Lanes", "Host clock"},
		"2": {"Spectrum", "Waterfall", "Level", "Carrier", "Stations"},
		"3": {"Tick in A", "Tick in B", "Filters", "Settings", "Counts", "Rejects"},
		"4": {"Symbols", "Digits", "Decoded"},
		"5": {"Servers", "Intervals", "Wedge", "Offset", "Discipline"},
		"6": {"Receiver clock", "Timing window", "Drift", "Jitter", "Smoothing", "Allan"},
	} {
		for _, title := range titles {
			if !s.typed(key).shows("╭ " + title) {
				t.Errorf("no %s panel:\n%s", title, s.text())
			}
		}
	}
}

// visit calls change on everything that can be set within v.
func visit(v reflect.Value, change func(reflect.Value)) {
	if v.CanSet() {
		change(v)
	}
	switch v.Kind() {
	case reflect.Pointer:
		visit(v.Elem(), change)
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				visit(v.Field(i), change)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			visit(v.Index(i), change)
		}
	}
}

func TestWildNumbersAndTextStayInTheirPlace(t *testing.T) {
	numbers := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, -1, 1e30, -1e30, 1e-300, math.MaxFloat64}
	texts := []string{"", "\x1b[2J\a", "two\r\nlines", "\u009b31m", "時報🕰e\u0301\u202e", "\xff\xfe", strings.Repeat("long", 200)}
	for seed := range uint64(40) {
		random, frame := rand.New(rand.NewPCG(seed, 3)), sweepingFrame()
		share := []float64{0.01, 0.1, 0.5, 1}[seed%4]
		visit(reflect.ValueOf(frame), func(v reflect.Value) {
			switch {
			case random.Float64() > share:
			case v.CanFloat():
				v.SetFloat(numbers[random.IntN(len(numbers))])
			case v.Kind() == reflect.String:
				v.SetString(texts[random.IntN(len(texts))])
			}
		})
		s := newScreen(frame, either(seed%5 == 0, asciiTerminal, colorTerminal), either(seed%3 == 0, 150, 80), either(seed%3 == 0, 40, 24))
		s.everyPicture(func(name string) { checkPicture(t, s, name) })
	}
}

func TestWhatAMissingValueHoldsIsNeverShown(t *testing.T) {
	pictures := func(hidden float64, width, height int) (all string) {
		frame := sweepingFrame()
		visit(reflect.ValueOf(frame), func(v reflect.Value) {
			if v.Type() == reflect.TypeFor[measure.Value]() {
				v.Set(reflect.ValueOf(measure.Value{V: hidden}))
			}
		})
		s := newScreen(frame, colorTerminal, width, height)
		s.everyPicture(func(string) { all += s.View() })
		return all
	}
	for _, size := range [][2]int{{40, 10}, {80, 24}, {200, 60}} {
		if pictures(0, size[0], size[1]) != pictures(7777, size[0], size[1]) {
			t.Errorf("at %v the pictures depend on values that are missing", size)
		}
	}
}

func TestNoStateIsToldByColourAlone(t *testing.T) {
	newest := func(f *Frame) *radio.Second { return &f.Engine.Radio.Seconds[len(f.Engine.Radio.Seconds)-1] }
	for name, c := range map[string]struct {
		page   string
		states int
		set    func(f *Frame, state int)
	}{
		"sync":          {"1", 4, func(f *Frame, i int) { f.Engine.Radio.State = radio.State(i) }},
		"second":        {"1", 5, func(f *Frame, i int) { newest(f).Outcome = radio.Outcome(i) }},
		"reject":        {"1", 2, func(f *Frame, i int) { newest(f).Rejected = i == 1 }},
		"predicted UTC": {"1", 2, func(f *Frame, i int) { f.Engine.Radio.Clock.Predicted = i == 1 }},
		"radio coasts":  {"1", 2, func(f *Frame, i int) { f.Engine.Host.Holdover = i == 1 }},
		"NTP coasts":    {"1", 2, func(f *Frame, i int) { f.Engine.NTP.Estimate.Holdover = i == 1 }},
		"agreement":     {"1", 3, func(f *Frame, i int) { f.Engine.Host.Agreement = hostclock.Agreement(i) }},
		"advice":        {"1", 3, func(f *Frame, i int) { f.Engine.Advice.Cause = engine.Cause(i) }},
		"simulated":     {"1", 2, func(f *Frame, i int) { f.Source.Kind = either(i == 1, receiver.Simulated, receiver.Live) }},
		"active lane":   {"3", 2, func(f *Frame, i int) { f.Engine.Radio.ActiveLane = i }},
		"carrier":       {"2", 2, func(f *Frame, i int) { f.Engine.Front.CarrierFound = i == 1 }},
		"doubt":         {"4", 2, func(f *Frame, i int) { f.Engine.Radio.Code.Digits[0].Confidence = of(0.985 + 0.01*float64(i)) }},
		"symbol":        {"4", 2, func(f *Frame, i int) { f.Engine.Radio.Code.Cells[5].Confidence = 0.985 + 0.01*float64(i) }},
		"peer":          {"5", 8, func(f *Frame, i int) { f.Engine.NTP.Peers[1].State = ntp.PeerState(i) }},
		"degraded":      {"6", 2, func(f *Frame, i int) { f.Engine.Radio.Stability.Window.Degraded = i == 1 }},
	} {
		seen := map[string]bool{}
		for state := range c.states {
			frame := lockedFrame()
			c.set(frame, state)
			seen[newScreen(frame, asciiTerminal, 80, 24).typed(c.page).text()] = true
		}
		if len(seen) != c.states {
			t.Errorf("%s: %d states make %d pictures in plain ASCII", name, c.states, len(seen))
		}
	}
}

func TestWhatMattersMostOutlastsTheShedding(t *testing.T) {
	for _, width := range []int{40, 50, 60, 80} {
		s := newScreen(troubledFrame(), plainTerminal, width, 10).typed(" ")
		for _, text := range []string{"SIMULATED", "RECOVERING", "~15:29:41", "FROZEN", "No samples"} {
			if !s.shows(text) {
				t.Errorf("no %q at %d columns:\n%s", text, width, s.text())
			}
		}
	}
}

func TestALeapSecondReads60(t *testing.T) {
	frame := lockedFrame()
	frame.Engine.Radio.Clock.UTC = time.Date(2016, 12, 31, 23, 59, 59, 4e8, time.UTC)
	frame.Engine.Radio.Clock.LeapSecond = true
	if s := newScreen(frame, plainTerminal, 80, 24); !s.shows("23:59:60 UTC") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestAWithdrawnTimeLeavesEveryPage(t *testing.T) {
	frame := lockedFrame()
	frame.Engine.Radio.Clock.Known = false
	s := newScreen(frame, asciiTerminal, 200, 60)
	s.everyPicture(func(name string) {
		if s.shows("15:29") || s.shows("2026") {
			t.Errorf("%s still shows it:\n%s", name, s.text())
		}
	})
}

func TestFiguresOfALostSignalDoNotPassForCurrent(t *testing.T) {
	frame := troubledFrame()
	frame.Engine.Radio.Stations[0].Heard = false
	s := newScreen(frame, plainTerminal, 80, 24)
	if !s.shows("– SNR") || !s.shows("Receiver clock ~ held") || !s.typed("6").shows("Receiver clock ~ held") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestAServerWithoutRoomIsCountedAndCanBeReached(t *testing.T) {
	frame := lockedFrame()
	for range 8 {
		frame.Engine.NTP.Peers = append(frame.Engine.NTP.Peers, ntp.PeerStatus{Name: "spare"})
	}
	frame.Engine.NTP.Peers[11].Name = "last.example"
	s := newScreen(frame, plainTerminal, 80, 24).typed("5")
	if !s.shows("7 more") || s.shows("last.example") {
		t.Errorf("five of twelve have room, got\n%s", s.text())
	}
	if !s.typed("k").shows("▸  last.example") {
		t.Errorf("up from the first is the last, got\n%s", s.text())
	}
}

func BenchmarkPicture(b *testing.B) {
	for _, size := range []struct {
		name          string
		width, height int
	}{{"80x24", 80, 24}, {"200x60", 200, 60}} {
		for p := range page(pageCount) {
			b.Run(size.name+"/"+p.String(), func(b *testing.B) {
				s := newScreen(lockedFrame(), colorTerminal, size.width, size.height)
				s.page = p
				b.ReportAllocs()
				for b.Loop() {
					s.draw()
				}
			})
		}
	}
}
