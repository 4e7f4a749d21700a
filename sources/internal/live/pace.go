package live

import (
	"time"

	"tickscope/engine/measure"
)

const (
	// unsureS is the start of a connection. A server may fill it with samples
	// taken at its last client's rate, so their arrival says nothing of the time.
	unsureS = 1.0

	// The pace is judged over spanS of signal or of the clock. That is long against
	// the half second that rtl_tcp sends at once.
	spanS                  = 5.0
	slowestPace, fastPace  = 0.7, 1.4
	spansUntilPaceIsWarned = 2 // one slow span and one fast are a hiccup of the network

	// clockSlack keeps a fast crystal from building up a lead over the days.
	clockSlack = 1.001
)

// pace compares a connection's samples with the clock.
type pace struct {
	first     measure.HostTime
	signalS   float64
	spanStart measure.HostTime
	spanS     float64 // of signal
	fast      int     // spans in a row
	slow      int
}

func (p *pace) add(signalS float64, now measure.HostTime) {
	p.signalS += signalS
	if !p.first.Known() {
		p.first, p.spanStart = now, now
		return
	}
	p.spanS += signalS
	clockS := now.SecondsSince(p.spanStart)
	if max(p.spanS, clockS) < spanS {
		return
	}
	p.fast, p.slow = streak(p.fast, p.spanS > fastPace*clockS), streak(p.slow, p.spanS < slowestPace*clockS)
	p.spanStart, p.spanS = now, 0
}

func streak(count int, goesOn bool) int {
	if goesOn {
		return count + 1
	}
	return 0
}

// isRealTime reports whether an arrival now says when its samples were taken.
func (p *pace) isRealTime() bool { return p.signalS > unsureS && p.fast == 0 }

// lead returns how far the samples are ahead of the clock.
func (p *pace) lead(now measure.HostTime) time.Duration {
	return time.Duration((p.signalS - clockSlack*now.SecondsSince(p.first)) * float64(time.Second))
}

func (p *pace) warning() string {
	switch {
	case p.fast >= spansUntilPaceIsWarned:
		return "samples come faster than real time, so they say nothing of this host's clock; if the server keeps a rate of its own, give it with --rate"
	case p.slow >= spansUntilPaceIsWarned:
		return "samples come slower than real time; lower --rate if the network cannot carry them, or give the server's own rate if it keeps one"
	}
	return ""
}
