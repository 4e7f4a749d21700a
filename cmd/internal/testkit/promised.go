package testkit

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new lines to the lists in testdata")

// Promised compares lines with those promised in testdata/name. With -update it
// adds the new ones; a promise is never withdrawn.
func Promised(t *testing.T, name string, lines []string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	text, err := os.ReadFile(path)
	if err != nil && !*update {
		t.Fatal(err)
	}
	promised := Lines(string(text))
	for _, line := range promised {
		if !slices.Contains(lines, line) {
			t.Errorf("%q is promised in %s, and is gone", line, path)
		}
	}
	for _, line := range lines {
		if !slices.Contains(promised, line) && !*update {
			t.Errorf("%q is new; to promise it for ever, run this test with -update", line)
		}
	}
	if *update {
		all := slices.Compact(slices.Sorted(slices.Values(append(promised, lines...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}
