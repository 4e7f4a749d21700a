// Package phoenix listens to a Phoenix SDR server, which sends IQ on one port
// and takes commands on the port below. That port serves one client, so it is
// used only to start or to move the receiver. The stream says its own rate and
// centre, so a relay with no such port can be heard too.
package phoenix

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"sync"
	"time"

	"tickscope/engine/sample"
	"tickscope/sources/internal/live"
	"tickscope/sources/receiver"
)

const (
	port = 4536

	// The station is tuned this far from the centre and its spike, where the band has room.
	offsetHz, offsetShare = 50e3, 0.25
	spikeHz               = 1000

	// idleAfter is the silence after which a server is taken to be waiting for START.
	idleAfter = 500 * time.Millisecond

	minStationHz, maxStationHz = 1e3, 2e9
)

// Open connects to the server at //HOST[:PORT]. With a stationHz of 0, it
// leaves a server that is already on a station where it is.
func Open(ctx context.Context, name, server string, stationHz float64) (receiver.Source, error) {
	address, err := live.Address(server, port)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return live.Open(ctx, name, device(address), receiver.Tuning{StationHz: stationHz, AutoGain: true}, live.Nearby)
}

type device string

func (device) Check(t receiver.Tuning) error {
	if t.StationHz != 0 && !(t.StationHz >= minStationHz && t.StationHz <= maxStationHz) {
		return fmt.Errorf("the receiver cannot tune to %.10g MHz; give a --freq such as 10M", t.StationHz/1e6)
	}
	return nil
}

type link struct {
	conn    net.Conn
	frames  *bufio.Reader
	control control
	sink    *live.Sink

	mu       sync.Mutex
	settings settings
	wantedHz float64 // the station, or 0 for whatever is in the band
	nextHz   float64 // the station to change to, once it is in the band
}

func (d device) Connect(ctx context.Context, tuning receiver.Tuning, sink *live.Sink) (live.Link, error) {
	conn, err := live.Dial(ctx, string(d), "start Phoenix's sdr_server there")
	if err != nil {
		return nil, err
	}
	l := &link{conn: conn, frames: bufio.NewReader(conn), control: controlFor(conn), sink: sink}
	if err := l.start(ctx, tuning.StationHz); err != nil {
		l.Close()
		return nil, err
	}
	sink.Describe(live.Description{Detail: "Phoenix SDR", Controls: receiver.Controls{GainNote: "the gain is set on the Phoenix server"}})
	return l, nil
}

func (l *link) start(ctx context.Context, stationHz float64) (err error) {
	var header [headerBytes]byte
	if err := live.Greeting(ctx, l.conn, "a Phoenix SDR server", streamMagic, header[:]); err != nil {
		return err
	}
	if l.settings, err = parseHeader(header); err != nil {
		return err
	}
	idle := l.idle()
	l.wantedHz = cmp.Or(stationHz, l.settings.station(), receiver.DefaultStationHz)
	if !l.settings.covers(l.wantedHz) {
		err = l.move(l.wantedHz, l.settings)
	} else if idle && math.Abs(l.wantedHz-l.settings.centerHz) < spikeHz {
		_ = l.move(l.wantedHz, l.settings) // it can be heard where it is, too
	}
	if err != nil && stationHz == 0 {
		l.wantedHz = 0
	} else if err != nil {
		return err
	}
	if idle {
		l.control.start()
	}
	l.announce(l.settings)
	return nil
}

func (l *link) idle() bool {
	_ = l.conn.SetReadDeadline(time.Now().Add(idleAfter)) // a closed conn fails in Stream
	defer func() { _ = l.conn.SetReadDeadline(time.Time{}) }()
	_, err := l.frames.Peek(1)
	return errors.Is(err, os.ErrDeadlineExceeded)
}

// move asks for a centre beside the station. The stream says when it is there.
func (l *link) move(stationHz float64, now settings) error {
	if err := l.control.ask(fmt.Sprintf("SET_FREQ %.0f", stationHz-min(offsetHz, offsetShare*now.rateHz))); err != nil {
		return live.Declined(fmt.Sprintf("the server stays at %.10g MHz: %v", now.centerHz/1e6, err))
	}
	return nil
}

func (l *link) Tune(t receiver.Tuning) error {
	l.mu.Lock()
	l.nextHz = t.StationHz
	l.begin()
	now, there := l.settings, l.nextHz == 0
	l.mu.Unlock()
	if there {
		return nil
	}
	return l.move(t.StationHz, now)
}

// announce takes the server's word on what its samples are.
func (l *link) announce(s settings) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.settings = s
	l.begin()
}

func (l *link) onStation() bool { return l.wantedHz == 0 || l.settings.covers(l.wantedHz) }

func (l *link) begin() {
	if l.nextHz != 0 && l.settings.covers(l.nextHz) {
		l.wantedHz, l.nextHz = l.nextHz, 0
	}
	if s := l.settings; l.onStation() {
		format := sample.Format{RateHz: s.rateHz, IQ: true, CenterHz: s.centerHz, StationHz: l.wantedHz}
		l.sink.Begin(live.Stream{Format: format, Encoding: s.encoding}, 0)
	}
}

// write leaves out samples of another band. If they go on, the watchdog reconnects and tunes again.
func (l *link) write(samples []byte) {
	l.mu.Lock()
	onStation := l.onStation()
	l.mu.Unlock()
	if onStation {
		l.sink.Write(samples)
	} else {
		l.lost()
	}
}

func (l *link) lost() { l.sink.Lost("the server's samples broke off") }

func (l *link) Stream(ctx context.Context) error {
	defer live.Interrupt(ctx, l.conn)()
	l.mu.Lock()
	first := l.settings
	l.mu.Unlock()
	return live.Plain(readFrames(l.frames, first, l))
}

func (l *link) Close() error {
	l.control.close()
	return l.conn.Close()
}
