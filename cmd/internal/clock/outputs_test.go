package clock

import (
	"encoding/binary"
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/sources/host"
)

var sample = hostclock.Reference{
	At: measure.HostTime{WallNs: 1_800_000_000_123_456_789, MonoNs: 1}, OffsetS: -0.25, ErrorS: 1e-3, Leap: 1,
}

// feeding opens one reference clock, and gathers its notices.
func feeding(t *testing.T, spec string) (*Outputs, *[]string) {
	t.Helper()
	var notices []string
	outputs, err := Open(Options{Refclocks: []string{spec}, Live: true, Notify: func(line string) { notices = append(notices, line) }})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := outputs.Close(); err != nil {
			t.Error(err)
		}
	})
	return outputs, &notices
}

func listen(t *testing.T, path string) *net.UnixConn {
	t.Helper()
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: path})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

func wantNotices(t *testing.T, notices []string, want ...string) {
	t.Helper()
	for i := range want {
		if len(notices) != len(want) || !strings.Contains(notices[i], want[i]) {
			t.Fatalf("notices %q, want %q", notices, want)
		}
	}
}

func TestBadOptionsAreRefusedWithTheFix(t *testing.T) {
	file := testkit.WriteFile(t, "f", "")
	for spec, want := range map[string]string{
		"": "sock:PATH or shm:UNIT", "pps:0": "sock:PATH or shm:UNIT", "sock:": "give the path",
		"sock:" + strings.Repeat("x", 200): "shorter", "sock:" + file: "not a socket",
		"shm:": "0 to 255", "shm:-1": "0 to 255", "shm:256": "0 to 255",
	} {
		if _, err := Open(Options{Refclocks: []string{spec}, Live: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", spec, err, want)
		}
	}
}

func TestARecordingReachesNoOutput(t *testing.T) {
	for _, options := range []Options{{Discipline: true}, {Refclocks: []string{"sock:" + t.TempDir() + "/s"}}} {
		_, err := open(options, func() (kernel, error) { panic("the clock was opened") })
		if err == nil || !strings.Contains(err.Error(), "live receiver") {
			t.Errorf("%+v: %v", options, err)
		}
	}
}

func TestASockSampleHasTheDaemonsLayout(t *testing.T) {
	type tail struct {
		OffsetS                 float64
		Pulse, Leap, Pad, Magic int32
	}
	want := tail{-0.25, 0, 1, 0, 0x534F434B}
	for wide, timeval := range map[bool]any{true: [2]int64{1_800_000_000, 123_456}, false: [2]int32{1_800_000_000, 123_456}} {
		packet, _ := binary.Append(nil, binary.NativeEndian, timeval)
		packet, _ = binary.Append(packet, binary.NativeEndian, want)
		if got := appendSockSample(nil, sample, wide); string(got) != string(packet) {
			t.Errorf("wide %v:\n got %x\nwant %x", wide, got, packet)
		}
	}
}

func TestAnSHMSampleHasTheDaemonsLayout(t *testing.T) {
	// The daemons' struct with a 32-bit time_t. chronyd proves the other on a 64-bit host.
	var got, want struct{ Mode, Count, ClockS, ClockUs, HostS, HostUs, Leap, Precision, Samples, Valid, ClockNs, HostNs int32 }
	memory := make([]byte, shmNarrow.size)
	shmNarrow.write(memory, sample)
	if _, err := binary.Decode(memory, binary.NativeEndian, &got); err != nil {
		t.Fatal(err)
	}
	want.Mode, want.Count, want.Leap, want.Precision, want.Valid = 1, 2, 1, -9, 1
	want.ClockS, want.ClockUs, want.ClockNs = 1_799_999_999, 873_456, 873_456_789
	want.HostS, want.HostUs, want.HostNs = 1_800_000_000, 123_456, 123_456_789
	if got != want {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestAWildOffsetIsHeldBack(t *testing.T) {
	path := filepath.Join(testkit.ChronyDir(t), "s")
	daemon := listen(t, path)
	outputs, notices := feeding(t, "sock:"+path)
	for _, offsetS := range []float64{1001, -1e9, math.NaN(), sample.OffsetS} {
		ref := sample
		ref.OffsetS = offsetS
		outputs.Send(ref)
	}
	wantNotices(t, *notices, "--allow-big-step", "not a number", "receiving")
	packet := make([]byte, 64)
	if n, err := daemon.Read(packet); err != nil || string(packet[:n]) != string(appendSockSample(nil, sample, true)) {
		t.Errorf("the first datagram is %x (%v), and not the one good sample", packet[:n], err)
	}
}

func TestADaemonThatStopsReadingHoldsNothingUp(t *testing.T) {
	path := filepath.Join(testkit.ChronyDir(t), "s")
	listen(t, path)
	outputs, notices := feeding(t, "sock:"+path)
	for range 5000 {
		outputs.Send(sample)
	}
	wantNotices(t, *notices, "receiving", "stopped reading")
}

func TestChronydTakesSamplesBeforeAndAfterARestart(t *testing.T) {
	for _, kind := range []string{"SOCK", "SHM"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			refclock := testkit.NewRefclock(t, kind)
			outputs, _ := feeding(t, refclock.Spec)
			outputs.Send(hostclock.Reference{At: host.Now()}) // to a daemon that has yet to start
			daemon := testkit.StartChrony(t, refclock.Line+" poll -2 dpoll -4 filter 2")
			for _, offsetS := range []float64{0.0375, -2.5} {
				testkit.Eventually(t, fmt.Sprint("chronyd to report ", offsetS), func() bool {
					outputs.Send(hostclock.Reference{At: host.Now(), OffsetS: offsetS, ErrorS: 1e-4})
					time.Sleep(50 * time.Millisecond)
					tracking, ok := daemon.Tracking()
					return ok && tracking.Source == "WWV" && math.Abs(tracking.OffsetS-offsetS) < 10e-6
				})
				daemon.Stop()
				refclock.Remove()
				daemon.Start()
			}
		})
	}
}

func TestTheSocketIsNeverMadeHere(t *testing.T) {
	path := filepath.Join(testkit.ChronyDir(t), "s")
	outputs, notices := feeding(t, "sock:"+path)
	outputs.Send(sample)
	wantNotices(t, *notices, "no daemon listens")
	if _, err := os.Stat(path); err == nil {
		t.Error("a file was left where the daemon makes its socket")
	}
}

func FuzzParseSpec(f *testing.F) {
	for _, seed := range []string{"sock:/run/a.sock", "SHM:2", "shm:999", ":"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parseSpec(text)
		if err == nil && (len(s.path) > maxSocketPath || s.unit < 0 || s.unit > maxSHMUnit) {
			t.Errorf("%q gave %+v", text, s)
		}
	})
}
