package ntp

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"os"
	"strings"
	"syscall"
	"time"

	wire "github.com/beevik/ntp"

	"tickscope/engine/ntp"
	"tickscope/sources/host"
)

// query makes one exchange with a server.
func query(ctx context.Context, server netip.AddrPort, wait time.Duration) ntp.Exchange {
	x := ntp.Exchange{Sent: host.Now()}
	var seen header
	reply, err := ask(ctx, server, wait, &seen)
	x.Received = host.Now()
	switch {
	case seen.stratumZero:
		x.Leap, x.Kiss, x.RefID = uint8(wire.LeapNotInSync), seen.code, seen.code
	case err != nil:
		x.Missed, x.Failure = true, explain(err)
	default:
		fill(&x, reply)
	}
	return x
}

func ask(ctx context.Context, server netip.AddrPort, wait time.Duration, seen *header) (*wire.Response, error) {
	// The library takes the kernel's receive timestamp only from a plain UDPConn.
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(server))
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	return wire.QueryWithOptions(server.String(), wire.QueryOptions{
		Timeout:    wait,
		Extensions: []wire.Extension{seen},
		Dialer:     func(_, _ string) (net.Conn, error) { return conn, nil },
	})
}

// fill copies a reply into x, whose times were read just before and just after it.
func fill(x *ntp.Exchange, reply *wire.Response) {
	t := reply.Timestamps // the library's own delay hides a negative one
	x.Sent = x.Sent.Add(t.ClientXmit.UnixNano() - x.Sent.WallNs)
	x.Received = x.Received.Add(t.ClientRecv.UnixNano() - x.Received.WallNs)
	x.ServerReceivedNs, x.ServerSentNs = t.ServerRecv.UnixNano(), t.ServerXmit.UnixNano()
	x.Leap, x.Stratum = uint8(reply.Leap), reply.Stratum
	x.PrecisionS = reply.Precision.Seconds()
	x.RootDelayS, x.RootDispersionS = reply.RootDelay.Seconds(), reply.RootDispersion.Seconds()

	var id [4]byte
	binary.BigEndian.PutUint32(id[:], reply.ReferenceID)
	if x.RefID = letters(id[:]); reply.Stratum > 1 {
		x.RefID = netip.AddrFrom4(id).String()
	}
}

// letters returns the visible ASCII of a reference ID.
func letters(id []byte) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, string(id))
}

// Where RFC 5905 puts the fields that header reads.
const (
	packetBytes = 48
	stratumAt   = 1
	refIDAt     = 12
	originAt    = 24
	transmitAt  = 40
	modeMask    = 7
	serverMode  = 4
)

// header watches the packets for a stratum 0 reply: a Kiss-o'-Death, or a
// server with no time. Those may have no timestamps, and then the library
// refuses them unread.
type header struct {
	nonce       [8]byte // the request's transmit field, which a true reply echoes
	stratumZero bool
	code        string
}

func (h *header) ProcessQuery(packet *bytes.Buffer) error {
	copy(h.nonce[:], packet.Bytes()[transmitAt:])
	return nil
}

func (h *header) ProcessResponse(packet []byte) error {
	if len(packet) >= packetBytes && packet[0]&modeMask == serverMode && packet[stratumAt] == 0 &&
		bytes.HasPrefix(packet[originAt:], h.nonce[:]) {
		h.stratumZero, h.code = true, letters(packet[refIDAt:refIDAt+4])
	}
	return nil
}

// explain says in a few words why a poll had no valid reply.
func explain(err error) string {
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return "no reply"
	case errors.Is(err, syscall.ECONNREFUSED):
		return "refused: nothing listens on that port"
	case errors.Is(err, wire.ErrServerResponseMismatch):
		return "the reply is to another request"
	case errors.Is(err, wire.ErrInvalidTime), errors.Is(err, wire.ErrInvalidMode):
		return "the reply is not from an NTP server"
	case errors.Is(err, wire.ErrInvalidTransmitTime), errors.Is(err, wire.ErrServerTickedBackwards):
		return "the reply's timestamps are impossible"
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno.Error()
	}
	return err.Error()
}
