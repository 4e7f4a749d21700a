package testkit

import (
	"bytes"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// chronyLifeS ends a chronyd that outlives a killed test.
const chronyLifeS = 600

// Chrony is a real chronyd that listens on loopback alone and never touches the system clock.
type Chrony struct {
	Addr string // HOST:PORT, if it is a server

	t   testing.TB
	dir string
	cmd *exec.Cmd
	log bytes.Buffer
}

// ChronyDir returns a private folder whose path is short enough for a Unix socket.
func ChronyDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "chrony") //nolint:usetesting // t.TempDir holds the test's name, which may be too long
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

// StartChrony runs chronyd with the given lines of configuration until the test
// ends, or skips the test. It serves no one unless the lines name a port.
func StartChrony(t testing.TB, lines ...string) *Chrony {
	t.Helper()
	c := &Chrony{t: t, dir: ChronyDir(t)}
	config := append([]string{
		"port 0", "cmdport 0", "bindaddress 127.0.0.1", "bindacqaddress 127.0.0.1",
		"bindcmdaddress " + c.path("cmd.sock"), "pidfile " + c.path("pid"),
	}, lines...)
	if err := os.WriteFile(c.path("conf"), []byte(strings.Join(config, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if c.Stop(); t.Failed() {
			t.Logf("chronyd said:\n%s", &c.log)
		}
	})
	c.Start()
	return c
}

// ChronyServer starts a stratum 1 server that gives this host's time.
func ChronyServer(t testing.TB) *Chrony {
	t.Helper()
	return startServer(t, "local stratum 1")
}

// WrongChronyServer starts a server whose time is aheadS later than right's.
func WrongChronyServer(t testing.TB, right *Chrony, aheadS float64) *Chrony {
	t.Helper()
	host, port, _ := net.SplitHostPort(right.Addr)
	c := startServer(t, fmt.Sprintf("server %s port %s minpoll -2 maxpoll -2 iburst offset %f", host, port, aheadS))
	Eventually(t, "the wrong chronyd to settle", func() bool {
		const settledS = 1e-3
		tracking, ok := c.Tracking()
		return ok && math.Abs(tracking.OffsetS-aheadS) < settledS && tracking.RootDispersionS < settledS
	})
	return c
}

func startServer(t testing.TB, source string) *Chrony {
	t.Helper()
	free, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	addr := free.LocalAddr().(*net.UDPAddr)
	free.Close()
	c := StartChrony(t, fmt.Sprint("port ", addr.Port), "allow 127.0.0.1", source)
	c.Addr = addr.String()
	return c
}

// Start runs the daemon again after Stop, and waits until it answers.
func (c *Chrony) Start() {
	c.t.Helper()
	Program(c.t, "chronyc")
	me, err := user.Current()
	if err != nil {
		c.t.Fatal(err)
	}
	// -x keeps it off the system clock, and -U lets it run without root.
	cmd := exec.Command(Program(c.t, "chronyd"),
		"-x", "-4", "-d", "-U", "-u", me.Username, "-t", strconv.Itoa(chronyLifeS), "-f", c.path("conf"))
	cmd.Stdout, cmd.Stderr = &c.log, &c.log
	if err := cmd.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.cmd = cmd
	Eventually(c.t, "chronyd to start", func() bool { return c.Ask("tracking") != nil })
}

// Stop ends the daemon.
func (c *Chrony) Stop() {
	if c.cmd != nil {
		_ = c.cmd.Process.Signal(os.Interrupt) // it may be gone already
		_ = c.cmd.Wait()
		c.cmd = nil
	}
}

// Ask returns the fields of each line of a chronyc report, or nil if there is none.
func (c *Chrony) Ask(report string) (rows [][]string) {
	if _, err := os.Stat(c.path("cmd.sock")); err != nil {
		return nil
	}
	output, err := exec.Command("chronyc", "-n", "-c", "-h", c.path("cmd.sock"), report).Output()
	if err != nil {
		return nil
	}
	for _, line := range Lines(string(output)) {
		rows = append(rows, strings.Split(line, ","))
	}
	return rows
}

// Tracking is what chronyd makes of the system clock.
type Tracking struct {
	Source          string  // the selected one: an address, or a reference clock's refid
	OffsetS         float64 // true minus host
	RootDispersionS float64
}

// Tracking returns chronyd's view, if it has selected a source.
func (c *Chrony) Tracking() (Tracking, bool) {
	const sourceAt, offsetAt, rootDispersionAt, leapAt = 1, 4, 11, 13
	rows := c.Ask("tracking")
	if len(rows) != 1 || len(rows[0]) <= leapAt || rows[0][leapAt] == "Not synchronised" {
		return Tracking{}, false
	}
	number := func(at int) float64 {
		value, err := strconv.ParseFloat(rows[0][at], 64)
		if err != nil {
			c.t.Fatalf("chronyc tracking: %v", err)
		}
		return value
	}
	return Tracking{Source: rows[0][sourceAt], OffsetS: number(offsetAt), RootDispersionS: number(rootDispersionAt)}, true
}

func (c *Chrony) path(name string) string { return filepath.Join(c.dir, name) }
