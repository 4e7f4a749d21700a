package testkit

import (
	"io"
	"math/rand/v2"
	"net"
	"sync/atomic"
	"testing"
	"time"
)

// NoiseServer is an rtl_tcp server with no antenna. It sends one client noise in
// real time at the default rate, whatever that client asks for.
type NoiseServer struct {
	Source   string // as the command line names it
	released atomic.Bool
}

// ServeNoise runs a NoiseServer on loopback until the test ends.
func ServeNoise(t testing.TB) *NoiseServer {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	server := &NoiseServer{Source: "rtltcp://" + listener.Addr().String()}
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			sendNoise(conn)
			server.released.Store(true)
		}
	}()
	return server
}

// Released reports whether the client has come and gone.
func (s *NoiseServer) Released() bool { return s.released.Load() }

func sendNoise(conn net.Conn) {
	const (
		greeting   = "RTL0\x00\x00\x00\x05\x00\x00\x00\x1d" // an R820T
		period     = 20 * time.Millisecond
		blockBytes = 2 * 240_000 * period / time.Second
	)
	block, random := make([]byte, blockBytes), rand.New(rand.NewPCG(1, 2))
	_, err := io.WriteString(conn, greeting)
	for due := time.Now(); err == nil; due = due.Add(period) {
		for i := range block {
			block[i] = byte(112 + random.UintN(32))
		}
		time.Sleep(time.Until(due))
		_, err = conn.Write(block)
	}
}
