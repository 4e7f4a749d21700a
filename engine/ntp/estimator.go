package ntp

import "math"

const (
	outlierSigmas = 6
	confidence99  = 2.576 // standard deviations
	shareMemory   = 8     // polls over which a peer's say follows its standing
)

// estimator gives the offset that is reported. It takes every reply of every
// surviving peer, each weighed by its delay.
type estimator struct {
	bank    bank
	seated  [dimensions]*peer
	weights [dimensions]float64 // of the seated peers' offsets in the estimate
	sinceS  float64             // earlier readings are from before a jump

	apartVar float64 // what the peers' disagreement adds to the estimate's variance
	pathS    float64 // the most that uneven paths and the servers' own errors can add
}

// standing is what the estimator holds on one peer.
type standing struct {
	seat     int     // 0 when it has none
	share    float64 // near 1 if it has lately been a survivor, near 0 if an outlier
	queueVar float64 // of the error that huff-n'-puff has left in its latest readings, all alike
	noise    serverNoise
	strikes  strikes
}

// observation is a reading set beside what was expected of it.
type observation struct {
	atS      float64
	measured wedge
	pathVar  float64 // the part of its variance that the delay explains
	errorS   float64 // measured minus expected
	totalVar float64 // expected of errorS
	wild     bool    // no queue and no chance can explain it
}

func (e *estimator) observe(p *peer, r reading) observation {
	expected := e.bank.offset(p.seat, r.atS)
	o := observation{atS: r.atS, pathVar: p.route.variance(r.delayS) + square(r.dispersionS)/12}
	o.measured.reachS = (p.route.excessS(r.delayS) + p.route.doubtS) / 2
	o.measured.normal = normal{r.offsetS - p.route.shiftS, o.pathVar - square(o.measured.reachS)/3 + p.noise.variance}
	o.errorS, o.totalVar = o.measured.mean-expected.mean, o.measured.totalVar()+expected.variance
	chanceS := outlierSigmas * math.Sqrt(expected.variance+p.noise.variance+square(p.route.doubtS)+square(r.dispersionS))
	o.wild = math.Abs(o.errorS) > p.route.excessS(r.delayS)/2+chanceS
	return o
}

// add takes a seated survivor's newest reading.
func (e *estimator) add(p *peer, r reading, o observation) {
	p.queueVar -= p.queueVar / shareMemory
	switch {
	case p.route.standingQueue():
		o = e.behindQueue(p, r, o)
	case p.strikes.count <= 1: // more in a row are a jump, not noise
		p.noise.learn(square(o.errorS)/o.totalVar, o.pathVar, o.totalVar)
	}
	e.bank.score(p.seat, o.atS, o.measured)
	if !o.wild {
		e.bank.update(p.seat, o.atS, o.measured)
	}
}

// behindQueue corrects a reading by huff-n'-puff where that fits, and otherwise devalues it.
func (e *estimator) behindQueue(p *peer, r reading, o observation) observation {
	usualVar := p.route.variance(p.route.leastS+queueDoubts*p.route.doubtS) + p.noise.variance
	expectedVar := o.totalVar - o.measured.totalVar()
	if r.correctionS != 0 && square(o.errorS+r.correctionS) < square(outlierSigmas)*(usualVar+expectedVar) {
		o.measured, p.queueVar = wedge{normal: normal{o.measured.mean + r.correctionS, usualVar}}, usualVar
	} else {
		o.measured = wedge{normal: normal{o.measured.mean, o.measured.totalVar() * p.route.redundancy()}}
	}
	return o
}

// admit gives a survivor a seat, and takes the readings in its clock filter.
func (e *estimator) admit(p *peer) {
	seat := e.freeSeat()
	e.unseat(e.seated[seat])
	e.seated[seat], p.seat, p.share = p, seat, 1
	if taken, wild := e.prime(p); wild >= taken {
		// The scatter is the server's own.
		p.noise.variance = max(p.noise.variance, square(p.output.jitterS))
		e.prime(p)
	}
}

func (e *estimator) prime(p *peer) (taken, wild int) {
	start := p.output.best().offsetAt(e.bank.atS, e.bank.rate().mean)
	e.bank.seat(p.seat, normal{start, square(maxDistanceS)})
	for _, r := range p.output.ranked[:p.output.count] {
		switch o := e.observe(p, r); {
		case r.atS < e.sinceS:
		case o.wild:
			wild++
		default:
			e.bank.update(p.seat, o.atS, o.measured)
			taken++
		}
	}
	return taken, wild
}

// freeSeat returns an empty seat, or else that of the peer with the least say.
func (e *estimator) freeSeat() int {
	least := 1
	for seat := 1; seat <= seats; seat++ {
		if e.seated[seat] == nil {
			return seat
		}
		if e.weights[seat] < e.weights[least] {
			least = seat
		}
	}
	return least
}

func (e *estimator) unseat(p *peer) {
	if p != nil && p.seat != 0 {
		e.seated[p.seat] = nil
		p.standing = standing{noise: p.noise}
	}
}

// restart forgets the offset and keeps the rate and the wander.
func (e *estimator) restart(sinceS float64) {
	for _, p := range e.seated {
		e.unseat(p)
	}
	e.sinceS = sinceS
}

// followDetour puts down to a peer's new route whatever change came with it, so
// that the estimate stays in place.
func (e *estimator) followDetour(p *peer) {
	o := e.observe(p, p.output.best())
	if square(o.errorS) > square(confidence99)*o.totalVar {
		p.route.shiftS += o.errorS
		p.route.shiftVar += o.totalVar
	}
}
