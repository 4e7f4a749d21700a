package ntp_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/sources/ntp/simnet"
)

func liar(name string) simnet.Server {
	s := simnet.Right(name)
	s.ErrorS = 0.050
	return s
}

func gaps(times []float64) (gapsS []float64) {
	for i := 1; i < len(times); i++ {
		gapsS = append(gapsS, math.Round(100*(times[i]-times[i-1]))/100)
	}
	return gapsS
}

func TestLiarIsNeverBelievedWhereverItStands(t *testing.T) {
	for place := range 4 {
		r := newRig(t, ntp.Config{}, simnet.Host{OffsetS: 0.2, PPM: 30}, slices.Insert(three(), place, liar("liar"))...)
		if r.runTo(13.9).wantNoOffset(); r.status().Settled {
			t.Error("settled before the burst's last poll")
		}
		if r.runTo(15).wantRight(0, 500e-6); !r.status().Settled || len(r.estimates) != 1 {
			t.Errorf("the burst gave %d estimates, or did not settle", len(r.estimates))
		}
		r.runTo(2*hourS).wantRight(0, 1e-3)
		r.wantState("liar", ntp.Falseticker)
	}
}

func TestLiarCannotWinByComingBackFirst(t *testing.T) {
	outage := simnet.Fault{Kind: simnet.Dead, FromS: hourS, UntilS: 2*hourS + 40}
	early := outage
	early.UntilS -= pollS
	r := newRig(t, fixedPoll, simnet.Host{}, append(allWith(outage), liar("liar").With(early))...)
	r.runTo(3*hourS).wantRight(0, 1e-3)
}

func TestNoMajorityNoTime(t *testing.T) {
	r := newRig(t, fixedPoll, simnet.Host{}, simnet.Right("a"), liar("b")).runTo(hourS)
	if r.wantNoOffset(); len(r.estimates) > 0 {
		t.Errorf("two servers at odds gave %+v", r.estimates[0])
	}

	r = newRig(t, fixedPoll, simnet.Host{}, simnet.Right("a"),
		simnet.Right("b").With(simnet.Fault{Kind: simnet.Wrong, FromS: 2 * hourS, UntilS: 3 * hourS, SizeS: 0.2}))
	r.runTo(2*hourS + 9*pollS).wantNoOffset() // and no holdover
	r.runTo(4*hourS).wantRight(0, 1e-3)
}

func TestPollingBeginsWithABurstAndAdapts(t *testing.T) {
	r := newRig(t, ntp.Config{}, simnet.Host{}, simnet.Right("a")).runTo(24 * hourS)
	got := gaps(r.sentS["a"])
	if want := []float64{2, 2, 2, 2, 2, 2, 2, 64}; !slices.Equal(got[:8], want) {
		t.Errorf("the first intervals are %v, want %v", got[:8], want)
	}
	if least, most := slices.Min(got[7:]), slices.Max(got); least != 64 || most != 1024 {
		t.Errorf("it polls every %g to %g s, want 64 to 1024", least, most)
	}

	quick := ntp.Config{MinPoll: time.Second / 4, MaxPoll: time.Second / 4}
	if got := gaps(newRig(t, quick, simnet.Host{}, simnet.Right("a")).runTo(9).sentS["a"]); slices.Max(got) != 0.25 {
		t.Errorf("a poll of 0.25 s gave intervals of %v", got)
	}
}

func TestKisses(t *testing.T) {
	r := newRig(t, fixedPoll, simnet.Host{}, simnet.Right("a"),
		simnet.Right("deny").With(simnet.Fault{Kind: simnet.Deny}), simnet.Right("rate").With(simnet.Fault{Kind: simnet.Rate}))
	r.runTo(20).wantRight(0, 1e-3)
	r.runTo(2*hourS).wantState("deny", ntp.Denied)
	if n := len(r.sentS["deny"]); n != 1 {
		t.Errorf("%d requests went to a server that denies us", n)
	}
	if got, want := gaps(r.sentS["rate"])[:6], []float64{128, 256, 512, 1024, 1024, 1024}; !slices.Equal(got, want) {
		t.Errorf("RATE kisses gave intervals of %v, want %v", got, want)
	}
	if p := r.wantState("rate", ntp.Pending); p.OffsetS.OK || !strings.Contains(p.Reason, "RATE") {
		t.Errorf("a server that only kisses shows %+v", p)
	}
}

func TestRepliesThatGiveNoTime(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*ntp.Exchange)
		want  ntp.PeerState
	}{
		"RSTR":                {func(x *ntp.Exchange) { x.Kiss = "RSTR" }, ntp.Denied},
		"another kiss":        {func(x *ntp.Exchange) { x.Kiss = "INIT" }, ntp.Unsynchronized},
		"leap 3":              {func(x *ntp.Exchange) { x.Leap = 3 }, ntp.Unsynchronized},
		"stratum 0":           {func(x *ntp.Exchange) { x.Stratum = 0 }, ntp.Unsynchronized},
		"stratum 16":          {func(x *ntp.Exchange) { x.Stratum = 16 }, ntp.Unsynchronized},
		"a negative delay":    {func(x *ntp.Exchange) { x.ServerSentNs += 1e9 }, ntp.Unreachable},
		"sent before it came": {func(x *ntp.Exchange) { x.ServerSentNs -= 1e6 }, ntp.Unreachable},
		"a distant root":      {func(x *ntp.Exchange) { x.RootDispersionS = 2 }, ntp.Pending},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fixedPoll, simnet.Host{}, simnet.Right("a"))
			for _, x := range r.network.Append(nil, 200) {
				c.spoil(&x)
				r.Add(x)
			}
			r.nowS = 200
			r.wantState("a", c.want)
			r.wantNoOffset()
		})
	}
}

func TestDeadServerShowsNoCurrentValue(t *testing.T) {
	r := newRig(t, fixedPoll, simnet.Host{}, append(three(), simnet.Right("d").With(simnet.Fault{Kind: simnet.Dead, FromS: hourS, UntilS: 2 * hourS}))...)
	p := r.runTo(hourS+9*pollS).wantState("d", ntp.Unreachable)
	if p.OffsetS.OK || p.DelayS.OK || p.JitterS.OK || p.Reach != 0 || p.AgeS.V < 8*pollS {
		t.Errorf("a dead server shows %+v", p)
	}
	if p := r.runTo(2*hourS + 2*pollS).peer("d"); !p.OffsetS.OK || p.Reach != 0xff {
		t.Errorf("two polls after its return it is %s, with reach %o", p.State, p.Reach)
	}
	r.wantRight(0, 1e-3)
}

func TestHoldoverIsMarkedAndItsBoundGrows(t *testing.T) {
	r := newRig(t, fixedPoll, simnet.Host{PPM: 60, WanderPPB: 5}, allWith(simnet.Fault{Kind: simnet.Dead, FromS: 3 * hourS})...)
	var before ntp.Estimate
	for atS := 3.25 * hourS; atS < 8*hourS; atS += hourS {
		s := r.runTo(atS).status()
		e, missS := s.Estimate, math.Abs(s.Estimate.OffsetS-r.host.TrueOffsetS(atS))
		if !s.Known || !e.Holdover || e.ErrorS <= before.ErrorS || missS > e.ErrorS || s.Survivors != 0 {
			t.Fatalf("at %.0f s: %+v, which misses by %g s; %s", atS, e, missS, s.Reason)
		}
		before = e
	}
	r.runTo(48 * hourS).wantNoOffset()

	// A clock that has not yet proved steady does not coast.
	newRig(t, fixedPoll, simnet.Host{}, allWith(simnet.Fault{Kind: simnet.Dead, FromS: 20})...).runTo(10 * pollS).wantNoOffset()
}

func TestStepOfTheHostClockIsNoticedAtOnce(t *testing.T) {
	const atS = hourS + 30
	for _, sizeS := range []float64{0.05, -0.05, 2, -hourS, 55 * 365 * 24 * hourS} {
		t.Run(fmt.Sprint(sizeS), func(t *testing.T) {
			host := simnet.Host{PPM: 20, Steps: []simnet.Step{{AtS: atS, SizeS: sizeS}}}
			r := newRig(t, fixedPoll, host, append(three(), liar("liar"))...)
			r.runTo(atS + 0.1).wantNoOffset()
			r.runTo(atS+2*pollS).wantRight(0, 1e-3)
			if r.runTo(2*hourS).wantRight(0, 1e-3); r.status().Steps != 1 {
				t.Errorf("%d steps were counted", r.status().Steps)
			}
		})
	}
}

// A log has no monotonic clock, so only the replies show a step.
func TestStepSeenOnlyInTheRepliesIsFollowedWithinEightPolls(t *testing.T) {
	const atS = 2*hourS + 30
	for _, sizeS := range []float64{0.003, -0.05, 0.5, -30} {
		for _, count := range []int{1, 3} {
			t.Run(fmt.Sprintf("%g s, %d servers", sizeS, count), func(t *testing.T) {
				r := newRig(t, fixedPoll, simnet.Host{PPM: 20, Steps: []simnet.Step{{AtS: atS, SizeS: sizeS}}}, three()[:count]...)
				r.fromLog = true
				r.runTo(atS+8*pollS).wantRight(atS+8*pollS, 1e-3)
				r.runTo(4*hourS).wantRight(atS+8*pollS, 1e-3)
				for _, e := range r.estimates {
					if math.Abs(e.missS) > max(e.ErrorS, 1e-3) {
						t.Errorf("at %.0f s it misses by %g s, with a bound of %g s", e.atS, e.missS, e.ErrorS)
					}
				}
			})
		}
	}
}

func TestHostIn1970AndTheEraOf2036(t *testing.T) {
	newRig(t, fixedPoll, simnet.Host{OffsetS: float64(someday.Unix() - 20), PPM: 20}, three()...).runTo(2*hourS).wantRight(0, 1e-3)
	rollover := time.Date(2036, 2, 7, 6, 28, 16, 0, time.UTC)
	newRig(t, fixedPoll, simnet.Host{Start: rollover.Add(-time.Hour)}, three()...).runTo(2*hourS).wantRight(0, 1e-3)
}

func TestLeapSecondGivesNoFalseError(t *testing.T) {
	midnight := time.Date(2017, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, ignored := range []bool{false, true} {
		for _, fromLog := range []bool{false, true} {
			for leapS := 3596; leapS <= 3604; leapS++ { // a poll falls at 3598 s
				host := simnet.Host{Start: midnight.Add(-time.Duration(leapS) * time.Second), LeapS: float64(leapS), IgnoresLeap: ignored, PPM: 20}
				r := newRig(t, fixedPoll, host, three()...)
				r.fromLog = fromLog
				if leap := r.runTo(3000).status().Leap; leap != 1 {
					t.Fatalf("the announcement reads %d", leap)
				}
				if r.runTo(hourS+8*pollS).wantRight(0, 1e-3); t.Failed() || r.status().Leap != 0 {
					t.Fatalf("leap at %d s, ignored %t, from a log %t: announcement %d", leapS, ignored, fromLog, r.status().Leap)
				}
			}
		}
	}
}

func TestJointSelectionTakesTheRadioOnlyIfItAgrees(t *testing.T) {
	r := newRig(t, fixedPoll, simnet.Host{OffsetS: 0.1}, three()[:2]...).runTo(hourS)
	now, before := r.host.Host(hourS), r.status().Estimate
	radio := ntp.RefClock{Name: "WWV", OffsetS: 0.101, DistanceS: 0.002, JitterS: 20e-6}
	if j, ok := r.Joint(now, radio); !ok || j.SystemPeer != "WWV" || j.OffsetS < 0.1005 || j.OffsetS > 0.101 {
		t.Errorf("a radio 1 ms off gave %+v", j)
	}
	radio.OffsetS = 0.3
	if j, ok := r.Joint(now, radio); !ok || j.RefClockChosen || math.Abs(j.OffsetS-0.1) > 500e-6 {
		t.Errorf("a radio 200 ms off gave %+v", j)
	}
	if after := r.status().Estimate; after != before {
		t.Errorf("the radio moved NTP's own estimate from %+v to %+v", before, after)
	}
	alone := newRig(t, fixedPoll, simnet.Host{}, simnet.Right("a")).runTo(hourS)
	if j, ok := alone.Joint(alone.host.Host(hourS), radio); ok {
		t.Errorf("one server against the radio gave %+v", j)
	}
}

func TestSettingsAreChecked(t *testing.T) {
	for want, config := range map[string]ntp.Config{
		"--max-poll":    {MinPoll: time.Hour, MaxPoll: time.Minute},
		"must be from":  {MinPoll: time.Microsecond},
		"huff-n'-puff":  {HuffPuff: 1000 * time.Hour},
		"are too many;": {Peers: make([]string, ntp.MaxPeers+1)},
	} {
		if _, err := ntp.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAnyExchangesLeaveFiniteNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		client, _ := ntp.New(ntp.Config{HuffPuff: rapid.SampledFrom([]time.Duration{0, time.Hour}).Draw(t, "memory")})
		oddNs := rapid.SampledFrom([]int64{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -1e3, 1e6, -1e9, 1e9, 1e13, -1e16, 1e16})
		now, offsetNs := measure.HostTime{WallNs: someday.UnixNano(), MonoNs: 1}, int64(0)
		for range 200 {
			now = now.Add(rapid.Int64Range(0, 100e9).Draw(t, "gap") + max(oddNs.Draw(t, "pause"), 0))
			offsetNs += oddNs.Draw(t, "jump")
			delayNs := rapid.Int64Range(0, 1e8).Draw(t, "delay")
			x := ntp.Exchange{
				Peer: rapid.SampledFrom([]string{"a", "b"}).Draw(t, "peer"), Sent: now, Received: now.Add(delayNs), Stratum: 1,
				ServerReceivedNs: now.WallNs + offsetNs, ServerSentNs: now.WallNs + offsetNs, Leap: uint8(rapid.IntRange(0, 2).Draw(t, "leap")),
			}
			next, _ := client.Add(x)
			e, known := client.Estimate(x.Received)
			if next.After < 2*time.Second || known && !(measure.Of(e.OffsetS+e.MaxErrorS).OK && e.ErrorS > 0 && e.ErrorS <= e.MaxErrorS) {
				t.Fatalf("got %+v and %+v", next, e)
			}
		}
	})
}
