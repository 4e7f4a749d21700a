package cli

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
)

const utah = "radio/wwv-5mhz-utah.wav"

// logLine is a line of --json, as another program would read it.
type logLine struct {
	Event, State, Station string
	TS                    float64 `json:"t_s"`

	Simulated  bool
	StreamS    float64   `json:"stream_s"`
	UTCAtStart time.Time `json:"utc_at_start"`
	DUT1S      *float64  `json:"dut1_s"`
	RadioS     *float64  `json:"radio_offset_s"`
	NTPS       *float64  `json:"ntp_offset_s"`
	Peers      []struct{ Name, Status string }

	Check, Message string

	Winner     string
	Rejects497 int      `json:"rejects_497"`
	Chance497  *float64 `json:"rejects_497_chance"`
}

type eventLog []logLine

func decodeJSON(t *testing.T, args ...string) eventLog {
	t.Helper()
	return jsonLines[logLine](t, succeed(t, append([]string{"decode", "--json"}, args...)...))
}

func decodeLong(t *testing.T, args ...string) eventLog {
	t.Helper()
	return jsonLines[logLine](t, runBuilt(t, append([]string{"decode", "--json"}, args...)...).results(t))
}

func (l eventLog) only(event string) eventLog {
	return slices.DeleteFunc(slices.Clone(l), func(line logLine) bool { return line.Event != event })
}

// summary returns the last line if that is the summary, and otherwise an empty one.
func (l eventLog) summary() logLine {
	if len(l) == 0 || l[len(l)-1].Event != "summary" {
		return logLine{}
	}
	return l[len(l)-1]
}

func TestDecodeOfARealRecording(t *testing.T) {
	log := decodeLong(t, testkit.Corpus(t, utah))
	ticks, summary := len(log.only("tick")), log.summary()
	start := time.Date(2021, time.August, 10, 15, 28, 7, 780_700_000, time.UTC)
	if ticks < 183 || summary.State != "LOCKED" || summary.Station != "WWV" || summary.UTCAtStart.Sub(start).Abs() > time.Millisecond ||
		summary.DUT1S == nil || *summary.DUT1S != -0.1 || summary.RadioS != nil || summary.Simulated {
		t.Errorf("%d ticks, and %+v", ticks, summary)
	}
}

func TestDecodeTellsTheSameInEachFormat(t *testing.T) {
	log := decodeLong(t, "sim", "--duration", "20s")
	text := succeed(t, "decode", "sim", "--duration", "20s", "--verbose")
	wantText(t, text, "GATE opened", "MARKER WWV minute", "STATE LOCKED", "NTP offset=+3.", "SIMULATED")
	ticks := regexp.MustCompile(`(?m)^\[ *\d+\.\ds\] TICK #\d+ WWV interval=`).FindAllString(text, -1)
	if len(ticks) == 0 || len(ticks) != len(log.only("tick")) {
		t.Errorf("the text has %d of %d ticks", len(ticks), len(log.only("tick")))
	}

	rows, err := csv.NewReader(strings.NewReader(runBuilt(t, "decode", "sim", "--duration", "20s", "--csv").results(t))).ReadAll()
	if err != nil || !slices.EqualFunc(rows[1:], log, func(row []string, line logLine) bool { return row[0] == line.Event }) {
		t.Errorf("the CSV has %d rows for %d events: %v", len(rows), len(log), err)
	}
}

func TestTheSimulatorIsMarkedAndItsHostIsMeasuredByBothRoads(t *testing.T) {
	const hostBehindS = 1.7
	summary := decodeLong(t, "sim:host-wrong", "--duration", "75s").summary()
	if !summary.Simulated || summary.StreamS != 75 || summary.RadioS == nil || summary.NTPS == nil {
		t.Fatalf("got %+v", summary)
	}
	// With no --locator, the path delay stays in the radio's offset.
	if math.Abs(*summary.RadioS-hostBehindS) > 0.05 || math.Abs(*summary.NTPS-hostBehindS) > 0.002 {
		t.Errorf("the radio gives %v s and NTP %v s", *summary.RadioS, *summary.NTPS)
	}
}

func TestAShortFileWaitsForTheServersBesideIt(t *testing.T) {
	t.Parallel()
	server := testkit.ChronyServer(t)
	log := decodeJSON(t, "sim", "--duration", "0.1s", "--ntp", server.Addr, "--poll", "100ms")
	summary := log.summary()
	if len(log.only("ntp")) == 0 || summary.NTPS == nil || len(summary.Peers) != 1 || summary.Peers[0].Name != server.Addr {
		t.Errorf("got %+v", log)
	}
}

func TestATimeoutThatCutsAFileShortSaysSo(t *testing.T) {
	t.Parallel()
	got := run(t, "decode", testkit.Corpus(t, utah), "--speed", "1", "--timeout", "3s")
	wantText(t, got.stderr, "--timeout ended the run", "into 195 s")
	wantText(t, got.stdout, "Summary")
}

func TestDurationIsByTheWallClockForALiveSource(t *testing.T) {
	t.Parallel()
	server, began := testkit.ServeNoise(t), time.Now()
	summary := decodeJSON(t, server.Source, "--duration", "2s").summary()
	if summary.State != "ACQUIRING" || time.Since(began) < 2*time.Second || summary.StreamS > time.Since(began).Seconds() {
		t.Errorf("after %v: %+v", time.Since(began), summary)
	}
	testkit.Eventually(t, "the receiver to be released", server.Released)
}
