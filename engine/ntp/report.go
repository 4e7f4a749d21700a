package ntp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"tickscope/engine/measure"
)

// shownRateSigma keeps back a rate that is still little more than the first guess.
const shownRateSigma = firstRateSigma / 10

// Status returns the measurements for display.
func (c *Client) Status(now measure.HostTime) Status {
	nowS := c.host.seconds(now)
	s := Status{Leap: c.leap.kind, Steps: c.steps, Discipline: c.discipline.status(nowS), Stability: c.monitor.Status()}
	s.Estimate, s.Reason = c.estimate(now)
	s.Known = s.Reason == ""
	s.Settled = c.settled(s.Known)
	for _, p := range c.peers {
		row := c.peerStatus(p, nowS)
		s.Peers = append(s.Peers, row)
		if row.State == System || row.State == Survivor {
			s.Survivors++
		}
	}
	if s.Survivors > 0 {
		s.LowS, s.HighS = measure.Of(c.shared.lowS), measure.Of(c.shared.highS)
	}
	if rate := c.estimator.bank.rate(); s.Known && rate.sigma() < shownRateSigma {
		s.HostPPM, s.HostErrorPPM = measure.Of(-rate.mean*1e6), measure.Of(confidence99*rate.sigma()*1e6)
	}
	return s
}

// settled reports whether every peer has had its burst. Beside an estimate, one
// poll is enough for a peer that gives no time.
func (c *Client) settled(known bool) bool {
	return !slices.ContainsFunc(c.peers, func(p *peer) bool {
		return p.outcome == unpolled || !known && p.outcome != denied && p.pace.bursting()
	})
}

func (d *discipline) status(nowS float64) DisciplineStatus {
	s := DisciplineStatus{State: d.state.String(), PollS: d.poll.intervalS}
	if d.state != nset && d.state != fset {
		// What is still to be slewed has been measured too.
		clock := d.clock.at(nowS, d.poll.intervalS)
		s.OffsetS, s.SlewS = measure.Of(clock.offsetS+clock.slewS), measure.Of(clock.slewS)
	}
	if d.state != nset && d.state != freq {
		s.FreqPPM = measure.Of(-d.clock.rate * 1e6)
	}
	if d.jitterS != 0 {
		s.JitterS = measure.Of(d.jitterS)
	}
	return s
}

func (c *Client) peerStatus(p *peer, nowS float64) PeerStatus {
	row := PeerStatus{
		Name: p.name, State: p.state, Reason: c.reason(p, nowS), RefID: p.header.refID, Stratum: p.header.stratum,
		Reach: p.reach, PollS: cmp.Or(p.pace.expectedS, c.discipline.poll.intervalS), Samples: p.samples.Copy(),
	}
	if c.silent(p, nowS) {
		row.State, row.Reach, row.Reason = Unreachable, 0, "nothing heard for eight polls"
	}
	if p.replies > 0 {
		row.AgeS = measure.Of(max(nowS-p.repliedS, 0))
		row.FilterGainDB = measure.Of(20 * math.Log10(p.rawSumS/p.filteredS))
	}
	if p.output.count == 0 || row.State == Unreachable || row.State == Unsynchronized || row.State == Denied {
		return row
	}
	entry := p.candidate(c.nowS(), c.estimator.bank.rate().mean) // as the latest selection saw it
	row.OffsetS, row.RootDistanceS = measure.Of(entry.offsetS), measure.Of(entry.distanceS)
	row.DelayS, row.DispersionS = measure.Of(p.output.best().delayS), measure.Of(p.dispersionS(nowS))
	if p.output.count > 1 {
		row.JitterS = measure.Of(p.output.jitterS)
	}
	return row
}

// reason puts a peer's state into words.
func (c *Client) reason(p *peer, nowS float64) string {
	switch p.state {
	case System:
		if len(c.candidates) == 1 {
			return "the only usable server, so unchecked"
		}
		return "agrees with the majority, and has the least root distance"
	case Survivor:
		return "agrees with the majority"
	case Outlier:
		return "agrees with the majority, but lies far from the rest"
	case Falseticker:
		if c.split {
			return "no majority agrees with it"
		}
		if len(c.survivors) == 0 {
			return "a majority outvoted it, and no other server vouches for it now"
		}
		return "its interval misses the majority's"
	case Unreachable:
		return cmp.Or(p.failure, "no reply")
	case Unsynchronized:
		return "it says that its own clock is not synchronized"
	case Denied:
		return "it sent the " + p.failure + " kiss, so polling has ended"
	default:
		return p.pendingReason(nowS)
	}
}

func (p *peer) pendingReason(nowS float64) string {
	switch {
	case p.outcome == unpolled:
		return "no reply yet"
	case p.outcome == slowed:
		return "it sent the RATE kiss, so polling has slowed"
	case p.output.emptyS >= maxDistanceS:
		return fmt.Sprintf("too few replies: %d of the last %d polls", p.output.count, stages)
	case p.rootDistanceS(nowS) >= maxDistanceS:
		return fmt.Sprintf("its root distance, %.1f s, is over the limit of %.1f s", p.rootDistanceS(nowS), maxDistanceS)
	}
	return fmt.Sprintf("waiting until each server has had %d polls", burstPolls)
}
