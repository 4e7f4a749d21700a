package ntp_test

import (
	"math"
	"testing"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/sources/ntp/simnet"
)

const (
	pollS = 64
	hourS = 3600
)

var (
	someday   = time.Date(2025, 3, 9, 12, 0, 0, 0, time.UTC)
	fixedPoll = ntp.Config{MinPoll: pollS * time.Second, MaxPoll: pollS * time.Second}
)

// rig is a Client that polls simulated servers at its own pace.
type rig struct {
	*ntp.Client
	t         testing.TB
	host      *simnet.Host
	network   *simnet.Network
	fromLog   bool // the Client gets no monotonic clock, and does not set the pace
	nowS      float64
	estimates []scored
	sentS     map[string][]float64 // by the host's monotonic clock
}

// scored is an estimate beside the truth.
type scored struct {
	ntp.Estimate
	atS, missS float64
}

func newRig(t testing.TB, config ntp.Config, host simnet.Host, servers ...simnet.Server) *rig {
	t.Helper()
	if host.Start.IsZero() {
		host.Start = someday
	}
	r := &rig{t: t, host: &host, sentS: map[string][]float64{}}
	r.network = simnet.New(r.host, pollS, host.Seed, servers...)
	config.Peers = r.network.Names()
	var err error
	if r.Client, err = ntp.New(config); err != nil {
		t.Fatal(err)
	}
	return r
}

func three() []simnet.Server {
	return []simnet.Server{simnet.Right("a"), simnet.Right("b"), simnet.Right("c")}
}

func allWith(fault simnet.Fault) []simnet.Server {
	servers := three()
	for i, s := range servers {
		servers[i] = s.With(fault)
	}
	return servers
}

func (r *rig) runTo(untilS float64) *rig {
	for {
		x, endS, ok := r.network.Next(untilS)
		if !ok {
			r.nowS = untilS
			return r
		}
		r.sentS[x.Peer] = append(r.sentS[x.Peer], float64(x.Sent.MonoNs)/1e9)
		x.Sent, x.Received = r.asSeen(x.Sent), r.asSeen(x.Received)
		next, updated := r.Add(x)
		if !r.fromLog {
			r.network.Advise(next)
		}
		if e, known := r.Estimate(x.Received); known && updated {
			r.estimates = append(r.estimates, scored{e, endS, e.OffsetS - r.host.TrueOffsetS(endS)})
		}
	}
}

func (r *rig) asSeen(t measure.HostTime) measure.HostTime {
	if r.fromLog {
		t.MonoNs = t.WallNs - r.host.Start.UnixNano()
	}
	return t
}

func (r *rig) status() ntp.Status { return r.Status(r.asSeen(r.host.Host(r.nowS))) }

func (r *rig) peer(name string) ntp.PeerStatus {
	for _, p := range r.status().Peers {
		if p.Name == name {
			return p
		}
	}
	r.t.Fatalf("no peer %q", name)
	return ntp.PeerStatus{}
}

func (r *rig) wantState(name string, want ntp.PeerState) ntp.PeerStatus {
	r.t.Helper()
	p := r.peer(name)
	if p.State != want || p.Reason == "" {
		r.t.Errorf("at %.0f s %s is %s (%s), want %s", r.nowS, name, p.State, p.Reason, want)
	}
	return p
}

// wantRight requires an offset now, and that none from fromS on missed by more than limitS.
func (r *rig) wantRight(fromS, limitS float64) {
	r.t.Helper()
	s := r.status()
	if missS := s.Estimate.OffsetS - r.host.TrueOffsetS(r.nowS); !s.Known || !(math.Abs(missS) <= limitS) {
		r.t.Errorf("at %.0f s the offset misses by %g s, want %g at most; %s", r.nowS, missS, limitS, s.Reason)
	}
	for _, e := range r.estimates {
		if e.atS >= fromS && !(math.Abs(e.missS) <= limitS) {
			r.t.Errorf("the estimate at %.0f s misses by %g s, want %g at most", e.atS, e.missS, limitS)
			return
		}
	}
}

func (r *rig) wantNoOffset() {
	r.t.Helper()
	if s := r.status(); s.Known || s.Reason == "" {
		r.t.Errorf("at %.0f s there is an offset, %+v, or no reason", r.nowS, s.Estimate)
	}
}

// accuracy sums up some estimates.
type accuracy struct{ rmsS, boundS, held float64 }

func (r *rig) accuracy(fromS float64) (a accuracy) {
	var n float64
	for _, e := range r.estimates {
		if e.atS >= fromS {
			n, a.rmsS, a.boundS = n+1, a.rmsS+e.missS*e.missS, a.boundS+e.ErrorS
			if math.Abs(e.missS) <= e.ErrorS {
				a.held++
			}
		}
	}
	return accuracy{math.Sqrt(a.rmsS / n), a.boundS / n, a.held / n}
}
