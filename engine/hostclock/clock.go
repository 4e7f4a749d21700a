package hostclock

import (
	"math"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
)

const (
	// freshS is how long a reading counts as present. It spans the seconds that
	// have no tick, and a short fade.
	freshS = 5
	// usefulErrorS refuses a reading, or ends a holdover, well before it could name the wrong second.
	usefulErrorS = 0.25
	// maxArrivalErrorS keeps a stream that arrives too unevenly from the
	// outputs, since SOCK cannot tell the daemon how wrong a sample may be.
	maxArrivalErrorS = 0.01

	// A loss of whole seconds of samples leaves the ticks in place, and shows only
	// as a slip of the offset. Nothing is believed then until two markers have
	// had the chance to expose it.
	slipS  = 0.5
	doubtS = 130

	leastStepS = 0.001 // of the wall clock against the monotonic one
)

// Clock relates the sample clock, the host clock and UTC:
//
//	offset = the second's UTC + path delay + latency - the host time of its arrival
type Clock struct {
	client  *ntp.Client
	located bool
	paths   [wwv.Stations]delay
	latency delay

	latest    measure.HostTime // arrival
	arrivals  arrivalFit
	track     track
	fix       radio.Fix // the latest that was heard
	qualified bool
	slippedAt measure.HostTime
	meter     latencyMeter
}

// New returns a Clock that compares the radio with the given NTP client.
func New(config Config, client *ntp.Client) *Clock {
	c := &Clock{
		client: client, located: config.Location != nil, latency: config.latency(),
		arrivals: newArrivalFit(), track: newTrack(), meter: newLatencyMeter(),
	}
	for station := range wwv.Station(wwv.Stations) {
		c.paths[station] = pathDelay(config.Location, station)
	}
	return c
}

// Arrival says that the samples up to stream time streamS had reached the host at the given time.
func (c *Clock) Arrival(streamS float64, at measure.HostTime) {
	if !at.Known() {
		return
	}
	if c.stepped(at) {
		c.arrivals.reset()
		c.track.Reset()
	}
	c.latest = at
	c.arrivals.add(streamS, at.MonoNs)
}

// stepped reports whether the host clock was stepped, or slept, since the latest arrival.
func (c *Clock) stepped(now measure.HostTime) bool {
	elapsedS := now.SecondsSince(c.latest)
	return c.latest.Known() && math.Abs(seconds(now.WallNs-c.latest.WallNs)-elapsedS) > leastStepS+wanderRate*math.Abs(elapsedS)
}

// Gap says that samples were lost, so earlier arrivals and fixes no longer hold.
// What they told of the host clock does, and is held over.
func (c *Clock) Gap() {
	c.arrivals.reset()
	c.qualified = false
}

// TimeLost says that the decoded time was withdrawn.
func (c *Clock) TimeLost() {
	c.track.Reset()
	c.slippedAt = measure.HostTime{}
}

// Fix takes one decoded second. It returns a sample for the reference-clock
// outputs when the radio is qualified to give one.
func (c *Clock) Fix(fix radio.Fix) (Reference, bool) {
	c.qualified = c.qualified && fix.Qualified
	if !fix.Heard {
		return Reference{}, false
	}
	if fix.Station != c.fix.Station { // another path, with another error
		c.track.Reset()
		c.meter.reset()
	}
	c.fix = fix
	monoNs, arrivalErrorS, ok := c.arrivals.hostTime(fix.StreamS)
	at := c.latest.Add(monoNs - c.latest.MonoNs)
	if !ok || arrivalErrorS > usefulErrorS || c.latest.SecondsSince(at) > freshS {
		return Reference{}, false
	}
	r := reading{
		at:      at,
		offsetS: fix.UTC.Sub(time.Unix(0, at.WallNs)).Seconds() + c.paths[fix.Station].s + c.latency.s,
		errorS:  math.Hypot(fix.ErrorS, arrivalErrorS),
	}
	if c.doubts(r) {
		return Reference{}, false
	}
	c.track.Add(r)
	c.qualified = fix.Qualified && arrivalErrorS <= maxArrivalErrorS
	c.measureLatency()
	if !c.qualified {
		return Reference{}, false
	}
	return Reference{At: at, OffsetS: r.offsetS, ErrorS: r.errorS, Leap: c.leap()}, true
}

func (c *Clock) doubts(r reading) bool {
	if c.track.Len() > 0 {
		expected := c.track.carry(r.at)
		switch missS := math.Abs(r.offsetS - expected.offsetS); {
		case missS > slipS && expected.errorS < usefulErrorS:
			c.slippedAt = r.at
			c.track.Reset()
		case missS > r.errorS+expected.errorS: // the host's rate has changed
			c.track.Reset()
		}
	}
	return c.slippedAt.Known() && r.at.SecondsSince(c.slippedAt) < doubtS
}

func (c *Clock) measureLatency() {
	if byNTP, ok := c.client.Estimate(c.latest); ok && !byNTP.Holdover {
		r := c.track.carry(c.latest)
		c.meter.add(byNTP.OffsetS-r.offsetS+c.latency.s, byNTP.MaxErrorS+r.errorS+c.paths[c.fix.Station].errorS)
	}
}

// PathDelayS returns the delay from a station, or 0 when the location is unknown.
func (c *Clock) PathDelayS(station wwv.Station) float64 { return c.paths[station].s }

// present returns the offset now, measured or held over, if there is one.
func (c *Clock) present(now measure.HostTime) (r reading, holdover, ok bool) {
	if c.track.Len() == 0 || c.stepped(now) {
		return reading{}, false, false
	}
	r, ageS := c.track.carry(now), now.SecondsSince(c.track.Back(0).at)
	if c.fix.LeapWarning && ageS >= untilMonthEndS(c.track.Back(0).utc()) {
		return reading{}, false, false // the host may take the leap second or not
	}
	holdover = ageS > freshS
	return r, holdover, !holdover || c.fix.Holdover && r.errorS <= usefulErrorS
}

// maxErrorS adds what is unknown of the path and the latency to a reading's bound.
func (c *Clock) maxErrorS(r reading) float64 {
	return r.errorS + c.paths[c.fix.Station].errorS + c.latency.errorS
}

// Status returns the measurements for display.
func (c *Clock) Status(now measure.HostTime) Status {
	s := Status{LatencyKnown: c.latency.errorS == 0, MeasuredLatencyS: c.meter.valueS()}
	r, holdover, ok := c.present(now)
	if path := c.paths[c.fix.Station]; c.located && !c.fix.UTC.IsZero() {
		s.PathDelayS, s.PathErrorS = measure.Of(path.s), measure.Of(path.errorS)
	}
	if !ok {
		return s
	}
	s.OffsetS, s.ErrorS, s.MaxErrorS = measure.Of(r.offsetS), measure.Of(r.errorS), measure.Of(c.maxErrorS(r))
	s.Holdover, s.Qualified = holdover, c.qualified && !holdover
	if byNTP, ok := c.client.Estimate(now); ok {
		s.Agreement = Disagree
		if math.Abs(byNTP.OffsetS-r.offsetS) <= byNTP.MaxErrorS+s.MaxErrorS.V {
			s.Agreement = Agree
		}
	}
	if joint, ok := c.selectWith(r); ok {
		s.JointOffsetS, s.JointErrorS = measure.Of(joint.OffsetS), measure.Of(joint.MaxErrorS)
		s.JointSource, s.RadioChosen = joint.SystemPeer, joint.RefClockChosen
	}
	return s
}
