package endtoend_test

import (
	"math"
	"regexp"
	"strconv"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/sources/file"
	"tickscope/sources/receiver"
)

// utahStart is the UTC of the recording's first sample.
var utahStart = time.Date(2021, 8, 10, 15, 28, 7, 780_700_000, time.UTC)

// recorded returns a dongle that hears an audio recording, less its beginning.
func recorded(t *testing.T, path string, skip time.Duration) *dongle {
	t.Helper()
	source, err := file.Open(t.Context(), path, file.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	var (
		chunk   receiver.Chunk
		audio   []float32
		audioHz float64
	)
	for source.Read(t.Context(), &chunk) == nil {
		audio, audioHz = append(audio, chunk.Block.F32...), chunk.Format.RateHz
	}
	audio = audio[int(skip.Seconds()*audioHz):]
	next := func() (piece []float32) {
		frames := min(int(audioHz/50), len(audio))
		piece, audio = audio[:frames], audio[frames:]
		return piece
	}
	return &dongle{audioHz: audioHz, tuneIn: func(time.Time) func() []float32 { return next }}
}

// latest returns the first group of the pattern's last match on the terminal, or "".
// A line that does not change is not sent again, so the match may lie far back.
func latest(term *testkit.Terminal, pattern *regexp.Regexp) string {
	const recentBytes = 30000
	text := term.Text()
	for _, from := range []int{max(0, len(text)-recentBytes), 0} {
		if matches := pattern.FindAllStringSubmatch(text[from:], -1); matches != nil {
			return matches[len(matches)-1][1]
		}
	}
	return ""
}

func TestARealSignalAndARealServerDriveTheScreen(t *testing.T) {
	realTime(t)
	const skip, aheadMs = 40 * time.Second, 25 // the first marker comes 12 s later
	utah := recorded(t, testkit.Corpus(t, "radio/wwv-5mhz-utah.wav"), skip)
	server := testkit.WrongChronyServer(t, testkit.ChronyServer(t), aheadMs/1e3)
	term := testkit.StartTerminal(t, testkit.Command(t, utah.serve(t), "--ntp", server.Addr, "--poll", "2s"), 80, 24)
	term.WaitFor("TICK #", "Gate ±")

	lockedClock := regexp.MustCompile(`WWV .* LOCKED +(\d\d:\d\d:\d\d) UTC`)
	await(t, "LOCKED and the time", time.Second, func() bool { return latest(term, lockedClock) != "" })
	t.Logf("the time was shown after %.0f s", utah.sent().Seconds())
	// The screen may lag on a busy machine, but it is never ahead, and at times it is in step.
	await(t, "the right second", 130*time.Millisecond, func() bool {
		shown := latest(term, lockedClock)
		truth := utahStart.Add(skip + utah.sent()).Format(time.TimeOnly)
		if shown > truth {
			t.Fatalf("the screen shows %s at %s", shown, truth)
		}
		return shown == truth
	})
	t.Logf("and was in step after %.0f s", utah.sent().Seconds())

	shown := latest(term, regexp.MustCompile(`NTP +([-+][\d.]+)(?: ±[\d.]+)? ms`))
	if offsetMs, err := strconv.ParseFloat(shown, 64); err != nil || math.Abs(offsetMs-aheadMs) > 1 {
		t.Errorf("the NTP offset is shown as %q ms, want %d", shown, aheadMs)
	}
	term.WaitFor("radio and NTP disagree") // by the years since the recording
	if term.Type("q"); term.Wait() != 0 {
		t.Errorf("exit code %d", term.Wait())
	}
}
