package ntp

import (
	"math"

	"tickscope/engine/measure"
)

// RFC 5905's limits.
const (
	maxDistanceS = 1.5   // the select threshold
	minDelayS    = 0.005 // no interval is narrower than this
	maxStratum   = 16
)

const samplesShown = 256

// outcome is how a poll ended.
type outcome uint8

const (
	unpolled outcome = iota
	answered
	missed
	noTime // the server says that it is unsynchronized
	slowed // by a RATE kiss
	denied // by a DENY or RSTR kiss
)

// header is what a server says of itself.
type header struct {
	leap       uint8
	stratum    measure.Value
	refID      string
	rootDelayS float64
	rootDispS  float64
}

// peer is one server and all that is known of it.
type peer struct {
	name     string
	state    PeerState // as of the latest selection
	outvoted bool      // by the latest majority that judged it
	outcome  outcome   // of the latest poll
	failure  string    // why that gave no reading
	reach    uint8
	misses   int // polls in a row with no reading
	pace     pace
	header   header

	huffPuff huffPuff
	filter   clockFilter
	output   filtered
	route    route
	standing

	replies            int
	repliedS           float64
	rawSumS, filteredS float64 // of the offsets' sizes, for the filter gain
	samples            measure.History[Sample]
}

func newPeer(name string, config Config) *peer {
	p := &peer{
		name:     name,
		huffPuff: newHuffPuff(config.HuffPuff),
		filter:   clockFilter{byDistance: config.ChooseByDistance},
		route:    newRoute(),
		samples:  measure.NewHistory[Sample](samplesShown),
	}
	p.output = p.filter.choose(0, 0)
	return p
}

// judge says what an exchange is worth, and why if nothing.
func judge(x *Exchange) (result outcome, failure string) {
	rootDistanceS := math.Abs(x.RootDelayS)/2 + math.Abs(x.RootDispersionS) + math.Abs(x.PrecisionS)
	switch {
	case x.Missed:
		return missed, x.Failure
	case x.Kiss == "DENY" || x.Kiss == "RSTR":
		return denied, x.Kiss
	case x.Kiss == "RATE":
		return slowed, x.Kiss
	case x.Kiss != "" || x.Leap >= leapUnknown || x.Stratum >= maxStratum || x.Stratum == 0 && !x.TimesOnly,
		!(rootDistanceS < maxDispersionS):
		return noTime, ""
	case x.delayS() < 0 || x.ServerSentNs < x.ServerReceivedNs:
		return missed, "the reply has a negative delay"
	case x.delayS() > maxDispersionS:
		return missed, "the reply came too late"
	}
	return answered, ""
}

func (x *Exchange) delayS() float64 {
	return seconds(x.Received.WallNs - x.Sent.WallNs - (x.ServerSentNs - x.ServerReceivedNs))
}

func (x *Exchange) offsetS() float64 {
	return (seconds(x.ServerReceivedNs-x.Sent.WallNs) + seconds(x.ServerSentNs-x.Received.WallNs)) / 2
}

// hear records how a poll ended, and what the server said of itself.
func (p *peer) hear(x *Exchange) {
	p.outcome, p.failure = judge(x)
	p.reach <<= 1
	p.misses++
	if p.outcome == missed {
		return
	}
	p.reach |= 1
	p.header.refID, p.header.stratum = x.RefID, measure.Value{V: float64(x.Stratum), OK: x.Stratum != 0}
	if p.outcome == answered {
		p.misses = 0
		p.header.leap = x.Leap
		p.header.rootDelayS, p.header.rootDispS = math.Abs(x.RootDelayS), math.Abs(x.RootDispersionS)
	}
}

// record keeps the newest reading for display.
func (p *peer) record(r reading) {
	best := p.output.best()
	filteredS := best.offsetAt(best.atS, 0)
	p.replies++
	p.repliedS = r.atS
	p.rawSumS += math.Abs(r.offsetS)
	p.filteredS += math.Abs(filteredS)
	p.samples.Add(Sample{TS: r.atS, OffsetS: r.offsetS, DelayS: r.delayS, FilteredS: measure.Of(filteredS)})
}

// forget drops the readings from before sinceS.
func (p *peer) forget(sinceS, nowS, rate float64) {
	p.filter.dropBefore(sinceS)
	p.output = p.filter.choose(nowS, rate)
}

func (p *peer) dispersionS(nowS float64) float64 {
	return p.output.dispersionS + tolerance*max(nowS-p.output.atS, 0)
}

// rootDistanceS bounds the peer's error, all the way to its reference clock.
func (p *peer) rootDistanceS(nowS float64) float64 {
	delayS := max(p.header.rootDelayS+p.output.best().delayS, minDelayS)
	return delayS/2 + p.header.rootDispS + p.dispersionS(nowS) + p.output.jitterS
}

// pathErrorS bounds the part of its error that no averaging removes.
func (p *peer) pathErrorS() float64 {
	return (p.header.rootDelayS+p.route.leastS)/2 + p.header.rootDispS + math.Abs(p.route.shiftS)
}

// candidate returns the peer's entry for the selection. Empty stages decide
// whether it may enter, but do not widen its interval: one lost packet would add
// 62 ms, and a liar would fit in.
func (p *peer) candidate(nowS, rate float64) candidate {
	best := p.output.best()
	return candidate{
		peer: p, offsetS: best.offsetAt(nowS, rate), distanceS: p.rootDistanceS(nowS) - p.output.emptyS,
		jitterS: p.output.jitterS, ageS: nowS - best.atS,
	}
}

// unfit returns the peer's state if it cannot enter the selection.
func (p *peer) unfit(nowS float64) (state PeerState, unfit bool) {
	switch {
	case p.outcome == denied:
		return Denied, true
	case p.outcome == noTime:
		return Unsynchronized, true
	case p.rootDistanceS(nowS) < maxDistanceS && p.outvoted && p.misses > 1:
		return Falseticker, true // or it would gain a say as the others fade too
	case p.rootDistanceS(nowS) < maxDistanceS:
		return Pending, false
	case p.outcome == missed && (p.misses > 1 || p.output.count == 0):
		return Unreachable, true
	}
	return Pending, true
}

func (p *peer) survives() bool   { return p.state == System || p.state == Survivor }
func (p *peer) truechimer() bool { return p.survives() || p.state == Outlier }
