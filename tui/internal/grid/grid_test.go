package grid

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"tickscope/themes"
)

func paintedRow(width int, ascii bool, draw func(Area)) string {
	var g Grid
	draw(g.Reset(width, 1, ascii))
	return NewPainter(themes.BuiltIn()[0], termenv.ANSI256).Paint(&g)[0]
}

func TestTextIsDrawnAsText(t *testing.T) {
	for _, c := range []struct {
		text  string
		ascii bool
		want  string
	}{
		{"1234567890", false, "1234567890"},
		{"12345678901", false, "123456789…"},
		{"12345678901", true, "123456789~"},
		{"\x1b[2Ja\nb", false, "?[2Ja b"},
		{"時報時報時報", false, "時報時報 …"},
		{"±5 µs 時", true, "+-5 us ?"},
	} {
		if got := paintedRow(10, c.ascii, func(a Area) { a.Write(0, 0, Style{}.Say(c.text)) }); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestAnAreaClipsWhatIsDrawnOnIt(t *testing.T) {
	got := paintedRow(6, false, func(a Area) {
		inner := a.Sub(2, 0, 2, 1)
		inner.Sub(-5, -5, 50, 50).Fill('x', Style{})
		inner.Put(2, 0, 'y', Style{})
		inner.Put(-1, 0, 'y', Style{})
	})
	if got != "  xx" {
		t.Errorf("got %q", got)
	}
}

func TestARunOfCellsIsStyledOnce(t *testing.T) {
	got := paintedRow(8, false, func(a Area) {
		for _, x := range []int{0, 1, 3, 4} {
			a.Put(x, 0, 'x', Ink(themes.Trace))
		}
	})
	if want := "\x1b[0;38;5;80mxx xx\x1b[0m"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWrapKeepsEveryWord(t *testing.T) {
	a := new(Grid).Reset(7, 1, false)
	if got, want := a.Wrap("one two three four five", 2), []string{"one two", "three four five"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzWrite(f *testing.F) {
	f.Add("時報 e\u0301 \x1b[31m \u009b 🕰 \xff", "報", int8(1), false)
	f.Add("α ± ⣿", "x", int8(-3), true)
	f.Fuzz(func(t *testing.T, under, over string, x int8, ascii bool) {
		const width = 12
		row := paintedRow(width, ascii, func(a Area) {
			a.Write(0, 0, Style{}.Say(under))
			a.Write(int(x), 0, Style{}.Say(over))
		})
		unfit := func(char rune) bool { return !unicode.IsGraphic(char) || ascii && char > unicode.MaxASCII }
		if ansi.StringWidth(row) > width || strings.ContainsFunc(row, unfit) {
			t.Errorf("got %q", row)
		}
	})
}
