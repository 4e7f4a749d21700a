package clock

import (
	"math"
	"testing"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/sources/ntp/simnet"
)

func TestTheEngineSeesTheBareCrystalAndTheUserTheRealClock(t *testing.T) {
	l := newLoop(t, &simKernel{crystalPPM: 50, steppedS: -0.1}, simnet.Right("a"))
	l.onAir = true
	for l.trueS < 600 { // through the fastest slews
		l.run(1)
		now := l.outputs.Unsteered(l.Host(l.trueS))
		// The ledger leaves out the product of the slew and the change of frequency, and the crystal wanders.
		if missS := float64(now.MonoNs)/1e9 - l.trueS*(1+50e-6); math.Abs(missS) > 50e-6 {
			t.Fatalf("at %v s the unsteered clock is %.0f µs from the crystal's", l.trueS, missS*1e6)
		}
		if l.trueS < 60 {
			continue
		}
		s := l.outputs.RestateSnapshot(&engine.Snapshot{Now: now, NTP: l.client.Status(now), Host: l.radio.Status(now)})
		estimate, _ := l.client.Estimate(now)
		for name, offsetS := range map[string]measure.Value{
			"radio": s.Host.OffsetS, "joint": s.Host.JointOffsetS, "NTP": measure.Of(s.NTP.Estimate.OffsetS),
			"event": measure.Of(l.outputs.RestateEvent(engine.Event{NTP: estimate}).NTP.OffsetS),
		} {
			if !offsetS.OK || math.Abs(offsetS.V-l.offsetS()) > 3e-3 {
				t.Fatalf("at %v s the %s offset is %v, and the clock's %v", l.trueS, name, offsetS, l.offsetS())
			}
		}
		if missNs := s.Now.WallNs - l.Host(l.trueS).WallNs; max(missNs, -missNs) > 1000 {
			t.Fatalf("at %v s the snapshot's time is off by %d ns", l.trueS, missNs)
		}
	}
}

func TestTimesPassUnchangedWithoutSteering(t *testing.T) {
	at := measure.HostTime{WallNs: 5, MonoNs: 7}
	for _, outputs := range []*Outputs{nil, {}} {
		if outputs.Unsteered(at) != at || outputs.RestateSnapshot(&engine.Snapshot{Now: at}).Now != at {
			t.Errorf("outputs %v moved a time", outputs)
		}
	}
}
