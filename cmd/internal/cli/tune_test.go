package cli

import (
	"path/filepath"
	"testing"
)

func TestTuneLeavesADeadBandAndSweepsTheBest(t *testing.T) {
	type line struct {
		Event     string
		FreqHz    float64  `json:"freq_hz"`
		GainDB    float64  `json:"gain_db"`
		Carrier   *float64 `json:"carrier_dbhz"`
		Simulated bool
	}
	lines := jsonLines[line](t, runBuilt(t, "tune", "sim:no-carrier", "--json").results(t))
	if first := lines[0]; first.Event != "band" || first.FreqHz != 5e6 || lines[5].Carrier != nil || lines[6].Event != "gain" {
		t.Errorf("got %+v", lines)
	}
	if last := lines[len(lines)-1]; last.Event != "summary" || last.FreqHz != 5e6 || last.GainDB < 19 || last.GainDB > 34 || !last.Simulated {
		t.Errorf("the summary is %+v", last)
	}
}

func TestTuneFailsWhenNothingIsHeard(t *testing.T) {
	got := runBuilt(t, "tune", "sim:no-carrier", "--only", "gain")
	if wantText(t, got.stdout, "SIMULATED", "< chosen", "No station was heard"); got.code != exitFailure {
		t.Errorf("exit code %d", got.code)
	}
}

func TestTuneRefusesWhatItCannotChange(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.wav")
	succeed(t, "gen", "-o", path, "--duration", "1s")
	run(t, "tune", path).wantRefusal(t, exitUsage, "no gain or band", "rtlsdr")
	run(t, "tune", "sim:direct-sampling", "--only", "gain").wantRefusal(t, exitFailure, "digital AGC")
	run(t, "tune", "sim", "--timeout", "1ns").wantRefusal(t, exitFailure, "as they were")
}
