package ntp

import "slices"

// selection is the outcome of select, cluster and combine.
type selection struct {
	waiting    bool // for the first replies
	split      bool // the candidates have no majority
	candidates []candidate
	survivors  []candidate // the front of candidates
	shared     interval
	systemName string
	probationS float64 // until when a majority of former falsetickers is doubted; 0 if there is none

	selector     selector
	jointEntries []candidate
}

// reselect gives every peer its state, and steers the software clock.
func (c *Client) reselect() {
	nowS := c.nowS()
	c.sortOut(nowS)
	c.survivors, c.split = nil, false
	c.candidates = c.gather(c.candidates[:0], nowS)
	if c.waiting = c.waiting && !c.ready(nowS); c.waiting || len(c.candidates) == 0 {
		c.probationS = 0
		return
	}
	mark(c.candidates, Falseticker)
	shared, majority := c.selector.intersect(c.candidates)
	if !majority {
		c.split, c.known = true, false
		return
	}
	agreeing := truechimers(c.candidates, shared)
	if c.onProbation(agreeing, nowS) {
		return
	}
	for i, entry := range c.candidates {
		entry.peer.outvoted = i >= len(agreeing)
	}
	mark(agreeing, Outlier)
	c.shared, c.survivors = shared, cluster(agreeing)
	mark(c.survivors, Survivor)

	sum := combine(c.survivors)
	sum.system.peer.state, c.systemName = System, sum.system.peer.name
	c.leap.vote(c.survivors, c.host.latest, sum.offsetS)
	c.steer(nowS, sum)
}

// onProbation reports whether a majority is only of peers that an earlier one
// outvoted, and is too young to believe. In an outage a liar may be the last to
// go or the first to return.
func (c *Client) onProbation(agreeing []candidate, nowS float64) bool {
	if slices.ContainsFunc(agreeing, func(entry candidate) bool { return !entry.peer.outvoted }) {
		c.probationS = 0
		return false
	}
	if c.probationS == 0 {
		c.probationS = nowS + max(stepoutS, 2*c.discipline.poll.intervalS)
	}
	return nowS < c.probationS
}

// sortOut gives each peer the state that it has outside the selection, and
// takes the seat of one that is gone.
func (c *Client) sortOut(nowS float64) {
	for _, p := range c.peers {
		p.state, _ = c.unfit(p, nowS)
		if p.state != Pending {
			c.estimator.unseat(p)
		}
	}
}

func (c *Client) unfit(p *peer, nowS float64) (state PeerState, unfit bool) {
	if c.silent(p, nowS) {
		return Unreachable, true
	}
	return p.unfit(nowS)
}

// gather appends the peers that are fit for a selection.
func (c *Client) gather(entries []candidate, nowS float64) []candidate {
	rate := c.estimator.bank.rate().mean
	for _, p := range c.peers {
		if _, unfit := c.unfit(p, nowS); !unfit {
			entries = append(entries, p.candidate(nowS, rate))
		}
	}
	return entries
}

// ready reports whether every peer that answers has finished its burst, so that
// a liar cannot win by being first. After a step it is enough that each is fit.
func (c *Client) ready(nowS float64) bool {
	for _, p := range c.peers {
		if p.state != Pending || p.outcome == unpolled {
			continue
		}
		if _, unfit := p.unfit(nowS); p.pace.bursting() && (unfit || c.steps == 0) {
			return false
		}
	}
	return len(c.candidates) > 0
}

func mark(candidates []candidate, state PeerState) {
	for _, c := range candidates {
		c.peer.state = state
	}
}

// steer updates the discipline, but never twice from one reading or from an older one.
func (c *Client) steer(nowS float64, sum combined) {
	if atS := sum.system.peer.output.best().atS; atS > c.steeredS {
		c.steeredS = atS
		// The loop gets the offset as it was measured, not as the estimator carried it.
		c.discipline.update(nowS, measurement{nowS - sum.ageS, sum.offsetS - c.estimator.bank.rate().mean*sum.ageS})
	}
}
