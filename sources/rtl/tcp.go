package rtl

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"time"

	"tickscope/sources/internal/live"
	"tickscope/sources/receiver"
)

const (
	tcpPort        = 1234
	tcpMagic       = "RTL0"
	tcpHeaderBytes = 12
	tcpReadBytes   = 64 << 10

	// After a command, the server's buffer of this size and the network still hold older samples.
	serverBufferBytes = 256 << 10
	networkLagS       = 0.2
)

// OpenTCP connects to the rtl_tcp server at //HOST[:PORT].
func OpenTCP(ctx context.Context, name, server string, options Options) (receiver.Source, error) {
	address, err := live.Address(server, tcpPort)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	return live.Open(ctx, name, tcpDevice{p, address}, p.first, live.Nearby)
}

type tcpDevice struct {
	plan
	address string
}

// tcpLink is a connection to rtl_tcp, which answers no command and may ignore them all.
type tcpLink struct {
	dongle
	conn net.Conn
}

func (d tcpDevice) Connect(ctx context.Context, tuning receiver.Tuning, sink *live.Sink) (live.Link, error) {
	conn, err := live.Dial(ctx, d.address, "start rtl_tcp there, with -a 0.0.0.0 if it is another host")
	if err != nil {
		return nil, err
	}
	var header [tcpHeaderBytes]byte
	if err := live.Greeting(ctx, conn, "rtl_tcp", tcpMagic, header[:]); err != nil {
		conn.Close()
		return nil, err
	}
	// The tuner is all that rtl_tcp tells, and nearly every R828D in use is in a V4.
	tuner := tunerType(binary.BigEndian.Uint32(header[len(tcpMagic):]))
	m := model{name: "rtl_tcp, " + tuner.String(), tuner: tuner, upconverts: tuner == r828d}
	if m.upconverts {
		m.name += " (Blog V4)"
	}
	l := &tcpLink{conn: conn}
	l.dongle = dongle{plan: d.plan, model: m, send: l.write, staleS: serverBufferBytes/2/d.RateHz + networkLagS, sink: sink}
	sink.Describe(l.describe())
	_ = l.start(tuning) // a server that has hung up may have sent samples first, and Stream tells of it
	return l, nil
}

func (l *tcpLink) write(c command, value uint32) error {
	err := l.conn.SetWriteDeadline(time.Now().Add(live.WriteTimeout))
	if err == nil {
		_, err = l.conn.Write(binary.BigEndian.AppendUint32([]byte{byte(c)}, value))
	}
	return live.Plain(err)
}

func (l *tcpLink) Stream(ctx context.Context) error {
	defer live.Interrupt(ctx, l.conn)()
	buffer := make([]byte, tcpReadBytes)
	for {
		n, err := l.conn.Read(buffer)
		if err != nil {
			return live.Plain(err)
		}
		l.sink.Write(buffer[:n])
	}
}

func (l *tcpLink) Close() error {
	err := l.powerDown()
	if err == nil && l.BiasTee {
		// Closing on unread samples resets the connection, and rtl_tcp would drop the command.
		time.Sleep(time.Duration(networkLagS * float64(time.Second)))
	}
	return errors.Join(err, l.conn.Close())
}
