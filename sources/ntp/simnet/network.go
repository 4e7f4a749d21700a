// Package simnet simulates NTP servers and the paths to them, with no network.
// It makes the same exchanges as the real poller, and keeps the truth to itself.
package simnet

import (
	"math"
	"math/rand/v2"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

// Clock says what the clocks read at each true second since the start.
type Clock interface {
	Host(trueS float64) measure.HostTime
	// UTC gives the time as a server sends it, repeating a second at a leap,
	// and the leap indicator: 1 before an insertion, 2 before a deletion.
	UTC(trueS float64) (unixNs int64, leap uint8)
}

const (
	burstPolls = 8
	burstGapS  = 2
	staggerS   = 0.01 // between the servers' first polls
	slowestS   = 1024 // the interval that RATE kisses lead to
)

// Network polls simulated servers, one exchange after another.
type Network struct {
	clock Clock
	pollS float64
	links []link
	last  *link // of the latest exchange
}

// link is one server and its poller. Its next exchange is made when first needed.
type link struct {
	server Server
	random *rand.Rand
	polls  int
	sentS  float64 // of the latest exchange returned
	dueS   float64 // of the next request; infinite once polling has ended
	made   bool
	next   ntp.Exchange
	endS   float64
}

// New returns a Network that polls each server every pollS seconds, after the
// first burst, and obeys kisses. The same seed gives the same exchanges.
func New(clock Clock, pollS float64, seed uint64, servers ...Server) *Network {
	n := &Network{clock: clock, pollS: pollS}
	for i, s := range servers {
		random := rand.New(rand.NewPCG(seed, uint64(i)))
		n.links = append(n.links, link{server: s, random: random, dueS: staggerS * float64(i+1)})
	}
	return n
}

// Names returns the servers' names.
func (n *Network) Names() []string {
	names := make([]string, len(n.links))
	for i := range n.links {
		names[i] = n.links[i].server.Name
	}
	return names
}

// Append adds to dst the exchanges that end by untilS, in order.
func (n *Network) Append(dst []ntp.Exchange, untilS float64) []ntp.Exchange {
	for {
		x, _, ok := n.Next(untilS)
		if !ok {
			return dst
		}
		dst = append(dst, x)
	}
}

// Next returns the next exchange and the true time of its end, if that is by untilS.
func (n *Network) Next(untilS float64) (x ntp.Exchange, endS float64, ok bool) {
	var first *link
	for i := range n.links {
		l := &n.links[i]
		if !l.made && l.dueS <= untilS && !math.IsInf(l.dueS, 1) {
			l.next, l.endS = l.server.exchange(n.clock, l.dueS, l.random)
			l.made = true
		}
		if l.made && l.endS <= untilS && (first == nil || l.endS < first.endS) {
			first = l
		}
	}
	if first == nil {
		return ntp.Exchange{}, 0, false
	}
	n.last = first
	first.advance(n.pollS)
	return first.next, first.endS, true
}

// Advise replaces the schedule for the server of the latest exchange, so that a
// client can set the pace as it does with a real poller.
func (n *Network) Advise(poll ntp.Poll) {
	if poll.Stop {
		n.last.schedule(math.Inf(1))
	} else {
		n.last.schedule(poll.After.Seconds())
	}
}

func (l *link) advance(pollS float64) {
	gapS := l.dueS - l.sentS
	l.made, l.sentS = false, l.dueS
	l.polls++
	switch {
	case l.next.Kiss == "DENY":
		pollS = math.Inf(1)
	case l.next.Kiss == "RATE":
		pollS = min(2*max(gapS, pollS), slowestS)
	case l.polls < burstPolls:
		pollS = min(pollS, burstGapS)
	}
	l.schedule(pollS)
}

func (l *link) schedule(afterS float64) { l.dueS = max(l.sentS+afterS, l.endS) }
