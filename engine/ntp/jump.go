package ntp

import "math"

// One wild reply is the server's fault or the network's. When most peers keep
// missing by the same amount, it is the host clock that has jumped. That is the
// only sign of a step in a log, and of a sudden change of rate anywhere.
const (
	jumpStrikes   = 3
	unseatStrikes = 6 // a peer that jumped alone starts afresh, if it still survives
	alikeRatio    = 3
)

// strikes is a peer's run of wild replies that miss alike.
type strikes struct {
	count         int
	first, latest measurement // of the misses
	sigmaS        float64     // of the latest
}

func (s *strikes) add(o observation) {
	miss := measurement{o.atS, o.errorS}
	switch {
	case s.count > 0 && alike(s.latest.offsetS, o.errorS) && !o.wild:
		// A long delay excuses the miss, but is no evidence against a jump.
	case !o.wild:
		*s = strikes{}
	case s.count > 0 && alike(s.latest.offsetS, o.errorS):
		s.count, s.latest, s.sigmaS = s.count+1, miss, math.Sqrt(o.totalVar)
	default:
		*s = strikes{count: 1, first: miss, latest: miss, sigmaS: math.Sqrt(o.totalVar)}
	}
}

func alike(a, b float64) bool { return a/b > 1.0/alikeRatio && a/b < alikeRatio }

// slope returns the change of rate that the misses suggest, in s/s.
func (s *strikes) slope() float64 {
	return (s.latest.offsetS - s.first.offsetS) / max(s.latest.atS-s.first.atS, burstGapS)
}

// jumped reports whether most seated peers confirm p's run of misses, and when the first of them missed.
func (e *estimator) jumped(p *peer) (sinceS float64, confirmed bool) {
	if p.strikes.count < jumpStrikes {
		return 0, false
	}
	sinceS, lead := p.strikes.first.atS, 0
	for _, other := range e.seated {
		switch {
		case other == nil:
		case other.strikes.count > 0 && alike(other.strikes.latest.offsetS, p.strikes.latest.offsetS):
			sinceS = min(sinceS, other.strikes.first.atS)
			lead++
		default:
			lead--
		}
	}
	return sinceS, lead > 0
}

// suspectedJumpS is how far off the estimate is if the latest replies were
// right, where most of those peers that have answered since agree on that.
func (e *estimator) suspectedJumpS() (sizeS float64) {
	sinceS, lead := math.Inf(1), 0
	for _, p := range e.seated {
		if p != nil && p.strikes.count > 0 {
			sinceS = min(sinceS, p.strikes.first.atS)
			sizeS = max(sizeS, math.Abs(p.strikes.latest.offsetS)+confidence99*p.strikes.sigmaS)
			lead++
		}
	}
	for _, p := range e.seated {
		if p != nil && p.strikes.count == 0 && p.repliedS > sinceS {
			lead--
		}
	}
	if lead <= 0 {
		return 0
	}
	return sizeS
}
