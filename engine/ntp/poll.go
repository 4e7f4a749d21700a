package ntp

import (
	"math"
	"time"
)

const (
	pollGate  = 4  // an offset within this many jitters counts as noise
	pollLimit = 30 // of the score that changes the interval
	leastStep = 4  // of that score: log2 of RFC 5905's shortest interval

	burstPolls   = 8
	burstGapS    = 2
	slowestRateS = 1024 // the most that RATE kisses can ask for
	silentPolls  = 8
)

// pollAdapter lengthens the poll interval while the offset is lost in the
// jitter, and shortens it when the offset stands out.
type pollAdapter struct {
	leastS, mostS float64
	intervalS     float64
	score         float64
}

func newPollAdapter(least, most time.Duration) pollAdapter {
	return pollAdapter{leastS: least.Seconds(), mostS: most.Seconds(), intervalS: least.Seconds()}
}

func (p *pollAdapter) reset() { p.intervalS, p.score = p.leastS, 0 }

func (p *pollAdapter) adapt(offsetS, jitterS float64) {
	step := max(math.Log2(p.intervalS), leastStep)
	if math.Abs(offsetS) >= pollGate*jitterS {
		step *= -2
	}
	switch p.score += step; {
	case p.score > pollLimit:
		p.intervalS, p.score = min(2*p.intervalS, p.mostS), 0
	case p.score < -pollLimit:
		p.intervalS, p.score = max(p.intervalS/2, p.leastS), 0
	}
}

// pace is one peer's schedule.
type pace struct {
	polls    int     // since its burst began
	floorS   float64 // the least interval that its RATE kisses allow
	sentS    float64 // the latest request
	advisedS float64
	// expectedS is the interval that is really kept: a log or a recording does
	// not follow our advice.
	expectedS float64
}

func (p *pace) bursting() bool { return p.polls < burstPolls && p.floorS == 0 }

// slowDown obeys a RATE kiss.
func (p *pace) slowDown(systemS float64) { p.floorS = min(2*max(p.floorS, systemS), slowestRateS) }

// next returns the interval from the request at sentS to the one after it.
func (p *pace) next(sentS, systemS float64) float64 {
	gapS := sentS - p.sentS
	obeyed := p.advisedS == 0 || gapS <= 0 || math.Abs(gapS-p.advisedS) < p.advisedS/4
	p.sentS, p.advisedS = sentS, max(systemS, p.floorS)
	if p.bursting() {
		p.advisedS = min(p.advisedS, burstGapS)
	}
	if p.expectedS = gapS; obeyed {
		p.expectedS = p.advisedS
	}
	return p.advisedS
}

// silent reports whether eight polls should have come by nowS. A log has no
// line for a missed poll, so this is how its dead servers show.
func (p *pace) silent(nowS, leastS float64) bool {
	return p.advisedS > 0 && nowS-p.sentS > silentPolls*max(p.expectedS, leastS, burstGapS)
}
