package themes

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muesli/termenv"
	"golang.org/x/text/encoding/unicode"
)

// loadOwn loads text as the user's theme "mine".
func loadOwn(t *testing.T, text string) (Theme, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "mine.toml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load("mine", dir)
}

func TestBuiltInThemesLoadByTheirUsualNames(t *testing.T) {
	for name, want := range map[string]string{
		"": "dark", "Light": "light", "colour-blind": "colorblind", "colorblind": "colorblind", "monochrome": "mono",
	} {
		if theme, err := Load(name, t.TempDir()); err != nil || theme.Name != want {
			t.Errorf("%q: got %q, %v", name, theme.Name, err)
		}
	}
}

// contrast is the ratio that the WCAG define, as a terminal of that profile shows the colours.
func contrast(profile termenv.Profile, a, b Color) float64 {
	luminance := func(c Color) float64 {
		_, y, _ := termenv.ConvertToRGB(profile.Color(string(c))).Xyz()
		return y + 0.05
	}
	return max(luminance(a)/luminance(b), luminance(b)/luminance(a))
}

func TestBuiltInThemesCanBeRead(t *testing.T) {
	for _, theme := range BuiltIn() {
		paper := theme.Color(Background)
		if paper == "" {
			paper = "0"
		}
		for role := Dim; role < Heat && theme.Name != "mono"; role++ {
			for profile, least := range map[termenv.Profile]float64{termenv.ANSI256: 4.5, termenv.ANSI: 3} {
				if role == Border {
					least = 1.5
				}
				if got := contrast(profile, theme.Color(role), paper); got < least {
					t.Errorf("%s in %s: role %d has a contrast of %.1f, want %.1f", theme.Name, profile.Name(), role, got, least)
				}
			}
		}
	}
}

func TestAnOwnThemeChangesOnlyWhatItNames(t *testing.T) {
	theme, err := loadOwn(t, "base = 'light'\naccent = '#f80'\ngood = 34\nbackground = ''\nheat = ['0', '15']\n")
	if err != nil {
		t.Fatal(err)
	}
	light, _ := builtIn("light")
	for role, want := range map[Role]Color{
		Accent: "#f80", Good: "34", Background: "", Bad: light.Color(Bad), Heat: "0", Heat + HeatSteps - 1: "15",
	} {
		if got := theme.Color(role); got != want {
			t.Errorf("role %d: got %q, want %q", role, got, want)
		}
	}
}

func TestHowAFileWasSavedMakesNoDifference(t *testing.T) {
	const clean = "# mine\naccent = '#ff8800'\nbad = 9\n"
	want, err := loadOwn(t, clean)
	if err != nil {
		t.Fatal(err)
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.TrimSpace(clean), utf16} {
		if got, err := loadOwn(t, text); err != nil || got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"good = 2\nacent = 3":             `line 2: unknown key "acent"`,
		"\n\ngood = 'green'":              `line 3: "green" is not a colour`,
		"good = '256'":                    `line 1: "256" is not a colour`,
		"good = #00ff00":                  "line 1:",
		"\nheat = ['1', '#12']":           `line 2: "#12" is not a colour`,
		"good = ['1']":                    "line 1:",
		"base = 'solar'":                  `no base "solar"`,
		strings.Repeat("#", 1<<17) + "\n": "not a theme",
	} {
		_, err := loadOwn(t, text)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "mine.toml") {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnUnknownNameListsTheChoices(t *testing.T) {
	_, err := Load("solar", "themes")
	if want := `no theme "solar": choose dark, light, colorblind, mono, or write themes/solar.toml`; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range Names() {
		text, err := builtInFiles.ReadFile(name + extension)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Add([]byte("base = 'mono'\ngood = '#0f0'\nheat = [1]\n[bad]\n\"\\u001b\" = 1"))
	f.Fuzz(func(t *testing.T, text []byte) {
		theme, err := parse("fuzzed", text, Names()[0])
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\x1b") {
				t.Errorf("the error is not one line of text: %q", err)
			}
			return
		}
		for role := range roles {
			if color := theme.Color(role); color != "" && termenv.TrueColor.Color(string(color)) == nil {
				t.Errorf("role %d got %q", role, color)
			}
		}
	})
}
