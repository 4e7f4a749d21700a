package cli

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tickscope/cmd/internal/testkit"
)

func only(lines []heard, event string) []heard {
	return slices.DeleteFunc(slices.Clone(lines), func(line heard) bool { return line.Event != event })
}

func TestARecordingReplaysToTheSameTicksTimeAndOffsets(t *testing.T) {
	const toleranceS = 10e-6
	name := filepath.Join(t.TempDir(), "x")
	live, said := hear(t, testkit.Command(t, "record", "sim", "-o", name, "--duration", "100s", "--json"))
	wantText(t, said, "saved 100 s", name+".sigmf-meta")
	replay, _ := hear(t, testkit.Command(t, "decode", name+".sigmf-meta", "--json"))
	for _, event := range []string{"tick", "marker", "time", "ntp"} {
		was, is := only(live, event), only(replay, event)
		if len(was) == 0 || !slices.EqualFunc(was, is, func(a, b heard) bool {
			return a.UTC.Equal(b.UTC) && (math.Abs(a.TS-b.TS) < toleranceS || event == "ntp")
		}) {
			t.Errorf("the %d events of kind %s differ from the replay's %d", len(was), event, len(is))
		}
	}
	was, is := live[len(live)-1], replay[len(replay)-1]
	if was.RadioS == nil || was.NTPS == nil || is.RadioS == nil || is.NTPS == nil || !is.Simulated {
		t.Fatalf("the summaries are %+v and %+v", was, is)
	}
	if was.UTCAtStart.Sub(is.UTCAtStart).Abs().Seconds() > toleranceS || math.Abs(*was.RadioS-*is.RadioS) > toleranceS || math.Abs(*was.NTPS-*is.NTPS) > toleranceS {
		t.Errorf("live: %v, %v s and %v s; replayed: %v, %v s and %v s", was.UTCAtStart, *was.RadioS, *was.NTPS, is.UTCAtStart, *is.RadioS, *is.NTPS)
	}
	run(t, "record", "sim", "-o", name).wantRefusal(t, exitFailure, "exists")
}

func TestARecordingOfTheUtahAudioGivesItsTime(t *testing.T) {
	name := filepath.Join(t.TempDir(), "x")
	hear(t, testkit.Command(t, "record", testkit.Corpus(t, "radio/wwv-5mhz-utah.wav"), "-o", name, "--duration", "2m", "--json"))
	wantUtahTime(t, testkit.Command(t, "decode", name, "--json"))
}

func replayedS(t *testing.T, name string) float64 {
	lines := jsonLines[heard](t, runBuilt(t, "decode", name, "--json").results(t))
	return lines[len(lines)-1].StreamS
}

func TestAKilledRecordingHoldsAllButItsLastSecond(t *testing.T) {
	name := filepath.Join(t.TempDir(), "x")
	cmd := testkit.Command(t, "record", "-", "--format", "s16", "--rate", "8k", "-o", name)
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		_, err = input.Write(make([]byte, 30*16000))
	}
	if err != nil {
		t.Fatal(err)
	}
	testkit.Eventually(t, "29 s on the disk", func() bool {
		stat, err := os.Stat(name + ".sigmf-data")
		return err == nil && stat.Size() > 29*32000
	})
	if cmd.Process.Kill() != nil || cmd.Wait() == nil {
		t.Fatal("it was not killed")
	}
	if got := replayedS(t, name); got < 29 {
		t.Errorf("%v s of 30 replay", got)
	}
}

// A limit on the size of files fails a write part of the way through, as a full disk does.
func TestAFullDiskEndsTheRecordingAndKeepsWhatFitted(t *testing.T) {
	name := filepath.Join(t.TempDir(), "x")
	output, err := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -f 1001 && exec "$0" record sim --duration 1m -o "$1"`, testkit.Binary(t), name).CombinedOutput()
	if err == nil || strings.Count(string(output), "\n") != 1 || !strings.Contains(string(output), "what came before is kept") {
		t.Errorf("it ended with %v after %q", err, output)
	}
	stat, err := os.Stat(name + ".sigmf-data")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := replayedS(t, name), float64(stat.Size())/48000; got < 10 || math.Abs(got-want) > 0.2 {
		t.Errorf("%v s replay, of %v on the disk", got, want)
	}
}

func TestTheRecipesOfTheSourcesPageParse(t *testing.T) {
	page, err := os.ReadFile("../../../docs/sources.md")
	if err != nil {
		t.Fatal(err)
	}
	if wantExamplesToParse(t, strings.ReplaceAll(string(page), "\n", "\n  ")) == 0 {
		t.Error("there is no recipe")
	}
}

func TestARecordingFollowsACarrierThatIsFarFromItsPlace(t *testing.T) {
	folder := t.TempDir()
	signal, name := filepath.Join(folder, "x.cu8"), filepath.Join(folder, "x")
	hear(t, testkit.Command(t, "gen", "-o", signal, "--rate", "96k", "--center", "9.98M", "--start", "2027-03-01T12:01:00Z", "--duration", "45s", "--json"))
	hear(t, testkit.Command(t, "record", signal, "--rate", "96k", "--center", "9.992M", "-o", name, "--json"))
	if replay, _ := hear(t, testkit.Command(t, "decode", name, "--json")); len(only(replay, "tick")) < 15 || len(only(replay, "gap")) != 1 {
		t.Errorf("the replay has %d ticks and %d gaps", len(only(replay, "tick")), len(only(replay, "gap")))
	}
}
