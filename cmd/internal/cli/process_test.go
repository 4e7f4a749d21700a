package cli

import (
	"bufio"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/sources"
)

// These tests run the built binary, for what only a process has: signals, a
// terminal and its start-up. They mostly wait, so they run together.

const leaveScreen = "\x1b[?1049l"

func onTerminal(t *testing.T, args ...string) *testkit.Terminal {
	t.Helper()
	return testkit.StartTerminal(t, testkit.Command(t, args...), 80, 24)
}

func wantExit(t *testing.T, term *testkit.Terminal, code int) {
	t.Helper()
	if got := term.Wait(); got != code {
		t.Fatalf("exit code %d, want %d, after:\n%s", got, code, afterScreen(term))
	}
}

// afterScreen returns what stays on the terminal.
func afterScreen(term *testkit.Terminal) string {
	parts := strings.Split(term.Raw(), leaveScreen)
	return parts[len(parts)-1]
}

// metric returns a sample served at address, or -1.
func metric(address, name string) float64 {
	response, err := http.Get("http://" + address + "/metrics")
	if err != nil {
		return -1
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body) // a cut page lacks the sample
	match := regexp.MustCompile(`(?m)^tickscope_` + regexp.QuoteMeta(name) + ` (\S+)$`).FindSubmatch(body)
	if match == nil {
		return -1
	}
	value, _ := strconv.ParseFloat(string(match[1]), 64)
	return value
}

func awaitSignal(t *testing.T, address string, streamS float64) {
	t.Helper()
	testkit.Eventually(t, "samples to arrive", func() bool { return metric(address, "stream_seconds_total") > streamS })
}

func TestTheTerminalIsNeverQuestioned(t *testing.T) {
	t.Parallel()
	term := onTerminal(t, "--version")
	if wantExit(t, term, exitOK); strings.Contains(term.Raw(), "\x1b") || !strings.HasPrefix(term.Raw(), "tickscope ") {
		t.Errorf("got %q", term.Raw())
	}
}

func TestWithNoReceiverTheDemoOpensAndLeavesASummary(t *testing.T) {
	if sources.HasDongle() {
		t.Skip("a dongle is plugged in")
	}
	t.Parallel()
	term := onTerminal(t, "--speed", "0.01") // so the ticks can only come from the head start
	term.WaitFor("SIMULATED", "Plug in an RTL-SDR", "TICK #")
	term.Type("q")
	wantExit(t, term, exitOK)
	wantText(t, afterScreen(term), "Summary", "SIMULATED", "ticks, SNR")
}

func TestAFailureBeforeTheScreenIsOneLine(t *testing.T) {
	t.Parallel()
	for want, source := range map[string]string{"no such file": "missing.wav", "refused": "rtltcp://" + freeAddress(t)} {
		term := onTerminal(t, source)
		if wantExit(t, term, exitFailure); strings.Count(term.Raw(), "\n") != 1 || !strings.Contains(term.Raw(), want) {
			t.Errorf("got %q, want %q", term.Raw(), want)
		}
	}
}

func TestADroppedLineClosesTheRecordingAndReleasesTheReceiver(t *testing.T) {
	t.Parallel()
	server, address := testkit.ServeNoise(t), freeAddress(t)
	cmd := testkit.Command(t, server.Source, "--metrics", address)
	term := testkit.StartTerminal(t, cmd, 80, 24)
	term.WaitFor("ACQUIRING")
	term.Type("R")
	term.WaitFor("Recording to")
	awaitSignal(t, address, metric(address, "stream_seconds_total")+2)
	term.HangUp()
	wantExit(t, term, exitOK)
	testkit.Eventually(t, "the receiver to be released", server.Released)

	recordings, _ := filepath.Glob(filepath.Join(cmd.Dir, "*.sigmf-meta"))
	if len(recordings) != 1 {
		t.Fatalf("the recordings are %q", recordings)
	}
	if summary := decodeJSON(t, recordings[0]).summary(); summary.StreamS < 1 {
		t.Errorf("the recording holds %v s", summary.StreamS)
	}
}

func TestATerminalThatStopsReadingLosesNoSamples(t *testing.T) {
	t.Parallel()
	const stallS = 8 // longer than all the queues
	address := freeAddress(t)
	term := testkit.StartTerminal(t, testkit.Command(t, testkit.ServeNoise(t).Source, "--metrics", address), 250, 100)
	term.WaitFor("ACQUIRING")
	resume := term.Stall()
	for _, page := range "23456" { // whole pictures fill the terminal's buffer at once
		term.Type(string(page))
		time.Sleep(100 * time.Millisecond)
	}
	awaitSignal(t, address, metric(address, "stream_seconds_total")+stallS)
	resume()
	if droppedS, gaps := metric(address, "dropped_seconds_total"), metric(address, "gaps_total"); droppedS != 0 || gaps != 0 {
		t.Errorf("dropped %v s in %v gaps", droppedS, gaps)
	}
	term.Type("q")
	wantExit(t, term, exitOK)
}

// startPiped starts a command, and returns its results as they come.
func startPiped(t *testing.T, cmd *exec.Cmd) io.ReadCloser {
	t.Helper()
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	return stdout
}

func TestASignalEndsDecodeWithItsSummary(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		address := freeAddress(t)
		cmd := testkit.Command(t, "decode", "sim", "--json", "--metrics", address)
		stdout := startPiped(t, cmd)
		awaitSignal(t, address, 0)
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		output, _ := io.ReadAll(stdout) // Wait tells of any failure
		if err := cmd.Wait(); err != nil || eventLog(jsonLines[logLine](t, string(output))).summary().StreamS == 0 {
			t.Errorf("%v: got %v after %s", signal, err, output)
		}
	}
}

func TestUnderNohupAHangUpIsIgnored(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	cmd := exec.CommandContext(t.Context(), testkit.Program(t, "nohup"), testkit.Binary(t), "decode", "sim", "--metrics", address)
	startPiped(t, cmd)
	awaitSignal(t, address, 0)
	if err := cmd.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	awaitSignal(t, address, metric(address, "stream_seconds_total")+1)
}

func TestAReaderThatLeavesEndsDecodeQuietly(t *testing.T) {
	t.Parallel()
	cmd := testkit.Command(t, "decode", "sim", "--speed", "max")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout := startPiped(t, cmd)
	if !bufio.NewScanner(stdout).Scan() {
		t.Fatal("there is no first line")
	}
	stdout.Close()
	if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
		t.Errorf("got %v: %s", err, stderr.String())
	}
}

func TestProgressIsShownOnATerminalAndThenRemoved(t *testing.T) {
	t.Parallel()
	cmd := testkit.Command(t, "decode", "sim", "--duration", "8s", "--speed", "4", "--json")
	var results strings.Builder
	cmd.Stdout = &results
	term := testkit.StartTerminal(t, cmd, 80, 24)
	wantExit(t, term, exitOK)
	if raw := term.Raw(); !strings.Contains(raw, "% of 8 s") || !strings.HasSuffix(raw, eraseLine) {
		t.Errorf("the terminal got %q", raw)
	}
	if summary := eventLog(jsonLines[logLine](t, results.String())).summary(); summary.StreamS != 8 {
		t.Errorf("got %+v", summary)
	}
}

func TestMetricsListenOnLoopbackUnlessToldOtherwise(t *testing.T) {
	for text, want := range map[string]string{
		"9559": "127.0.0.1:9559", ":9559": "127.0.0.1:9559", "0.0.0.0:9559": "0.0.0.0:9559", "[::1]:80": "[::1]:80",
		"0": "", "70000": "", "host": "", "::1": "",
	} {
		if got, err := metricsAddress(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}
