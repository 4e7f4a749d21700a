package cli

import (
	"encoding/csv"
	"strings"
	"testing"
)

// compare runs ab on 40 s of a scenario, and returns both lanes and the verdict.
func compare(t *testing.T, scenario string, flags ...string) (a, b, verdict logLine) {
	t.Helper()
	log := jsonLines[logLine](t, runBuilt(t, append([]string{"ab", "sim:" + scenario, "--json", "--duration", "40s"}, flags...)...).results(t))
	if len(log) != 4 || log[2].Event != "verdict" || log[3].Event != "summary" {
		t.Fatalf("got %+v", log)
	}
	return log[0], log[1], log[2]
}

func TestABFindsThatAHighPassCuresLeakage(t *testing.T) {
	a, b, verdict := compare(t, "leakage", "--a-order", "off", "--a-gate", "off", "--b-gate", "off")
	if verdict.Winner != "B" || 2*b.Rejects497 >= a.Rejects497 || verdict.Chance497 == nil || *verdict.Chance497 > 0.01 {
		t.Errorf("%d rejects against %d, and %+v", a.Rejects497, b.Rejects497, verdict)
	}
}

func TestABTellsADifferenceFromChance(t *testing.T) {
	for scenario, want := range map[string]string{"heterodyne": "B", "tie": ""} {
		if _, _, verdict := compare(t, scenario); verdict.Winner != want {
			t.Errorf("%s: the winner is %q, want %q", scenario, verdict.Winner, want)
		}
	}
}

func TestABShowsTheSettingsThatItWasGiven(t *testing.T) {
	args := []string{"ab", "sim", "--duration", "1s", "--a-band", "950-1050", "--b-order", "off", "--b-window", "hann", "--b-gate", "off"}
	wantText(t, strings.Join(strings.Fields(succeed(t, args...)), " "),
		"SIMULATED", "high-pass order 2 0 band-pass 950-1050 off window rect hann gate on off", "Verdict: ")
	rows, err := csv.NewReader(strings.NewReader(succeed(t, append(args, "--csv")...))).ReadAll()
	if err != nil || len(rows) != 3 || strings.Join(rows[2][:6], ",") != "lane,B,0,off,hann,false" {
		t.Errorf("got %q, %v", rows, err)
	}
}
