package ntp

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"tickscope/engine/measure"
)

const benchPeers = 10

// stage is one step of the work for a reply, ready to be repeated.
type stage struct {
	name string
	run  func()
}

func benchStages() []stage {
	random := rand.New(rand.NewPCG(1, 2))
	var filter clockFilter
	for i := range stages {
		filter.add(sampleAt(float64(i), random.Float64()*ms, random.Float64()*ms))
	}
	var fixed, work [benchPeers]candidate
	for i := range fixed {
		fixed[i] = candidate{offsetS: random.NormFloat64() * ms, distanceS: (10 + random.Float64()) * ms, jitterS: 1e-6}
	}
	var (
		scratch  clockFilter
		selector selector
	)
	l, offset := newLoop(1024*time.Second), steady(ms)
	return []stage{
		{"add", func() { scratch.add(filter.stages[0]) }},
		{"choose", func() { sink = filter.choose(stages, 0).jitterS }},
		{"select", func() {
			work = fixed
			shared, _ := selector.intersect(work[:])
			sink = truechimers(work[:], shared)[0].offsetS
		}},
		{"cluster", func() { work = fixed; sink = cluster(work[:])[0].offsetS }},
		{"combine", func() { sink = combine(fixed[:]).offsetS }},
		{"discipline", func() { l.feed(1, offset) }},
		{"whole", wholeReply(random)},
	}
}

var sink float64

// wholeReply takes a reply from the next of ten servers through everything, to the estimate.
func wholeReply(random *rand.Rand) func() {
	config := Config{HuffPuff: 4 * time.Hour}
	for i := range benchPeers {
		config.Peers = append(config.Peers, fmt.Sprint(i))
	}
	client, _ := New(config)
	now, turn := measure.HostTime{WallNs: 1e18, MonoNs: 1}, 0
	reply := func() {
		now, turn = now.Add(64e9/benchPeers), (turn+1)%benchPeers
		outNs, backNs := int64(1e7+2e5*random.ExpFloat64()), int64(1e7+2e5*random.ExpFloat64())
		x := Exchange{
			Peer: config.Peers[turn], Sent: now, Received: now.Add(outNs + backNs), Stratum: 1,
			ServerReceivedNs: now.WallNs + outNs, ServerSentNs: now.WallNs + outNs,
		}
		client.Add(x)
		estimate, _ := client.Estimate(x.Received)
		sink = estimate.OffsetS
	}
	for range benchPeers * routeMemory {
		reply()
	}
	return reply
}

func BenchmarkStage(b *testing.B) {
	for _, s := range benchStages() {
		b.Run(s.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s.run()
			}
		})
	}
}

func TestNoStageAllocates(t *testing.T) {
	for _, s := range benchStages() {
		// One run of many calls, as the mean would round a rare allocation away.
		if n := testing.AllocsPerRun(1, func() {
			for range 500 {
				s.run()
			}
		}); n != 0 {
			t.Errorf("%s allocates %g times in 500 calls", s.name, n)
		}
	}
}
