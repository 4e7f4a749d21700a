package testkit

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

// Refclock is a socket's path or a shared-memory unit that is the test's alone.
type Refclock struct {
	Spec   string // for --refclock
	Line   string // for chronyd, which calls it WWV
	Remove func() // takes the socket or the segment away, as a reboot would
}

// NewRefclock reserves a reference clock of chronyd's kind SOCK or SHM.
func NewRefclock(t testing.TB, kind string) Refclock {
	t.Helper()
	if kind == "SOCK" {
		path := filepath.Join(ChronyDir(t), "wwv.sock")
		return Refclock{"sock:" + path, "refclock SOCK " + path + " refid WWV", func() { os.Remove(path) }}
	}
	// Real daemons use the first few units. Making the segment proves that no one has this one.
	const keyBase, firstUnit, units, size = 0x4E545030, 128, 128, 96
	for i := range units {
		unit := firstUnit + (os.Getpid()+i)%units
		if _, err := unix.SysvShmGet(keyBase+unit, size, unix.IPC_CREAT|unix.IPC_EXCL|0o600); err != nil {
			continue
		}
		remove := func() {
			if id, err := unix.SysvShmGet(keyBase+unit, 0, 0); err == nil {
				_, _ = unix.SysvShmCtl(id, unix.IPC_RMID, nil) // a leftover harms nothing
			}
		}
		t.Cleanup(remove)
		return Refclock{fmt.Sprint("shm:", unit), fmt.Sprintf("refclock SHM %d refid WWV", unit), remove}
	}
	t.Skip("no System V shared memory is free")
	return Refclock{}
}
