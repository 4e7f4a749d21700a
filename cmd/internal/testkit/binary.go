package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

var (
	scratch    string // made by Main
	builderEnv = os.Environ()
)

// Main runs a package's tests away from the user's config file, and removes the
// binary afterwards. Call it from TestMain.
func Main(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "tickscope-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	if err := os.Setenv("XDG_CONFIG_HOME", scratch); err != nil {
		panic(err)
	}
	m.Run()
}

var build = sync.OnceValues(func() (string, error) {
	path := filepath.Join(scratch, "bin", "tickscope")
	cmd := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "tickscope/cmd/tickscope")
	cmd.Env = builderEnv // go finds its own settings through XDG_CONFIG_HOME
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, nil
})

// Binary returns the path of tickscope, built once for the package's tests.
func Binary(t testing.TB) string {
	t.Helper()
	if scratch == "" {
		t.Fatal("TestMain must call testkit.Main")
	}
	path, err := build()
	if err != nil {
		t.Fatalf("building tickscope: %v", err)
	}
	return path
}

// Command returns a command that runs the binary in a folder of its own. It is
// killed when the test ends.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), Binary(t), args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "TERM=xterm-256color", "LC_ALL=C.UTF-8")
	return cmd
}
