package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tickscope/cmd/internal/config"
	"tickscope/cmd/internal/testkit"
)

// configure gives the test a config file in the usual place.
func configure(t *testing.T, text string) {
	t.Helper()
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	if err := os.Mkdir(config.Dir(), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(config.DefaultPath(), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// parseOnly reads a command line and the config file, and runs nothing.
func parseOnly(args ...string) (*root, error) {
	grammar := new(root)
	parser := newParser(grammar)
	_, err := (&env{model: parser.Model}).parse(parser, scan(parser.Model, args))
	return grammar, err
}

func TestEachLineOfTheTemplateIsAValidSetting(t *testing.T) {
	template := succeed(t, "config")
	if settings, err := config.Parse([]byte(template)); err != nil || len(settings) > 0 {
		t.Fatalf("as printed, the template sets %v, %v", settings, err)
	}
	var keys []string
	for _, match := range regexp.MustCompile(`(?m)^# (([a-z-]+) = .*)`).FindAllStringSubmatch(template, -1) {
		keys = append(keys, match[2])
		configure(t, match[1])
		if _, err := parseOnly(); err != nil {
			t.Errorf("%s: %v", match[1], err)
		}
	}
	want := keyNames(findCommand(grammarModel(), defaultCommand))
	if !slices.Equal(slices.Sorted(slices.Values(keys)), slices.Sorted(slices.Values(want))) {
		t.Errorf("the template has %q, want %q", keys, want)
	}
}

func TestFlagsOverrideTheFile(t *testing.T) {
	configure(t, "freq = '5M'\ngain = 20\nagc = true\nntp = ['a.lan', 'b.lan']\npoll = 32\niq = true")
	grammar, err := parseOnly("--freq", "15M", "--ntp=c.lan", "--agc=false", "--min-poll", "16s", "--audio")
	if err != nil {
		t.Fatal(err)
	}
	got := grammar.Live
	if got.Freq != 15e6 || got.Gain.db != 20 || got.AGC || !slices.Equal(got.NTP, []string{"c.lan"}) || got.Poll != 0 || got.IQ {
		t.Errorf("got %+v", got)
	}
}

func TestHostsGivenToNTPReplaceTheConfiguredOnes(t *testing.T) {
	configure(t, "ntp = ['a.lan']")
	typed, err := parseOnly("ntp", "b.lan")
	if err != nil || len(typed.NTP.NTP) != 0 {
		t.Errorf("got %q, %v", typed.NTP.NTP, err)
	}
	if bare, err := parseOnly("ntp"); err != nil || !slices.Equal(bare.NTP.NTP, []string{"a.lan"}) {
		t.Errorf("got %q, %v", bare.NTP.NTP, err)
	}
}

func TestAReceiversSettingsStayAwayFromOtherSources(t *testing.T) {
	configure(t, "source = 'rtlsdr:1'\nrate = '2.4M'\nfreq = '5M'\nlocator = 'DN40'\nb-order = 'OFF'")
	recording := testkit.WriteFile(t, "x.wav", "")
	for _, c := range []struct {
		args                []string
		rate, freq, locator bool
	}{
		{nil, true, true, true},
		{[]string{"rtlsdr:1"}, true, true, true},
		{[]string{"rtltcp://127.0.0.1"}, false, true, true},
		{[]string{recording}, false, false, true},
		{[]string{"sim:weak"}, false, false, false},
	} {
		grammar, err := parseOnly(append([]string{"decode"}, c.args...)...)
		got := grammar.Decode
		if err != nil || (got.Rate != 0) != c.rate || (got.Freq != 0) != c.freq || (got.Locator.place != nil) != c.locator || got.B.Order != "off" {
			t.Errorf("%q: got %+v, %v", c.args, got, err)
		}
	}
}

func TestWithNoSourceConfiguredTheSettingsAreTheFirstDongles(t *testing.T) {
	configure(t, "upconverter = '125M'")
	for spec, want := range map[string]hertz{"rtlsdr": 125e6, "rtlsdr:0": 125e6, "rtlsdr:1": 0} {
		if grammar, err := parseOnly(spec); err != nil || grammar.Live.Upconverter != want {
			t.Errorf("%s: got %v, %v", spec, grammar.Live.Upconverter, err)
		}
	}
}

func TestTheConfiguredSourceIsTheDefault(t *testing.T) {
	configure(t, `source = "sim:wwvh"`)
	wantText(t, succeed(t, "decode", "--duration", "1s"), "sim:wwvh SIMULATED")
}

func TestAMistakeInTheFileIsNamedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"gain = 20\nfrq = '5M'":   `line 2: unknown key "frq"; did you mean "freq"?`,
		"duration = 5":            "give it as --duration",
		"colour = true":           "line 1: unknown key \"colour\"; `tickscope config` lists the keys",
		"\nfreq = 'ten'":          `line 2: freq: "ten" is not a frequency`,
		"a-order = 3":             `line 1: a-order is "3"; it must be one of off`,
		"freq = ['5M', '10M']":    "line 1: freq takes one value",
		"source = []":             "line 1: source takes one value",
		"agc = 'perhaps'":         "line 1: agc: ",
		"\"\\u001b[2J\" = 1":      `line 1: unknown key "\x1b[2J"`,
		"iq = true\naudio = true": "--iq and --audio",
	} {
		configure(t, text)
		run(t, "decode").wantRefusal(t, exitUsage, want)
	}
}

func TestABrokenFileDoesNotStopHelpOrTheTemplate(t *testing.T) {
	configure(t, "?")
	wantText(t, succeed(t, "--help"), "Usage")
	wantText(t, succeed(t, "config", "--path"), config.DefaultPath())
}

func TestOnlyANamedFileMustExist(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "none.toml")
	run(t, "decode", "sim", "--config", missing).wantRefusal(t, exitUsage, missing)
	if output := succeed(t, "decode", "sim", "--duration", "0.1"); !strings.Contains(output, "Summary") {
		t.Errorf("got %q", output)
	}
}
