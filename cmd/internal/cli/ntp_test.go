package cli

import (
	"fmt"
	"math"
	"net"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/sources/ntp/simnet"
)

// ntpLine is an ntp event or the summary.
type ntpLine struct {
	Event      string
	TS         float64  `json:"t_s"`
	OffsetS    float64  `json:"offset_s"`
	ErrorS     float64  `json:"error_s"`
	NTPOffsetS *float64 `json:"ntp_offset_s"`
	Peers      []ntpPeer
}

type ntpPeer struct {
	Name, Status, Reason string
	OffsetS              *float64 `json:"offset_s"`
	GainDB               float64  `json:"filter_gain_db"`
}

func runNTP(t *testing.T, args ...string) (events []ntpLine, summary ntpLine) {
	t.Helper()
	return ntpReport(t, succeed(t, append([]string{"ntp", "--json"}, args...)...))
}

func replayLong(t *testing.T, path string) (events []ntpLine, summary ntpLine) {
	t.Helper()
	return ntpReport(t, runBuilt(t, "ntp", "--json", "--replay", path).results(t))
}

func ntpReport(t *testing.T, results string) (events []ntpLine, summary ntpLine) {
	t.Helper()
	lines := jsonLines[ntpLine](t, results)
	if len(lines) == 0 || lines[len(lines)-1].Event != "summary" {
		t.Fatalf("no summary ends %+v", lines)
	}
	return lines[:len(lines)-1], lines[len(lines)-1]
}

func (l ntpLine) wantPeer(t *testing.T, name, statuses string) ntpPeer {
	t.Helper()
	for _, p := range l.Peers {
		if p.Name == name && strings.Contains(statuses, p.Status) && p.Reason != "" {
			return p
		}
	}
	t.Errorf("%s is not %s in %+v", name, statuses, l.Peers)
	return ntpPeer{}
}

func TestNTPAgainstRealChronyd(t *testing.T) {
	t.Parallel()
	a, b, c := testkit.ChronyServer(t), testkit.ChronyServer(t), testkit.ChronyServer(t)
	wrong := testkit.WrongChronyServer(t, a, 0.050)

	t.Run("three right and one wrong", func(t *testing.T) {
		events, summary := runNTP(t, wrong.Addr, a.Addr, b.Addr, c.Addr, "--poll", "100ms", "--duration", "3s")
		summary.wantPeer(t, wrong.Addr, "falseticker")
		summary.wantPeer(t, a.Addr, "system or survivor")
		if summary.NTPOffsetS == nil || len(events) == 0 {
			t.Fatalf("no offset: %+v", summary)
		}
		if t.Logf("offset %.1f us", *summary.NTPOffsetS*1e6); math.Abs(*summary.NTPOffsetS) > 100e-6 {
			t.Error("want within 100 us")
		}
	})
	t.Run("two that disagree", func(t *testing.T) {
		if events, summary := runNTP(t, a.Addr, wrong.Addr, "--poll", "100ms"); len(events) > 0 || summary.NTPOffsetS != nil {
			t.Errorf("got %+v and %+v", events, summary)
		}
	})
	t.Run("a server ahead gives a positive offset", func(t *testing.T) {
		if _, summary := runNTP(t, wrong.Addr, "--poll", "100ms"); summary.NTPOffsetS == nil || math.Abs(*summary.NTPOffsetS-0.050) > 2e-3 {
			t.Errorf("got %+v", summary)
		}
	})
	t.Run("the table", func(t *testing.T) {
		wantText(t, succeed(t, "ntp", a.Addr, b.Addr, wrong.Addr, "--poll", "100ms"),
			"remote", "reach", "\n*127.0.0.1:", "\nx"+wrong.Addr, "falseticker", "its interval misses", "true minus host")
	})
	t.Run("one that dies", func(t *testing.T) {
		stopped := make(chan struct{})
		time.AfterFunc(time.Second, func() { c.Stop(); close(stopped) })
		_, summary := runNTP(t, a.Addr, c.Addr, "--poll", "50ms", "--duration", "3s")
		<-stopped
		if p := summary.wantPeer(t, c.Addr, "unreachable"); p.OffsetS != nil || summary.NTPOffsetS == nil {
			t.Errorf("got %+v", summary)
		}
	})
}

func TestNTPReplaysARealChronydsLog(t *testing.T) {
	t.Parallel()
	server, dir := testkit.ChronyServer(t), testkit.ChronyDir(t)
	_, port, _ := net.SplitHostPort(server.Addr)
	client := testkit.StartChrony(t, "server 127.0.0.1 port "+port+" minpoll -4 maxpoll -4 offset 0.25 noselect", "logdir "+dir, "log measurements")
	testkit.Eventually(t, "twenty measurements", func() bool {
		text, _ := os.ReadFile(dir + "/measurements.log")
		return strings.Count(string(text), "127.0.0.1") >= 20
	})
	client.Stop()
	if _, summary := runNTP(t, "--replay", dir+"/measurements.log"); summary.NTPOffsetS == nil || math.Abs(*summary.NTPOffsetS-0.25) > 2e-3 {
		t.Errorf("got %+v", summary)
	}
}

// kisser answers every request with a Kiss-o'-Death, and counts them.
func kisser(t *testing.T, code string) (addr string, requests *atomic.Int32) {
	conn, err := net.ListenPacket("udp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	requests = new(atomic.Int32)
	go func() {
		for packet := make([]byte, 48); ; {
			_, client, err := conn.ReadFrom(packet)
			if err != nil {
				return
			}
			requests.Add(1)
			packet[0], packet[1] = 0xe4, 0
			copy(packet[12:], code)
			copy(packet[24:32], packet[40:])
			_, _ = conn.WriteTo(packet, client)
		}
	}()
	return conn.LocalAddr().String(), requests
}

func TestNTPObeysKisses(t *testing.T) {
	t.Parallel()
	deny, denied := kisser(t, "DENY")
	rate, slowed := kisser(t, "RATE")
	_, summary := runNTP(t, deny, rate, "--poll", "50ms", "--duration", "2s")
	summary.wantPeer(t, deny, "denied")
	// Of 40 polls, doubling leaves those at 0, 0.1, 0.3, 0.7 and 1.5 s.
	if denied.Load() != 1 || slowed.Load() < 2 || slowed.Load() > 5 || summary.NTPOffsetS != nil {
		t.Errorf("%d requests after DENY and %d after RATE; %+v", denied.Load(), slowed.Load(), summary)
	}
	wantText(t, succeed(t, "ntp", deny), "DENY kiss", "unknown")
}

func TestNTPRefusals(t *testing.T) {
	run(t, "ntp").wantRefusal(t, exitUsage, "name a server")
	run(t, "ntp", "127.0.0.1", "--replay", "log").wantRefusal(t, exitUsage, "not both")
	run(t, "ntp", "127.0.0.1:x").wantRefusal(t, exitUsage, "HOST:PORT")
	run(t, "ntp", "--replay", "absent.log").wantRefusal(t, exitFailure, "absent.log: no such file")
	run(t, "ntp", "--replay", t.TempDir()).wantRefusal(t, exitFailure, "is a directory")
	run(t, "ntp", "--replay", testkit.WriteFile(t, "log", "")).wantRefusal(t, exitFailure, "no exchanges")
	run(t, "ntp", "--replay", testkit.WriteFile(t, "log", "RIFF\x1b[2J\n")).wantRefusal(t, exitFailure, "not an ntpd rawstats", "line 1")
}

func TestNTPReplayOfADay(t *testing.T) {
	events, summary := replayLong(t, testkit.Corpus(t, "ntp/day.rawstats"))
	lastS, worstS := 1800.0, 0.0
	for _, e := range events {
		if e.TS > 1800 {
			if e.TS-lastS > 300 {
				t.Errorf("no estimate from %.0f to %.0f s", lastS, e.TS)
			}
			lastS, worstS = e.TS, max(worstS, math.Abs(e.OffsetS))
		}
	}
	gainDB := summary.wantPeer(t, "192.0.2.14", "system, survivor or outlier").GainDB
	t.Logf("the offset stays within %.1f ms; gain %.1f dB", worstS*1e3, gainDB)
	if worstS > 5e-3 || lastS < 86000 || math.Abs(gainDB-9.7) > 0.5 {
		t.Errorf("want 5 ms and 9.7 dB, up to the day's end and not to %.0f s", lastS)
	}
}

func TestNTPReplayAcrossALeapSecond(t *testing.T) {
	const midnightS = 9867
	path := testkit.Corpus(t, "ntp/leap-2016.measurements.log")
	events, _ := runNTP(t, "--replay", path)
	near := 0
	for _, e := range events {
		if math.Abs(e.TS-midnightS) < 1200 {
			near++
			if math.Abs(e.OffsetS) > 10e-3 {
				t.Errorf("near the leap: %+v", e)
			}
		}
		if math.Abs(e.OffsetS) > 0.4 {
			t.Errorf("got %+v", e)
		}
	}
	if near < 5 {
		t.Errorf("only %d estimates lie within 20 minutes of the leap", near)
	}

	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	worn := run(t, "ntp", "--replay", testkit.WriteFile(t, "worn", "\ufeff"+strings.ReplaceAll(string(text), "\n", "\r\n")+"2017-01-01 16:1"))
	if clean := succeed(t, "ntp", "--replay", path); worn.stdout != clean || !regexp.MustCompile(`jitter +gain\n`).MatchString(clean) {
		t.Errorf("got\n%s\nand from the clean log\n%s", worn.stdout, clean)
	}
	wantText(t, worn.stderr, "line 428", "cut short")
}

// simulatedLog writes a day's polls of one server in either daemon's format.
func simulatedLog(host *simnet.Host, jitterS float64, chrony bool) (text string, truthS []float64) {
	var log strings.Builder
	stamp := func(ns int64) string { return fmt.Sprintf("%d.%09d", ns/1e9+2208988800, ns%1e9) }
	network := simnet.New(host, 64, host.Seed, simnet.Server{Name: "192.0.2.1", DelayS: 0.010, JitterS: jitterS})
	for {
		x, endS, ok := network.Next(86400)
		if !ok {
			return log.String(), truthS
		}
		t1, t2, t3, t4 := x.Sent.WallNs, x.ServerReceivedNs, x.ServerSentNs, x.Received.WallNs
		if truthS = append(truthS, host.TrueOffsetS(endS)); chrony {
			fmt.Fprintf(&log, "%s %s N 1 111 111 1111 6 6 0.00 %.3e %.3e 1.000e-06 0.000e+00 1.000e-05\n",
				time.Unix(0, t4).UTC().Format(time.DateTime), x.Peer, float64(t2-t1+t3-t4)/2e9, float64(t4-t1-t3+t2)/1e9)
		} else {
			fmt.Fprintf(&log, "%d %d.000 %s - %s %s %s %s\n",
				t4/86400e9+40587, t4/1e9%86400, x.Peer, stamp(t1), stamp(t2), stamp(t3), stamp(t4))
		}
	}
}

func TestNTPReplayFollowsAPipeThatStaysOpen(t *testing.T) {
	t.Parallel()
	text, _ := simulatedLog(&simnet.Host{Start: time.Unix(1e9, 0)}, 1e-4, false)
	cmd := testkit.Command(t, "ntp", "--replay", "-", "--verbose")
	pipe, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	term := testkit.StartTerminal(t, cmd, 120, 24)
	fmt.Fprint(pipe, text[:2000])
	term.WaitFor("NTP offset=")
	term.Type("\x03")
	if term.WaitFor("*192.0.2.1"); term.Wait() != exitOK {
		t.Errorf("Ctrl-C ended it with a failure:\n%s", term.Text())
	}
}

func TestNTPReplayBeatsChronysPublishedError(t *testing.T) {
	for jitterS, chronyS := range map[float64]float64{10e-6: 14e-6, 100e-6: 56e-6, 1e-3: 229e-6, 10e-3: 750e-6} {
		for _, chrony := range []bool{false, true} {
			host := &simnet.Host{Start: time.Date(2025, 3, 9, 12, 0, 0, 0, time.UTC), WanderPPB: 10, Seed: 77}
			if !chrony { // its four digits cannot hold a large offset to the microsecond
				host.OffsetS, host.PPM = 0.1, 50
			}
			text, truthS := simulatedLog(host, jitterS, chrony)
			events, _ := replayLong(t, testkit.WriteFile(t, "log", text))
			const burst, warmUp = 7, 28 // replies
			if len(events) != len(truthS)-burst {
				t.Fatalf("%d replies gave %d estimates", len(truthS), len(events))
			}
			var squares, boundS, held float64
			n := float64(len(events) - warmUp)
			for i, e := range events[warmUp:] {
				missS := e.OffsetS - truthS[burst+warmUp+i]
				if squares, boundS = squares+missS*missS, boundS+e.ErrorS/n; math.Abs(missS) <= e.ErrorS {
					held += 1 / n
				}
			}
			rmsS := math.Sqrt(squares / n)
			t.Logf("jitter %g s, chrony's format %t: RMS %.1f us, bound %.0f us, held %.1f%%", jitterS, chrony, rmsS*1e6, boundS*1e6, 100*held)
			if rmsS >= chronyS || held < 0.95 || boundS >= 6*rmsS {
				t.Errorf("want under %g s, held 95%% of the time", chronyS)
			}
		}
	}
}
