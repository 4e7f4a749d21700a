package cli

import (
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"

	"tickscope/cmd/internal/testkit"
	"tickscope/sources/sim"
)

// invocations finds each command line of tickscope in indented or fenced text, up to where a shell would end it.
var invocations = regexp.MustCompile(`(?m)^(?:  |\$ )(?:.*[|(] ?)?tickscope((?: [^ |>)#\n]+)*)`)

// wantExamplesToParse returns how many there are.
func wantExamplesToParse(t *testing.T, text string) int {
	t.Helper()
	examples := invocations.FindAllStringSubmatch(text, -1)
	for _, example := range examples {
		args := strings.Fields(example[1])
		if _, err := parseOnly(args...); err != nil {
			t.Errorf("%s: %v", example[0], err)
		}
		if len(args) > 1 && args[0] == "demo" && !strings.HasPrefix(args[1], "-") {
			if _, err := sim.Lookup(args[1]); err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
	}
	return len(examples)
}

func TestEachCommandsHelpHasItsFlagsAndExamplesThatParse(t *testing.T) {
	for _, command := range grammarModel().Children {
		help := succeed(t, command.Name, "--help")
		for _, flag := range command.Flags {
			if !flag.Hidden {
				wantText(t, help, "--"+flag.Name)
			}
			if flag.Help == "" {
				t.Errorf("%s --%s has no help", command.Name, flag.Name)
			}
		}
		if wantExamplesToParse(t, help) == 0 {
			t.Errorf("%s has no example", command.Name)
		}
		for _, line := range testkit.Lines(help) {
			if utf8.RuneCountInString(line) > helpWidth {
				t.Errorf("%s: this line is too wide: %s", command.Name, line)
			}
		}
	}
}

func TestHelpIsFoundHoweverItIsAskedFor(t *testing.T) {
	want := succeed(t, "check", "--help")
	for _, args := range [][]string{{"help", "check"}, {"-h", "check"}, {"check", "x.wav", "--no-such-flag", "-h"}} {
		if got := succeed(t, args...); got != want {
			t.Errorf("%q gives:\n%s", args, got)
		}
	}
	general := succeed(t, "help")
	for _, command := range grammarModel().Children {
		wantText(t, general, "\n  "+command.Name+" ")
	}
}

func TestVersionTellsTheBuild(t *testing.T) {
	defer func(was string) { version = was }(version)
	version = "1.2.3"
	wantText(t, succeed(t, "--version"), "tickscope 1.2.3 (go", runtime.GOARCH)
}

func TestManRendersTheManualWithoutAWarning(t *testing.T) {
	man := exec.Command(testkit.Program(t, "man"), "--warnings", "-l", testkit.WriteFile(t, "tickscope.1", succeed(t, "man")))
	man.Env = append(man.Environ(), "LC_ALL=C.UTF-8", "MANWIDTH=80")
	var warnings strings.Builder
	man.Stderr = &warnings
	page, err := man.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("%v: %s", err, warnings.String())
	}
	if strings.Contains(string(page), "\u2010\n") {
		t.Error("a word is split across lines, where a search would miss it")
	}
	for _, command := range grammarModel().Children {
		wantText(t, string(page), invocation(command))
		for _, flag := range command.Flags {
			if !flag.Hidden {
				wantText(t, string(page), "--"+flag.Name)
			}
		}
	}
}
