package cli

import (
	"regexp"
	"strings"
	"testing"

	"tickscope/cmd/internal/check"
	"tickscope/cmd/internal/testkit"
)

var pluginLine = regexp.MustCompile(`^TICKSCOPE ([A-Z]+): [^|\n]+( \|( [a-z_]+=-?[\d.]+[s%]?(;[-\d.:]*)*)+)?\n$`)

func wantCheck(t *testing.T, status check.Status, text string, args ...string) {
	t.Helper()
	run(t, append([]string{"check"}, args...)...).wantVerdict(t, status, text)
}

func wantLongCheck(t *testing.T, status check.Status, text string, args ...string) {
	t.Helper()
	runBuilt(t, append([]string{"check"}, args...)...).wantVerdict(t, status, text)
}

func (o outcome) wantVerdict(t *testing.T, status check.Status, text string) {
	t.Helper()
	match := pluginLine.FindStringSubmatch(o.stdout)
	if o.code != int(status) || match == nil || match[1] != status.String() || !strings.Contains(o.stdout, text) {
		t.Errorf("exit code %d with %q; want %v with %q", o.code, o.stdout, status, text)
	}
}

func TestCheckOfARealRecording(t *testing.T) {
	path := testkit.Corpus(t, utah)
	wantLongCheck(t, check.OK, "WWV TENTATIVE", path, "--until", "gate")
	wantLongCheck(t, check.OK, "WWV LOCKED", path)
	wantLongCheck(t, check.OK, "2021-08-10 15:", path, "--until", "time")
	wantLongCheck(t, check.Warning, "WWV TENTATIVE after 15 s", path, "--duration", "15s")
	wantLongCheck(t, check.Critical, "no lock", testkit.Corpus(t, "radio/not-wwv-dcf77.wav"))
}

func TestCheckUntilTimeIsNotContentWithALock(t *testing.T) {
	wantLongCheck(t, check.Warning, "the time is not decoded", "sim:no-code", "--until", "time", "--duration", "80s")
}

func TestCheckGradesTheOffsetByTheRadio(t *testing.T) {
	wantLongCheck(t, check.Critical, "UTC, offset +1.", "sim:host-wrong", "--until", "time")
}

func TestCheckOfAReceiverThatHearsNothingEndsAtItsTimeout(t *testing.T) {
	t.Parallel()
	wantCheck(t, check.Critical, "no lock", testkit.ServeNoise(t).Source, "--timeout", "3s")
}

func TestCheckGradesTheOffsetFromRealServers(t *testing.T) {
	t.Parallel()
	right := testkit.ChronyServer(t)
	ahead := []string{"--ntp", testkit.WrongChronyServer(t, right, 0.3).Addr, "--poll", "100ms"}
	wantCheck(t, check.OK, "from 1 of 1 servers", "--ntp", right.Addr, "--poll", "100ms")
	wantCheck(t, check.Warning, "NTP offset +", ahead...)
	wantCheck(t, check.OK, ";-0.5:0.5;-1:1", append(ahead, "--warn", "500ms")...)
	wantCheck(t, check.Critical, "NTP offset +", append(ahead, "--critical", "200ms")...)
	wantCheck(t, check.Critical, "NTP has no offset", append(ahead, "--ntp", right.Addr, "--timeout", "2s")...)
}

func TestCheckThatCannotMeasureIsUnknown(t *testing.T) {
	wantCheck(t, check.Unknown, "no such file", "missing.wav")
	wantCheck(t, check.Unknown, "refused", "rtltcp://"+freeAddress(t))
	wantCheck(t, check.Unknown, "unknown flag", "sim", "--bad")
	wantCheck(t, check.Unknown, "--until must be one of", "sim", "--until", "dawn")
	wantCheck(t, check.Unknown, "needs a value", "--ntp", "")
	configure(t, "frq = 1")
	wantCheck(t, check.Unknown, "line 1", "sim")
}

func TestCheckAsJSONIsTheSummaryWithTheVerdict(t *testing.T) {
	for source, want := range map[string]check.Status{"sim": check.OK, "missing.wav": check.Unknown} {
		got := run(t, "--json", "check", source, "--until", "gate")
		log := eventLog(jsonLines[logLine](t, got.stdout))
		if summary := log.summary(); got.code != int(want) || len(log) != 1 || summary.Check != want.String() || summary.Message == "" {
			t.Errorf("%s: got %+v", source, got)
		}
	}
}
