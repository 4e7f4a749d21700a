package sources

import (
	"os"
	"testing"

	"tickscope/sources/internal/sourcetest"
)

func TestANameThatIsNoSourceIsRefused(t *testing.T) {
	for spec, want := range map[string]string{
		"rtsp://camera": "no such kind of source",
		"rtltcp://":     "HOST:PORT",
		"kiwi://a b":    "HOST:PORT",
		"phoenix://x:0": "not a port",
		"absent.wav":    "no such file",
	} {
		_, err := Open(t.Context(), spec, Options{})
		sourcetest.WantError(t, err, spec, want)
	}
}

func TestAFileMayHaveAColonInItsName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("12:30.s16", make([]byte, 16000), 0o600); err != nil {
		t.Fatal(err)
	}
	source, err := Open(t.Context(), "12:30.s16", Options{RateHz: 8000})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	if got := source.Info().DurationS; got != 1 {
		t.Errorf("it lasts %v s; want 1", got)
	}
}
