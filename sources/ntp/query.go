package ntp

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"os"
	"syscall"
	"time"

	wire "github.com/beevik/ntp"

	"tickscope/engine/ntp"
	"tickscope/sources/host"
	"tickscope/sources/ntp/internal/refid"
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
	t1, t4 := t.ClientXmit.UnixNano(), t.ClientRecv.UnixNano()
	if min(t1, t4) < x.Sent.WallNs || max(t1, t4) > x.Received.WallNs {
		x.Missed, x.Failure = true, "the host clock was stepped during the exchange"
		return
	}
	x.Sent, x.Received = x.Sent.Add(t1-x.Sent.WallNs), x.Received.Add(t4-x.Received.WallNs)
	x.ServerReceivedNs, x.ServerSentNs = t.ServerRecv.UnixNano(), t.ServerXmit.UnixNano()
	x.Leap, x.Stratum = uint8(reply.Leap), reply.Stratum
	x.PrecisionS = reply.Precision.Seconds()
	x.RootDelayS, x.RootDispersionS = reply.RootDelay.Seconds(), reply.RootDispersion.Seconds()
	x.RefID = refid.Text(reply.ReferenceID, reply.Stratum)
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
		h.stratumZero, h.code = true, refid.Text(binary.BigEndian.Uint32(packet[refIDAt:]), 0)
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
