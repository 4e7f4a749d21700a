package ntp

import (
	"math"

	"tickscope/engine/measure"
)

// Estimate returns the host clock's offset at the given time, if it is known.
func (c *Client) Estimate(now measure.HostTime) (Estimate, bool) {
	estimate, why := c.estimate(now)
	return estimate, why == ""
}

// estimate returns the offset, or else the reason that there is none.
func (c *Client) estimate(now measure.HostTime) (estimate Estimate, why string) {
	nowS := c.host.seconds(now)
	if why = c.obstacle(now); why != "" {
		return Estimate{}, why
	}
	offset := c.estimator.bank.blend(&c.estimator.weights, nowS)
	errorS := confidence99*math.Sqrt(offset.variance+c.estimator.apartVar) + c.estimator.suspectedJumpS()
	estimate = Estimate{
		At: now, OffsetS: offset.mean, ErrorS: errorS, SystemPeer: c.systemName,
		MaxErrorS: errorS + c.estimator.pathS + tolerance*max(nowS-c.measuredS, 0),
		Holdover:  !c.hasSurvivor(nowS),
	}
	if estimate.Holdover {
		if _, steady := c.monitor.Suggestions(); !steady || estimate.MaxErrorS > maxDistanceS {
			return Estimate{}, "no server gives the time any more"
		}
	}
	return estimate, ""
}

// obstacle says why there can be no estimate now, if there cannot.
func (c *Client) obstacle(now measure.HostTime) string {
	jumpS := c.host.jumpS(now)
	switch {
	case len(c.peers) == 0:
		return "no NTP server was named"
	case c.split:
		return "the servers disagree, and no majority shares an offset"
	case !c.known && c.waiting && c.steps > 0:
		return "the host clock was stepped or slept; measuring again"
	case !c.known && c.waiting:
		return "waiting for the first replies"
	case !c.known:
		return "no server gives the time"
	case c.leap.due(now) && !c.leap.applied && !c.leap.explains(now, jumpS):
		return "a leap second has passed; waiting for the next reply"
	case jumpS != 0 && !c.leap.explains(now, jumpS):
		return "the host clock was stepped or slept; waiting for the next reply"
	}
	return ""
}

func (c *Client) hasSurvivor(nowS float64) bool {
	for _, s := range c.survivors {
		if !c.silent(s.peer, nowS) {
			return true
		}
	}
	return false
}

// reweigh shares the estimate among the seated truechimers, by how little each
// can be wrong. It reports whether there are any.
func (e *estimator) reweigh() bool {
	var weights [dimensions]float64
	var total float64
	for seat, p := range e.seated {
		if p != nil && p.truechimer() {
			scatter := e.bank.offset(seat, e.bank.atS).variance + p.noise.variance
			weights[seat] = p.share / (square(p.pathErrorS()) + square(confidence99)*scatter)
			total += weights[seat]
		}
	}
	if total == 0 {
		return false
	}
	for seat, weight := range weights {
		e.weights[seat] = weight / total
	}
	e.bound()
	return true
}

// bound works out the errors that the Kalman filter cannot see.
func (e *estimator) bound() {
	meanS := e.bank.blend(&e.weights, e.bank.atS).mean
	var scatter, concentration float64
	e.pathS, e.apartVar = 0, 0
	for seat, weight := range e.weights {
		if weight == 0 {
			continue
		}
		p := e.seated[seat]
		e.pathS += weight * p.pathErrorS()
		e.apartVar += square(weight)*p.route.shiftVar + weight*p.queueVar
		scatter += square(weight * (e.bank.offset(seat, e.bank.atS).mean - meanS))
		concentration += square(weight)
	}
	// The standard error of a weighted mean. One peer alone shows no scatter.
	if concentration < 1 {
		e.apartVar += scatter / (1 - concentration)
	}
}
