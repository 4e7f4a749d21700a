package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const clean = `# Café roof
source = "rtlsdr:1"
gain = 28.5

ntp = ["a.lan", "b.lan"]
min_poll = 64
agc = true
`

var cleanSettings = []Setting{
	{Key: "source", Values: []string{"rtlsdr:1"}, Line: 2},
	{Key: "gain", Values: []string{"28.5"}, Line: 3},
	{Key: "ntp", Values: []string{"a.lan", "b.lan"}, List: true, Line: 5},
	{Key: "min-poll", Values: []string{"64"}, Line: 6},
	{Key: "agc", Values: []string{"true"}, Line: 7},
}

func utf16(order unicode.Endianness) string {
	text, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(clean)
	return text
}

func TestHoweverItWasSavedTheSettingsAreTheSame(t *testing.T) {
	for name, text := range map[string]string{
		"clean":             clean,
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"byte-order mark":   "\ufeff" + clean,
		"UTF-16 LE":         utf16(unicode.LittleEndian),
		"UTF-16 BE":         utf16(unicode.BigEndian),
		"Latin-1 comment":   strings.Replace(clean, "é", "\xe9", 1),
		"no last line end":  strings.TrimSpace(clean),
		"no-break spaces":   strings.ReplaceAll(clean, " = ", "\u00a0=\u00a0"),
		"DOS end mark":      clean + "\x1a",
		"tabs and trailing": strings.NewReplacer(" = ", "\t=\t", "\n", " \t\n").Replace(clean),
	} {
		if got, err := Parse([]byte(text)); err != nil || !reflect.DeepEqual(got, cleanSettings) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"\nfreq = 10M":                    `line 2: `,
		"gain = 1\n\ngain = 2":            "line 3: ",
		"min-poll = 1\nmin_poll = 2":      "line 2: min-poll is set twice",
		"gain = 1\n[radio]\nfreq = 1":     `line 2: unknown table "radio"`,
		"radio.freq = 1":                  `line 1: unknown table "radio"`,
		"\n\nfreq = 2027-01-01":           `line 3: "freq" takes text in quotes`,
		"ntp = [{name = 1}]":              `line 1: "ntp" takes text in quotes`,
		"source = \"caf\xe9.wav\"":        "save the file as UTF-8",
		"gain = 1\nsource = \"unfinished": "line 2: ",
		"gain = 1\ngain.db = 2\nfreq = 1": "line 2: ",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	if _, err := Read("/dev/zero"); err == nil || !strings.Contains(err.Error(), "not a config file") {
		t.Errorf("got %v", err)
	}
}

func TestTheUsualPlace(t *testing.T) {
	t.Setenv("HOME", "/home/ada")
	for base, want := range map[string]string{
		"/etc/xdg": "/etc/xdg/tickscope/config.toml",
		"":         "/home/ada/.config/tickscope/config.toml",
		"relative": "/home/ada/.config/tickscope/config.toml",
	} {
		t.Setenv("XDG_CONFIG_HOME", base)
		if got := DefaultPath(); got != want {
			t.Errorf("XDG_CONFIG_HOME=%q gives %q, want %q", base, got, want)
		}
	}
	t.Setenv("HOME", "")
	if got := DefaultPath(); got != "" {
		t.Errorf("a user with no home has %q", got)
	}
}

func TestAnErrorNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bad.toml")
	if err := os.WriteFile(path, []byte("\n="), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); err == nil || !strings.HasPrefix(err.Error(), path+", line 2: ") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{clean, utf16(unicode.BigEndian), "[a.b]\n[[c]]", `"" = [[1], {a = 1}]`, "a = '''\n'''\nb = nan"} {
		f.Add([]byte(seed))
	}
	namesLine := regexp.MustCompile(`^line [1-9]`)
	f.Fuzz(func(t *testing.T, data []byte) {
		settings, err := Parse(data)
		if err != nil && !namesLine.MatchString(err.Error()) {
			t.Errorf("the error names no line: %v", err)
		}
		for _, s := range settings {
			if s.Line < 1 || !s.List && len(s.Values) != 1 {
				t.Errorf("a malformed setting: %+v", s)
			}
		}
	})
}
