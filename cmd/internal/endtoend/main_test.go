// Package endtoend_test runs the built binary in real time, between a served
// signal and real chronyd daemons. The tests mostly wait, so they run together.
package endtoend_test

import (
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// await polls for what takes a minute or two of signal.
func await(t *testing.T, what string, period time.Duration, done func() bool) {
	t.Helper()
	const patience = 150 * time.Second
	for deadline := time.Now().Add(patience); !done(); time.Sleep(period) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func realTime(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes a minute or two of real time")
	}
	t.Parallel()
}
