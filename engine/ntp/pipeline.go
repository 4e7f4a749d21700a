package ntp

import "math"

// take runs an exchange through the pipeline.
func (c *Client) take(p *peer, x *Exchange) (updated bool) {
	p.hear(x)
	if p.outcome == slowed {
		p.pace.slowDown(c.discipline.poll.intervalS)
	}
	var r reading
	if p.outcome == answered {
		r = c.read(p, x)
	}
	p.filter.add(r)
	p.output = p.filter.choose(c.nowS(), c.estimator.bank.rate().mean)
	var o observation
	if r.valid {
		p.record(r)
		o = c.check(p, r)
	}
	c.reselect()
	used := r.valid && c.use(p, r, o)
	// The poll that ends the wait for a first estimate may be a liar's, or a miss.
	if used || !c.known && len(c.survivors) > 0 {
		return c.conclude(p)
	}
	return false
}

// read turns a valid reply into a reading.
func (c *Client) read(p *peer, x *Exchange) reading {
	r := reading{
		atS:     (c.host.seconds(x.Sent) + c.host.seconds(x.Received)) / 2,
		offsetS: x.offsetS(), delayS: x.delayS(),
		dispersionS: math.Abs(x.PrecisionS) + hostPrecisionS, valid: true,
	}
	if p.output.count == 0 && !p.pace.bursting() {
		p.pace.polls = 1 // it is back, and gets a new burst
	}
	leastS := math.Inf(1)
	if p.huffPuff.on() {
		leastS = p.huffPuff.add(r.atS, r.delayS)
		if p.seat != 0 {
			r.correctionS = towardZero(r.offsetS-c.estimator.bank.offset(p.seat, r.atS).mean, r.delayS-leastS)
		}
	}
	p.route.add(r.delayS, leastS)
	return r
}

// check compares a reading with the estimate, whatever the peer's standing, and
// acts on a new route, a leap second that the host let pass, or a jump.
func (c *Client) check(p *peer, r reading) (o observation) {
	detour := !p.huffPuff.on() && p.route.takeDetour()
	if p.seat == 0 {
		return o
	}
	if detour {
		c.estimator.followDetour(p)
	}
	c.estimator.bank.loosen(p.seat, biasDrift*p.noise.variance)
	o = c.estimator.observe(p, r)
	p.strikes.add(o)

	now := c.host.latest
	sinceS, jumped := c.estimator.jumped(p)
	switch {
	case c.leap.explains(now, o.errorS):
		c.startOver(r.atS)
		c.discipline.restart()
	case c.leap.due(now):
		c.forgetLeap()
	case jumped:
		c.followJump(p.strikes, sinceS)
	case p.strikes.count >= unseatStrikes:
		c.estimator.unseat(p)
	}
	return o
}

// followJump restarts the estimator. The discipline has its own rule for a jump.
func (c *Client) followJump(s strikes, sinceS float64) {
	c.estimator.bank.loosen(rateIndex, square(s.slope()))
	if math.Abs(s.first.offsetS) < minDelayS { // too small to trouble the selection
		c.estimator.restart(sinceS)
		return
	}
	c.startOver(sinceS)
	c.discipline.poll.reset()
	if c.discipline.state == freq {
		c.discipline.restart()
	}
}

// use gives a reading to the estimator, if its peer survives.
func (c *Client) use(p *peer, r reading, o observation) (used bool) {
	if !p.survives() {
		if len(c.survivors) > 0 { // with no majority, nothing is known against it
			p.share -= p.share / shareMemory
		}
		return false
	}
	p.share += (1 - p.share) / shareMemory
	if p.seat != 0 {
		c.estimator.add(p, r, o)
	}
	return true
}

// conclude brings the estimate up to date after a poll of p, and reports whether there is one.
func (c *Client) conclude(p *peer) bool {
	for _, s := range c.survivors[:min(len(c.survivors), seats)] {
		if s.peer.seat == 0 {
			c.estimator.admit(s.peer)
		}
	}
	c.known, c.measuredS = c.estimator.reweigh(), c.nowS()
	if c.known && p.state == System {
		offset := c.estimator.bank.blend(&c.estimator.weights, c.nowS())
		c.monitor.Add(c.nowS(), offset.mean, offset.sigma())
	}
	return c.known
}
