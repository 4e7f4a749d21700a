package clock

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"tickscope/engine/hostclock"
)

const (
	shmKeyBase = 0x4E545030 // "NTP0"
	shmAccess  = 0o600      // whoever can write the segment can set the host's time

	shmModeAt  = 0
	shmCountAt = 4
	shmCounted = 1 // the mode in which the reader checks the count around its copy

	finestPrecision = -20 // log2 of a microsecond
)

// shmLayout holds the byte offsets of the fields that move with the size of time_t.
// "Clock" is the true time and "receive" the host's.
type shmLayout struct {
	size                             int
	wideTime                         bool
	clockSec, clockUs, clockNs       int
	receiveSec, receiveUs, receiveNs int
	leap, precision, valid           int
}

var (
	shmWide = shmLayout{
		size: 96, wideTime: true, clockSec: 8, clockUs: 16, receiveSec: 24, receiveUs: 32,
		leap: 36, precision: 40, valid: 48, clockNs: 52, receiveNs: 56,
	}
	shmNarrow = shmLayout{
		size: 80, clockSec: 8, clockUs: 12, receiveSec: 16, receiveUs: 20,
		leap: 24, precision: 28, valid: 36, clockNs: 40, receiveNs: 44,
	}
)

var (
	errNoSegment = errors.New("the daemon has not made the segment yet; start it with an SHM reference clock on that unit")
	errSHMDenied = errors.New("permission denied; run as the segment's owner, which `ipcs -m` shows")
)

// shm writes samples to the System V segment that ntpd, ntpsec and chronyd read.
type shm struct {
	key    int
	id     int
	memory []byte // nil until attached
}

func openSHM(unit int) (sink, error) {
	segment := &shm{key: shmKeyBase + unit}
	if err := segment.attach(); err != nil && !errors.Is(err, errNoSegment) {
		return nil, err
	}
	return segment, nil
}

// attach follows the key to its present segment, which is a new one if the old
// was removed. A 32-bit host leaves making it to the daemon, because only the
// segment's size tells the size of the daemon's time_t.
func (s *shm) attach() error {
	id, err := unix.SysvShmGet(s.key, 0, shmAccess)
	if errors.Is(err, unix.ENOENT) && is64Bit {
		id, err = unix.SysvShmGet(s.key, shmWide.size, unix.IPC_CREAT|shmAccess)
	}
	if err == nil && (s.memory == nil || id != s.id) {
		if err = s.Close(); err == nil {
			s.id = id
			s.memory, err = unix.SysvShmAttach(id, 0, 0)
		}
	}
	switch {
	case errors.Is(err, unix.ENOENT):
		return errNoSegment
	case errors.Is(err, fs.ErrPermission):
		return errSHMDenied
	case err != nil:
		return fmt.Errorf("attach the shared memory: %w", err)
	case len(s.memory) != shmWide.size && len(s.memory) != shmNarrow.size:
		err = fmt.Errorf("its segment has %d bytes, so it is not a time daemon's; choose another unit", len(s.memory))
		return errors.Join(err, s.Close())
	}
	return nil
}

func (s *shm) send(ref hostclock.Reference) error {
	if err := s.attach(); err != nil {
		return err
	}
	layout := &shmWide
	if len(s.memory) == shmNarrow.size {
		layout = &shmNarrow
	}
	layout.write(s.memory, ref)
	return nil
}

func (s *shm) Close() error {
	memory := s.memory
	if s.memory = nil; memory == nil {
		return nil
	}
	return unix.SysvShmDetach(memory)
}

// write stores one sample. The atomic operations keep their order for a reader
// on another core, which drops a sample if the count moved while it read.
func (l *shmLayout) write(memory []byte, ref hostclock.Reference) {
	word := func(at int) *atomic.Int32 { return (*atomic.Int32)(unsafe.Pointer(&memory[at])) }
	stamp := func(secAt, usAt, nsAt int, ns int64) {
		if l.wideTime {
			binary.NativeEndian.PutUint64(memory[secAt:], uint64(ns/1e9))
		} else {
			word(secAt).Store(int32(ns / 1e9))
		}
		word(usAt).Store(int32(ns % 1e9 / 1e3))
		word(nsAt).Store(int32(ns % 1e9))
	}
	word(l.valid).Store(0)
	word(shmCountAt).Add(1)
	word(shmModeAt).Store(shmCounted)
	stamp(l.clockSec, l.clockUs, l.clockNs, ref.At.WallNs+nanoseconds(ref.OffsetS))
	stamp(l.receiveSec, l.receiveUs, l.receiveNs, ref.At.WallNs)
	word(l.leap).Store(int32(ref.Leap))
	word(l.precision).Store(int32(max(math.Ceil(math.Log2(ref.ErrorS)), finestPrecision)))
	word(shmCountAt).Add(1)
	word(l.valid).Store(1)
}
