package tui

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the pictures in testdata")

func TestPicturesAreAsRecorded(t *testing.T) {
	const allPages = "123456"
	for _, c := range []struct {
		name          string
		frame         *Frame
		terminal      terminal
		width, height int
		keys          string // a picture is taken after each
	}{
		{"locked", lockedFrame(), plainTerminal, 80, 24, allPages + "j?"},
		{"locked", lockedFrame(), plainTerminal, 200, 60, allPages},
		{"locked", lockedFrame(), plainTerminal, 120, 34, allPages},
		{"locked", lockedFrame(), plainTerminal, 60, 16, allPages},
		{"locked", lockedFrame(), plainTerminal, 40, 10, allPages + "?"},
		{"ascii", lockedFrame(), asciiTerminal, 80, 24, allPages},
		{"starting", startingFrame(), plainTerminal, 80, 24, allPages},
		{"troubled", troubledFrame(), plainTerminal, 80, 24, "145"},
		{"sweeping", sweepingFrame(), plainTerminal, 80, 24, "2"},
		{"scanning", scanningFrame(), plainTerminal, 80, 24, "2"},
		{"scanning", scanningFrame(), plainTerminal, 40, 10, "2"},
		{"ntp-only", ntpOnlyFrame(), plainTerminal, 80, 24, "1256"},
		{"radio-only", radioOnlyFrame(), plainTerminal, 80, 24, "15"},
	} {
		name := fmt.Sprintf("%s-%dx%d", c.name, c.width, c.height)
		t.Run(name, func(t *testing.T) {
			s := newScreen(c.frame, c.terminal, c.width, c.height)
			var pictures strings.Builder
			for _, key := range c.keys {
				fmt.Fprintf(&pictures, "=== after %c\n%s\n", key, s.typed(string(key)).text())
			}
			compareWithRecord(t, filepath.Join("testdata", name+".txt"), pictures.String())
		})
	}
}

func compareWithRecord(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got != string(want) {
		t.Errorf("the pictures differ from %s; if that is meant, run go test ./tui -update and read the diff. Got:\n%s", path, got)
	}
}
