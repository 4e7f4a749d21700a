package cli

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"tickscope/cmd/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// outcome is what one run of the command line left behind.
type outcome struct {
	stdout, stderr string
	code           int
}

// run runs a command line in this process.
func run(t testing.TB, args ...string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*testkit.Patience)
	defer cancel()
	var stdout, stderr strings.Builder
	code := Main(ctx, args, &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), code}
}

// runBuilt runs a command line in the built binary. It is for long signals,
// which cost ten times as much in this process under the race detector.
func runBuilt(t testing.TB, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := testkit.Command(t, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = "", &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// succeed runs a command line that must exit with 0, and returns its results.
func succeed(t testing.TB, args ...string) string {
	t.Helper()
	return run(t, args...).results(t)
}

// results returns the standard output of a run that must have exited with 0.
func (o outcome) results(t testing.TB) string {
	t.Helper()
	if o.code != exitOK {
		t.Fatalf("it exited with %d: %s%s", o.code, o.stderr, o.stdout)
	}
	return o.stdout
}

// wantRefusal asserts the exit code, no results, and one line that holds each of the words.
func (o outcome) wantRefusal(t testing.TB, code int, words ...string) {
	t.Helper()
	if o.code != code || o.stdout != "" || strings.Count(o.stderr, "\n") != 1 || !strings.HasPrefix(o.stderr, "tickscope: ") {
		t.Errorf("got exit code %d, results %q and errors %q; want %d and one line of error", o.code, o.stdout, o.stderr, code)
	}
	wantText(t, o.stderr, words...)
}

func wantText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// jsonLines reads JSON Lines into one T a line.
func jsonLines[T any](t testing.TB, output string) (lines []T) {
	t.Helper()
	for _, text := range testkit.Lines(output) {
		var line T
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatalf("%v in %s", err, text)
		}
		lines = append(lines, line)
	}
	return lines
}
