package endtoend_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

// generated returns a dongle that hears WWV with the true time that far ahead of this host's.
func generated(t *testing.T, ahead time.Duration) *dongle {
	const audioHz, clockPPM, blockFrames = 8000, 37, 157 // an odd block, so that the sleeps' rounding varies
	return &dongle{audioHz: audioHz, clockPPM: clockPPM, tuneIn: func(first time.Time) func() []float32 {
		g, err := sim.NewGenerator(sim.Signal{Start: first.Add(ahead), SNRDB: 25, RateHz: audioHz, ClockPPM: clockPPM})
		if err != nil {
			t.Error(err)
			return func() []float32 { return nil }
		}
		var block sample.Block
		return func() []float32 {
			g.Next(&block, blockFrames)
			return block.F32
		}
	}}
}

func TestChronydSelectsTheRadioAndReportsItsOffset(t *testing.T) {
	realTime(t)
	const toleranceS = 1e-3
	args := []string{"decode", "--json", "--ntp", testkit.ChronyServer(t).Addr}
	daemons := map[string]*testkit.Chrony{}
	for _, kind := range []string{"SOCK", "SHM"} {
		refclock := testkit.NewRefclock(t, kind)
		daemons[kind] = testkit.StartChrony(t, refclock.Line+" poll 2 precision 1e-3")
		args = append(args, "--refclock", refclock.Spec)
	}
	cmd := testkit.Command(t, args...)
	// The whole seconds start the signal shortly before a marker, so that every run is as short.
	const firstSecond = 48
	ahead := time.Duration(firstSecond-60-time.Now().Second())*time.Second + 437500*time.Microsecond
	cmd.Args = append(cmd.Args, generated(t, ahead).serve(t))
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Wait() // the test has waited, or has failed and killed it
		t.Logf("tickscope said:\n%s", &stderr)
	})

	for kind, daemon := range daemons {
		var tracking testkit.Tracking
		await(t, "chronyd to select the "+kind+" clock", time.Second, func() (ok bool) {
			tracking, ok = daemon.Tracking()
			return ok
		})
		missS := tracking.OffsetS - ahead.Seconds()
		t.Logf("%s: chronyd is %+.0f µs from the truth", kind, missS*1e6)
		if tracking.Source != "WWV" || math.Abs(missS) > toleranceS {
			t.Errorf("%s: chronyd tracks %+v, want WWV at %v", kind, tracking, ahead)
		}
	}

	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the summary tells how it went
	lines := testkit.Lines(stdout.String())
	last := lines[len(lines)-1]
	var summary struct {
		RadioS    float64  `json:"radio_offset_s"`
		NTPS      *float64 `json:"ntp_offset_s"`
		Agreement string   `json:"agreement"`
	}
	// The server gives this host's time, so the two roads lead apart.
	if err := json.Unmarshal([]byte(last), &summary); err != nil || math.Abs(summary.RadioS-ahead.Seconds()) > toleranceS ||
		summary.NTPS == nil || math.Abs(*summary.NTPS) > toleranceS || summary.Agreement != "disagree" {
		t.Errorf("the summary is %s (%v)", last, err)
	}
}
