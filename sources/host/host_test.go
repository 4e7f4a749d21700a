package host

import (
	"testing"
	"time"
)

func TestReadingsShareOneOrigin(t *testing.T) {
	start := time.Now()
	first, second := At(start), At(start.Add(1500*time.Millisecond))
	if second != first.Add(1.5e9) || first.WallNs != start.UnixNano() {
		t.Errorf("1.5 s after %+v came %+v", first, second)
	}
	if now := Now(); now.MonoNs < first.MonoNs {
		t.Errorf("the monotonic reading fell from %d to %d", first.MonoNs, now.MonoNs)
	}
}
