package phoenix

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"

	"tickscope/engine/sample"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

func words(values ...uint32) []byte {
	b, _ := binary.Append(nil, binary.LittleEndian, values)
	return b
}

func header(centerHz uint32) []byte { return words(0x50485849, 1, 2e6, 1, centerHz, 0, 40, 4) }
func update(centerHz uint32) []byte { return words(0x4D455441, 2e6, 1, centerHz, 0, 40, 4, 0) }

// frame holds one pair: I is half of full scale, and Q is a mark.
func frame(sequence uint32, mark uint16) []byte {
	return words(0x49514451, sequence, 1, 0, uint32(mark)<<16|0x4000)
}

// server has both ports. Its stream is what is put in it, first or in answer to commands.
type server struct {
	stream  chan []byte
	refuses bool

	mu       sync.Mutex
	commands []string
}

func (s *server) heard() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return strings.Join(s.commands, ", ")
}

func (s *server) control(_ int, conn net.Conn) {
	for lines := bufio.NewScanner(conn); lines.Scan(); {
		s.mu.Lock()
		s.commands = append(s.commands, lines.Text())
		s.mu.Unlock()
		var hz uint32
		if _, err := fmt.Sscanf(lines.Text(), "SET_FREQ %d", &hz); s.refuses {
			_, _ = io.WriteString(conn, "ERR RANGE no\n")
			continue
		} else if err == nil {
			s.stream <- slices.Concat(frame(0, 1), update(hz), frame(1, 2))
		}
		_, _ = io.WriteString(conn, "! OVERLOAD CLEARED\r\nOK\r\n")
	}
}

// open starts the server on two ports that are both its own.
func (s *server) open(t *testing.T, stationHz float64, first ...[]byte) (receiver.Tuner, error) {
	s.stream = make(chan []byte, 8)
	s.stream <- slices.Concat(first...)
	var iq net.Listener
	for iq == nil {
		control := sourcetest.Listen(t)
		if iq, _ = net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", control.Addr().(*net.TCPAddr).Port+1)); iq != nil {
			sourcetest.Serve(t, control, s.control)
		}
	}
	address := sourcetest.Serve(t, iq, func(_ int, conn net.Conn) {
		for {
			select {
			case b := <-s.stream:
				_, _ = conn.Write(b)
			case <-t.Context().Done():
				return
			}
		}
	})
	source, err := Open(t.Context(), "phoenix", address, stationHz)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { source.Close() })
	return source.(receiver.Tuner), nil
}

func wantStart(t *testing.T, source receiver.Source, centerHz, stationHz float64, mark float32) {
	t.Helper()
	chunk := sourcetest.NextStart(t, source)
	if want := (sample.Format{RateHz: 2e6, IQ: true, CenterHz: centerHz, StationHz: stationHz}); chunk.Format != want ||
		!slices.Equal(chunk.Block.F32, []float32{0.5, mark / 32768}) {
		t.Errorf("the stream begins with %+v; want %+v and mark %v", chunk, want, mark)
	}
}

func TestARunningServerOnAStationIsLeftAlone(t *testing.T) {
	s := new(server)
	source, err := s.open(t, 0, header(5.45e6), frame(9, 7), frame(10, 0), frame(12, 0))
	if err != nil {
		t.Fatal(err)
	}
	wantStart(t, source, 5.45e6, 5e6, 7)
	if second, third := sourcetest.Next(t, source), sourcetest.Next(t, source); second.Gap != "" || third.Gap == "" {
		t.Errorf("the gaps are %q and %q; want one, where a sequence number is missing", second.Gap, third.Gap)
	}
	if source.Close(); s.heard() != "" || source.Tuning().StationHz != 5e6 {
		t.Errorf("the server heard %q, and the station is %v", s.heard(), source.Tuning().StationHz)
	}
}

func TestAFormatLeftAtZeroIsTheUsualOne(t *testing.T) {
	source, err := new(server).open(t, 0, words(0x50485849, 1, 2e6, 0, 10e6, 0, 0, 0), frame(0, 7))
	if err != nil {
		t.Fatal(err)
	}
	wantStart(t, source, 10e6, 10e6, 7)
}

func TestAnIdleServerIsTunedStartedRetunedAndStopped(t *testing.T) {
	s := new(server)
	source, err := s.open(t, 0, header(7e6))
	if err != nil {
		t.Fatal(err)
	}
	wantStart(t, source, 9.95e6, 10e6, 2)
	if err := source.Tune(receiver.Tuning{StationHz: 15e6}); err != nil {
		t.Fatal(err)
	}
	wantStart(t, source, 14.95e6, 15e6, 2)
	if source.Close(); s.heard() != "SET_FREQ 9950000, START, SET_FREQ 14950000, STOP" {
		t.Errorf("the server heard %q", s.heard())
	}
}

func TestAServerThatWillNotServeIsRefused(t *testing.T) {
	for want, first := range map[string][]byte{
		"stays at 5 MHz": append(header(5e6), frame(0, 0)...),
		"version 9":      words(0x50485849, 9, 2e6, 1, 10e6, 0, 0, 0),
		"not believable": words(0x50485849, 1, 0, 1, 10e6, 0, 0, 0),
		"format 8":       words(0x50485849, 1, 2e6, 8, 10e6, 0, 0, 0),
		"rtltcp://":      []byte("RTL0\x00\x00\x00\x05"),
	} {
		_, err := (&server{refuses: true}).open(t, 10e6, first)
		sourcetest.WantError(t, err, want)
	}
}

// tally checks what readFrames passes on.
type tally struct {
	t     *testing.T
	now   settings
	bytes int
}

func (c *tally) announce(s settings) { c.now = s }
func (c *tally) lost()               {}

func (c *tally) write(samples []byte) {
	if c.bytes += len(samples); len(samples)%(2*c.now.encoding.Bytes) != 0 || c.now.rateHz < minRateHz {
		c.t.Errorf("%d bytes came as %+v", len(samples), c.now)
	}
}

func FuzzStream(f *testing.F) {
	f.Add(slices.Concat(frame(0, 1), update(5e6), frame(1, 1)))
	f.Add(words(0x49514451, 0, 0xffffffff, 0))
	f.Fuzz(func(t *testing.T, stream []byte) {
		out := &tally{t: t, now: settings{rateHz: 2e6, encoding: pcm.S16}}
		if sourcetest.WantError(t, readFrames(bytes.NewReader(stream), out.now, out)); out.bytes > len(stream) {
			t.Errorf("%d bytes of samples came of %d", out.bytes, len(stream))
		}
	})
}
