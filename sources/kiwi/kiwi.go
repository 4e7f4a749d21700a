// Package kiwi listens to a KiwiSDR, a receiver that its owner shares over the
// web. We are its guest: we say who we are, leave when refused, and come back slowly.
package kiwi

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/coder/websocket"

	"tickscope/engine/sample"
	"tickscope/sources/internal/live"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/receiver"
)

const (
	port     = 8073
	identity = "tickscope"

	setupTimeout    = 10 * time.Second
	keepalivePeriod = time.Second
	maxMessageBytes = 4 << 20 // the receiver's configuration is the largest
	maxHeaderBytes  = 16 << 10

	minStationHz, maxStationHz = 10e3, 30e6
	passBandHz                 = 5000
	retuneLagS                 = 1 // of samples still on their way from the old frequency
)

var patience = live.Patience{Stall: 10 * time.Second, FirstRetry: 5 * time.Second, LastRetry: 10 * time.Minute}

// Options is what the user said about a KiwiSDR.
type Options struct {
	StationHz float64
	Password  string
}

// Open connects to the KiwiSDR at //HOST[:PORT].
func Open(ctx context.Context, name, server string, options Options) (receiver.Source, error) {
	server, _, _ = strings.Cut(server, "?") // as copied from a browser
	address, err := live.Address(server, port)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	tuning := receiver.Tuning{StationHz: cmp.Or(options.StationHz, receiver.DefaultStationHz), AutoGain: true}
	return live.Open(ctx, name, device{address, options.Password}, tuning, patience)
}

type device struct{ address, password string }

func (device) Check(t receiver.Tuning) error {
	if !(t.StationHz >= minStationHz && t.StationHz <= maxStationHz) {
		return fmt.Errorf("a KiwiSDR hears up to 30 MHz, and not %.10g MHz; give a --freq such as 10M", t.StationHz/1e6)
	}
	return nil
}

// link is one sound channel.
type link struct {
	socket    *websocket.Conn
	sink      *live.Sink
	rateHz    float64
	stationHz float64
	sequence  uint32
	flowing   bool
}

func (d device) Connect(ctx context.Context, tuning receiver.Tuning, sink *live.Sink) (live.Link, error) {
	ctx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	socket, err := d.dial(ctx)
	if err != nil {
		return nil, err
	}
	socket.SetReadLimit(maxMessageBytes)
	l := &link{socket: socket, sink: sink}
	err = l.send("auth t=kiwi p=" + url.PathEscape(d.password))
	for err == nil && l.rateHz == 0 {
		err = l.receive(ctx)
	}
	if err == nil {
		err = l.tune(tuning, 0)
	}
	if err == nil {
		// The gain follows a fade slowly, so that it leaves the ticks their shape.
		err = l.send("agc=1 hang=0 thresh=-100 slope=6 decay=1000 manGain=50", "compression=0", "squelch=0 max=0", "ident_user="+identity, "keepalive")
	}
	if err != nil {
		l.Close()
		return nil, err
	}
	sink.Describe(live.Description{Detail: "KiwiSDR", Remote: true, Controls: receiver.Controls{GainNote: "a KiwiSDR sets its own gain"}})
	return l, nil
}

func (d device) dial(ctx context.Context) (*websocket.Conn, error) {
	conn, err := live.Dial(ctx, d.address, "check the port, and that the KiwiSDR's page opens in a browser")
	if err != nil {
		return nil, err
	}
	conn = newHTTPOnly(conn)
	client := &http.Client{
		Transport: &http.Transport{
			DialContext:            func(context.Context, string, string) (net.Conn, error) { return conn, nil },
			MaxResponseHeaderBytes: maxHeaderBytes,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	socket, response, err := websocket.Dial(ctx, fmt.Sprintf("ws://%s/%d/SND", d.address, time.Now().Unix()),
		&websocket.DialOptions{HTTPClient: client, HTTPHeader: http.Header{"User-Agent": {identity}}})
	if err != nil {
		conn.Close()
		return nil, explainHandshake(response, err)
	}
	return socket, nil
}

func (l *link) send(settings ...string) error {
	ctx, cancel := context.WithTimeout(context.Background(), live.WriteTimeout)
	defer cancel()
	for _, setting := range settings {
		if err := l.socket.Write(ctx, websocket.MessageText, []byte("SET "+setting)); err != nil {
			return plain(err)
		}
	}
	return nil
}

func (l *link) Tune(t receiver.Tuning) error {
	if t.StationHz == l.stationHz {
		return nil
	}
	return l.tune(t, retuneLagS)
}

func (l *link) tune(t receiver.Tuning, lagS float64) error {
	l.stationHz = t.StationHz
	format := sample.Format{RateHz: l.rateHz, IQ: true, CenterHz: t.StationHz, StationHz: t.StationHz}
	l.sink.Begin(live.Stream{Format: format, Encoding: pcm.S16BE}, lagS)
	return l.send(fmt.Sprintf("mod=iq low_cut=%d high_cut=%d freq=%.3f", -passBandHz, passBandHz, t.StationHz/1e3))
}

func (l *link) Stream(ctx context.Context) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go l.keepAlive(ctx)
	for err == nil {
		err = l.receive(ctx)
	}
	return err
}

func (l *link) keepAlive(ctx context.Context) {
	for ticks := time.Tick(keepalivePeriod); ; {
		select {
		case <-ticks:
			_ = l.send("keepalive") // the reader fails too, after any last word of why
		case <-ctx.Done():
			return
		}
	}
}

func (l *link) Close() error {
	_ = l.socket.CloseNow() // it is closed already if a read failed
	return nil
}
