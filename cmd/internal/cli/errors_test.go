package cli

import (
	"net"
	"strings"
	"testing"

	"tickscope/cmd/internal/testkit"
)

// listen takes a port on loopback until the test ends.
func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", loopback+":0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

// freeAddress returns an address on loopback where nothing listens.
func freeAddress(t *testing.T) string {
	t.Helper()
	listener := listen(t)
	defer listener.Close()
	return listener.Addr().String()
}

func TestAMistakeInTheCommandLineIsOneLineThatNamesTheFix(t *testing.T) {
	for line, want := range map[string]string{
		"decod x.wav":                 `did you mean "decode"?`,
		"decode sim --frq 10M":        `"--freq"`,
		"decode sim --freq ten":       "write it like 10M",
		"decode sim --freq 10":        "give its unit",
		"decode sim --freq":           "--freq needs a value",
		"decode --ntp= --duration 1s": "--ntp needs a value",
		"decode  --duration 1s":       "an argument is empty",
		"decode sim extra":            "see tickscope decode --help",
		"decode sim --json --csv":     "not both",
		"decode sim --iq --audio":     "--iq and --audio",
		"decode sim --a-order 3":      `must be one of "off",`,
		"decode sim --locator zz":     "DN40bs",
		"decode sim --metrics x":      "give a port",
		"demo nope":                   "healthy",
		"completion ksh":              `"bash"`,

		"decode --ntp 127.0.0.1:1 --min-poll 2m --max-poll 1m": "lower --min-poll",
	} {
		t.Run(line, func(t *testing.T) { run(t, strings.Split(line, " ")...).wantRefusal(t, exitUsage, want) })
	}
}

func TestAFailureIsOneLineThatNamesTheCause(t *testing.T) {
	for want, args := range map[string][]string{
		"no such file":                   {"decode", "missing.wav"},
		"it is empty":                    {"ab", testkit.WriteFile(t, "empty.wav", "")},
		"broken.wav":                     {"decode", testkit.WriteFile(t, "broken.wav", "RIFF\x00\x00\x00\x00WAVEfmt ")},
		"--rate":                         {"decode", testkit.WriteFile(t, "bare.cu8", strings.Repeat("\x7f\x80", 4096))},
		"before it had opened":           {"decode", "rtltcp://" + listen(t).Addr().String(), "--timeout", "100ms"},
		"needs a terminal":               {"demo"},
		"[2J":                            {"decode", "a\n\x1b[2J.wav"},
		"choose another address":         {"decode", "sim", "--metrics", listen(t).Addr().String()},
		"says nothing about this host's": {"decode", "sim", "--refclock", "sock:" + t.TempDir() + "/s"},
	} {
		got := run(t, args...)
		if got.wantRefusal(t, exitFailure, want); strings.Contains(got.stderr, "\x1b") {
			t.Errorf("%q can steer the terminal", got.stderr)
		}
	}
}

func FuzzCommandLine(f *testing.F) {
	for _, seed := range []string{"--json check x --until=gate", "-v -- -", "help --ntp", "demo --a-order 0 -"} {
		f.Add(seed)
	}
	model := grammarModel()
	f.Fuzz(func(t *testing.T, text string) {
		args := strings.Split(text, " ")
		line := scan(model, args)
		if taken := len(args) - len(line.rest); taken < 0 || line.named && taken == 0 {
			t.Errorf("%q becomes %s %q", args, line.command.Name, line.rest)
		}
		if line.mistake(model) == nil && !line.has("--config") {
			_, _ = parseOnly(args...) // it may refuse, but not panic
		}
	})
}
