package endtoend_test

import (
	"encoding/binary"
	"io"
	"math"
	"math/cmplx"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"tickscope/engine/dsp"
)

// dongle is an rtl_tcp server that hears one AM station on 10 MHz. It takes its
// client's rate and frequency, and sends each block when its last sample is due.
type dongle struct {
	// tuneIn is called with the host's time of the first sample. Its function
	// gives the station's audio piece by piece, and nothing at the end.
	tuneIn   func(first time.Time) (next func() []float32)
	audioHz  float64
	clockPPM float64

	firstNs atomic.Int64
}

// serve listens for one client, and returns the SOURCE to give it.
func (d *dongle) serve(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	t.Cleanup(func() { listener.Close(); <-ended })
	go func() {
		defer close(ended)
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		rateHz, centerHz, err := greet(conn)
		if err == nil {
			err = d.stream(conn, rateHz, 10e6-centerHz)
		}
		t.Logf("rtl_tcp ended: %v", err)
	}()
	return "rtltcp://" + listener.Addr().String()
}

func greet(conn net.Conn) (rateHz, centerHz float64, err error) {
	const r820t, setFrequency, setRate = "RTL0\x00\x00\x00\x05\x00\x00\x00\x1d", 1, 2
	_, err = io.WriteString(conn, r820t)
	for err == nil && (rateHz == 0 || centerHz == 0) {
		var command struct {
			Code  byte
			Value uint32
		}
		switch err = binary.Read(conn, binary.BigEndian, &command); command.Code {
		case setFrequency:
			centerHz = float64(command.Value)
		case setRate:
			rateHz = float64(command.Value)
		}
	}
	return rateHz, centerHz, err
}

func (d *dongle) stream(conn net.Conn, rateHz, carrierHz float64) error {
	const carrierLevel = 50 // of 127
	resampler, err := dsp.NewResampler(d.audioHz, rateHz)
	if err != nil {
		return err
	}
	first := time.Now()
	d.firstNs.Store(first.UnixNano())
	next := d.tuneIn(first)
	carrier, turn := complex(carrierLevel, 0), cmplx.Rect(1, 2*math.Pi*carrierHz/rateHz)
	var (
		audio  []float32
		block  []byte
		frames int
	)
	for piece := next(); len(piece) > 0; piece = next() {
		audio, block = resampler.Process(audio[:0], piece), block[:0]
		for _, x := range audio {
			carrier *= turn
			envelope := 1 + float64(max(-1, min(x, 1)))
			block = append(block, byte(128+envelope*real(carrier)), byte(128+envelope*imag(carrier)))
		}
		frames += len(audio)
		time.Sleep(time.Until(first.Add(time.Duration(float64(frames) / rateHz / (1 + d.clockPPM/1e6) * 1e9))))
		if _, err := conn.Write(block); err != nil {
			return err
		}
	}
	return io.EOF
}

// sent returns how much signal has been sent.
func (d *dongle) sent() time.Duration { return time.Since(time.Unix(0, d.firstNs.Load())) }
