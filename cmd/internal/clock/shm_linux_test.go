package clock

import (
	"testing"

	"golang.org/x/sys/unix"

	"tickscope/cmd/internal/testkit"
)

func TestASegmentMadeHereIsPrivate(t *testing.T) {
	if !is64Bit {
		t.Skip("a 32-bit host leaves making the segment to the daemon")
	}
	refclock := testkit.NewRefclock(t, "SHM")
	refclock.Remove()
	outputs, _ := feeding(t, refclock.Spec)
	var segment unix.SysvShmDesc
	if _, err := unix.SysvShmCtl(outputs.refclocks[0].sink.(*shm).id, unix.IPC_STAT, &segment); err != nil {
		t.Fatal(err)
	}
	if segment.Perm.Mode&0o777 != 0o600 || segment.Segsz != 96 {
		t.Errorf("mode %o and %d bytes, want 600 and 96", segment.Perm.Mode, segment.Segsz)
	}
}
