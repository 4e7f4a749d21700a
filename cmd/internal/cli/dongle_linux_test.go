package cli

import (
	"bufio"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/sources/rtl/rtltest"
)

// utahBench has a dongle that hears the Utah recording, as fast as it can be taken.
func utahBench(t *testing.T, dongle rtltest.Dongle, carrierHz float64) *rtltest.Bench {
	bench := rtltest.NewBench(t)
	bench.Broadcast(utahAudio(t, 120))
	dongle.CarrierHz, dongle.Speed = carrierHz, 1000
	bench.Plug(dongle)
	return bench
}

// wantUtahTimeInAHurry stops a live decode once it has the time. It allows one
// remark, about the hurry; the library's own chatter must not show.
func wantUtahTimeInAHurry(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	var said, results strings.Builder
	cmd.Stderr = &said
	output, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("tickscope does not start")
	}
	for scanner := bufio.NewScanner(io.TeeReader(output, &results)); scanner.Scan(); {
		if strings.Contains(scanner.Text(), `"event":"time"`) {
			break
		}
	}
	_ = cmd.Process.Signal(os.Interrupt) // Wait tells if it had ended already
	if _, err := io.Copy(&results, output); err != nil || cmd.Wait() != nil {
		t.Fatalf("it failed: %s", &said)
	}
	lines := jsonLines[heard](t, results.String())
	summary := lines[len(lines)-1]
	remarks := slices.DeleteFunc(testkit.Lines(said.String()), func(line string) bool { return strings.Contains(line, "faster than real time") })
	if summary.UTCAtStart.Sub(utahFirstSample).Abs() > time.Millisecond || summary.RadioS != nil || len(remarks) > 0 {
		t.Errorf("the summary is %+v, and it says %q", summary, remarks)
	}
}

func TestAUSBDongleGivesTheTime(t *testing.T) {
	behindUpconverter := rtltest.V3()
	behindUpconverter.Direct = 0
	for name, test := range map[string]struct {
		dongle    rtltest.Dongle
		carrierHz float64
		flags     string
	}{"V3": {rtltest.V3(), 5e6, ""}, "V4": {rtltest.V4(), 5e6, ""}, "upconverter": {behindUpconverter, 130e6 + 600, "--upconverter 125M"}} {
		t.Run(name, func(t *testing.T) {
			cmd := testkit.Command(t, strings.Fields("decode --json --freq 5M --timeout 1m "+test.flags)...) // the first dongle is the default
			cmd.Env = append(cmd.Env, utahBench(t, test.dongle, test.carrierHz).Env())
			wantUtahTimeInAHurry(t, cmd)
		})
	}
}

func TestTheRealRTLTCPGivesTheTime(t *testing.T) {
	bench := utahBench(t, rtltest.V3(), 5e6)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	free.Close()
	port := strconv.Itoa(free.Addr().(*net.TCPAddr).Port)
	// It starts at the client's rate only so that the samples before the first command count rightly.
	server := exec.CommandContext(t.Context(), testkit.Program(t, "rtl_tcp"), "-a", "127.0.0.1", "-p", port, "-s", "240000")
	server.Env = append(os.Environ(), bench.Env())
	testkit.StartTerminal(t, server, 80, 24).WaitFor("listening...")
	before := len(bench.Calls())

	wantUtahTimeInAHurry(t, testkit.Command(t, "decode", "--json", "rtltcp://127.0.0.1:"+port, "--freq", "5M", "--agc", "--timeout", "1m"))
	settings := slices.DeleteFunc(bench.Calls()[before:], func(call string) bool { return !strings.HasPrefix(call, "set_") })
	want := []string{"set_direct_sampling 2", "set_sample_rate 240000", "set_center_freq 4950000", "set_tuner_gain_mode 1", "set_tuner_gain 280", "set_agc_mode 1"}
	if !slices.Equal(settings, want) {
		t.Errorf("rtl_tcp called %q; want %q", settings, want)
	}
}

func TestTheScreenOutlivesAnUnplug(t *testing.T) {
	bench := rtltest.NewBench(t)
	bench.Plug(rtltest.V3())
	cmd := testkit.Command(t, "rtlsdr", "--bias-tee")
	cmd.Env = append(cmd.Env, bench.Env())
	screen := testkit.StartTerminal(t, cmd, 120, 40)
	screen.WaitFor("ACQUIRING")
	screen.Type("+")
	screen.WaitFor("digital AGC")
	bench.Unplug()
	screen.WaitFor("reconnecting")
	bench.Plug(rtltest.V3())
	screen.WaitFor("reconnected")
	screen.Type("q")
	code, calls := screen.Wait(), bench.Calls()
	if want := []string{"cancel_async 0", "set_bias_tee 0", "close 0"}; code != exitOK || !slices.Equal(calls[len(calls)-3:], want) {
		t.Errorf("it exited with %d after %q; want it to end with %q", code, calls, want)
	}
	if strings.Contains(screen.Text(), "stand-in") {
		t.Error("the library wrote across the screen")
	}
}

func TestDoctorFailsOnlyForAProblemAndGivesItsFix(t *testing.T) {
	bench := rtltest.NewBench(t)
	t.Setenv("TICKSCOPE_LIBRTLSDR", bench.Library())
	dongle := rtltest.V4()
	dongle.Serial = "\x1b[2J"
	bench.Plug(dongle)
	wantText(t, succeed(t, "doctor"), "rtlsdr:0 is Blog V4, R828D", `"\x1b[2J"`, "knows the RTL-SDR Blog V4", "not a terminal")

	dongle.OpenError = -3
	bench.Plug(dongle)
	got := run(t, "doctor", "--json")
	type finding struct{ Check, Verdict, Fix string }
	if !slices.ContainsFunc(jsonLines[finding](t, got.stdout), func(f finding) bool {
		return f.Check == "permissions" && f.Verdict == "problem" && strings.Contains(f.Fix, "udevadm")
	}) || got.code != exitFailure {
		t.Errorf("without permission it exits with %d after:\n%s", got.code, got.stdout)
	}
}

func TestDoctorJudgesTheTerminal(t *testing.T) {
	testkit.StartTerminal(t, testkit.Command(t, "doctor"), 100, 30).WaitFor("xterm-256color, 100x30, UTF-8")
	poor := testkit.Command(t, "doctor")
	poor.Env = append(poor.Env, "TERM=dumb", "LC_ALL=C")
	testkit.StartTerminal(t, poor, 60, 20).WaitFor("at 60x20", "export TERM=", "export LC_ALL=")
}

func TestWithoutTheLibraryOnlyADongleIsRefused(t *testing.T) {
	t.Setenv("TICKSCOPE_LIBRTLSDR", t.TempDir()+"/absent.so")
	run(t, "decode", "rtlsdr").wantRefusal(t, exitFailure, "librtlsdr is not installed", "rtl-sdr")
	succeed(t, "decode", testkit.ServeNoise(t).Source, "--duration", "100ms")
}
