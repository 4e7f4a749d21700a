package front

import (
	"math"

	"tickscope/engine/measure"
)

// A line's merit is its signature less these penalties. The present carrier is
// left only for one that is better by the margin, and at any time a stronger
// line is passed over only for one that is better by half of that.
const (
	meritMargin    = 1
	absentPenalty  = 1.25 // yields to any line but the DC spike
	spikePenalty   = 1.5
	failurePenalty = 2 // for each trial in which no seconds were heard
)

const (
	// A trial lasts as long as the receiver needs to hear a station of that
	// strength: the least time at 0 dB SNR and above, and longer in proportion.
	minTrialS, maxTrialS = 30, 900
	easyOverNoiseHz      = 6000

	// signedTrials lengthens the trial of a line with the station's sidebands,
	// so that it includes a minute marker.
	signedTrials = 3

	rememberedFailures = 32
	minSameHz          = 10

	// spikeBins is how far, in the finder's bins, the wander of the DC spike shows.
	spikeBins = 1.5
)

// chooser decides which line of the spectrum to listen to.
type chooser struct {
	plan   plan
	sameHz float64 // lines closer than this are one
	dcHz   float64 // a line closer than this to 0 Hz may be the DC spike

	current  line // with the best signature that it has shown
	chosen   bool
	proven   bool    // the station's seconds have been heard on it
	unheardS float64 // of its present trial
	failedHz measure.History[float64]
}

// reception is how the present carrier is doing.
type reception struct {
	hz             float64
	present, heard bool
}

func newChooser(p plan, binHz float64) chooser {
	return chooser{
		plan: p, sameHz: max(minSameHz, pullInBins*binHz), dcHz: spikeBins * binHz,
		failedHz: measure.NewHistory[float64](rememberedFailures),
	}
}

// step runs the present carrier's trial.
func (c *chooser) step(r reception) {
	c.current.hz = r.hz
	if r.heard {
		c.chosen, c.proven, c.unheardS = true, true, 0
		return
	}
	trialS := min(maxTrialS, minTrialS*max(1, easyOverNoiseHz/c.current.overNoise))
	if c.signed() {
		trialS *= signedTrials
	}
	if c.unheardS += 1.0 / stepsPerS; c.chosen && r.present && c.unheardS > trialS {
		c.failedHz.Add(r.hz)
		c.unheardS = 0
	}
}

// forget gives up the present carrier.
func (c *chooser) forget() { c.current, c.chosen, c.proven = line{}, false, false }

func (c *chooser) signed() bool { return c.current.signature >= likelySignature }

// credible reports that what is tuned to is a carrier and not just the DC spike.
func (c *chooser) credible() bool {
	return c.chosen && (c.proven || c.signed() || math.Abs(c.current.hz) >= inseparableHz)
}

// pace returns how much more there is to look for.
func (c *chooser) pace(r reception) pace {
	switch {
	case !c.credible() || !r.present:
		return eager
	case c.proven && c.signed():
		return watching
	}
	return idle
}

// trust returns as much of a line's signature as counts. A carrier's image and
// harmonics bear its modulation too, often deeper, so no line is better than
// sure; and one as faint as a spur has to wait until a trial has failed.
func (c *chooser) trust(l line) float64 {
	if l.faint && c.failedHz.Len() == 0 {
		return 0
	}
	return min(l.signature, sureSignature)
}

func (c *chooser) merit(l line) float64 {
	merit := c.trust(l)
	if math.Abs(l.hz) < c.dcHz {
		merit -= spikePenalty * max(0, 1-merit/likelySignature)
	}
	for i := range c.failedHz.Len() {
		if math.Abs(*c.failedHz.At(i)-l.hz) < c.sameHz {
			merit -= failurePenalty
		}
	}
	return merit
}

// best returns the line of most merit, and of equals the strongest. Away from
// where the station should be, only its time code makes a line a candidate.
func (c *chooser) best(lines []line) (best line, ok bool) {
	for _, l := range lines {
		if (c.plan.expects(l.hz) || c.trust(l) == sureSignature) && (!ok || c.merit(l) > c.merit(best)+meritMargin/2.0) {
			best, ok = l, true
		}
	}
	return best, ok
}

// obvious reports that more listening is unlikely to change the first choice.
func (c *chooser) obvious(lines []line) bool {
	best, ok := c.best(lines)
	return ok && (c.trust(best) == sureSignature || best.signature >= likelySignature && best == lines[0])
}

// choose returns the line to tune to, if it is time to move.
func (c *chooser) choose(lines []line, r reception) (line, bool) {
	for _, l := range lines {
		if c.chosen && c.same(l) {
			c.current.signature, c.current.overNoise = max(c.current.signature, l.signature), l.overNoise
			if !r.present && (math.Abs(l.hz) >= c.dcHz || l.signature >= likelySignature) {
				return l, true // it drifted while it was away
			}
		}
	}
	best, ok := c.best(lines)
	if !ok || c.chosen && (c.same(best) || !c.prefers(best, r)) {
		return line{}, false
	}
	c.adopt(best)
	return best, true
}

func (c *chooser) adopt(l line) { c.current, c.chosen, c.proven, c.unheardS = l, true, false, 0 }

func (c *chooser) same(l line) bool { return math.Abs(l.hz-c.current.hz) < c.sameHz }

func (c *chooser) prefers(rival line, r reception) bool {
	switch {
	case !r.present && (c.proven || c.signed()):
		return rival.signature >= likelySignature
	case r.heard:
		return !c.signed() && c.trust(rival) == sureSignature
	case c.proven && rival.signature < likelySignature:
		return false
	case !r.present:
		return c.merit(rival) > c.merit(c.current)-absentPenalty+meritMargin
	}
	return c.merit(rival) > c.merit(c.current)+meritMargin
}
