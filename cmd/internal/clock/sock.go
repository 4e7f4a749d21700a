package clock

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/bits"
	"os"

	"golang.org/x/sys/unix"

	"tickscope/engine/hostclock"
)

const sockMagic = 0x534F434B // "SOCK"

// is64Bit says that the daemon's time_t has 64 bits. On a 32-bit host it has
// either size, depending on how the distribution was built.
const is64Bit = bits.UintSize == 64

var (
	errNoDaemon   = errors.New("no daemon listens there; start one with a SOCK reference clock on that path")
	errSockDenied = errors.New("permission denied; run as root, or let this user write to the socket")
	errSockFull   = errors.New("the daemon has stopped reading; restart it")
)

// sock sends samples to the datagram socket of chronyd or ntpd-rs. It never
// connects: each sample goes to the path, and so finds a restarted daemon.
type sock struct {
	fd      int
	address unix.SockaddrUnix
	packet  []byte
}

func openSock(path string) (sink, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrPermission):
		return nil, errSockDenied
	case err != nil: // the daemon has yet to make it
	case info.Mode().Type() != fs.ModeSocket:
		return nil, errors.New("that is not a socket; give the path from the daemon's SOCK line")
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM, 0)
	if err != nil {
		return nil, fmt.Errorf("make a socket: %w", err)
	}
	unix.CloseOnExec(fd)
	return &sock{fd: fd, address: unix.SockaddrUnix{Name: path}}, nil
}

func (s *sock) send(ref hostclock.Reference) error {
	err := s.sendSized(ref, true)
	if err == nil && !is64Bit {
		err = s.sendSized(ref, false) // the daemon drops the size that is not its own
	}
	switch {
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ECONNREFUSED):
		return errNoDaemon
	case errors.Is(err, fs.ErrPermission):
		return errSockDenied
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.ENOBUFS):
		return errSockFull
	}
	return err
}

func (s *sock) sendSized(ref hostclock.Reference, wideTime bool) error {
	s.packet = appendSockSample(s.packet[:0], ref, wideTime)
	return unix.Sendto(s.fd, s.packet, unix.MSG_DONTWAIT, &s.address)
}

func (s *sock) Close() error { return unix.Close(s.fd) }

// appendSockSample lays out the host's time as a timeval, the offset, and then
// pulse, leap, padding and magic.
func appendSockSample(packet []byte, ref hostclock.Reference, wideTime bool) []byte {
	order := binary.NativeEndian
	for _, field := range [...]int64{ref.At.WallNs / 1e9, ref.At.WallNs % 1e9 / 1e3} {
		if wideTime {
			packet = order.AppendUint64(packet, uint64(field))
		} else {
			packet = order.AppendUint32(packet, uint32(field))
		}
	}
	packet = order.AppendUint64(packet, math.Float64bits(ref.OffsetS))
	for _, field := range [...]uint32{0, uint32(ref.Leap), 0, sockMagic} {
		packet = order.AppendUint32(packet, field)
	}
	return packet
}
