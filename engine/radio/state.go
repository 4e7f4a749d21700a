package radio

import "math"

const (
	markerLateS, recoverAfterS = 75, 90

	// A second that was never proven is given up after this long without support.
	giveUpAfterS = 60

	// One that was is kept until it could be anywhere in the gate.
	giveUpErrorS = gateFromTicksS

	confidenceDecayAMinute = 0.06
)

// updateState moves the sync state on, after a second has been read.
func (r *Receiver) updateState() {
	c := r.count
	if c.next < c.replayTo {
		return
	}
	_, timeKnown := c.decoder.Minute(0)
	_, variance := c.reference().onset(float64(c.next))
	unheardS := c.onsetS(c.next) - c.lastHeardS()
	switch {
	case c.minute.aligned && c.markedLately() && (c.wasLocked || timeKnown || c.minute.proven() && c.placed() && c.markersAreRare()):
		c.wasLocked = true
		r.setState(Locked)
	case c.doubtful() && !c.markedLately() && (!c.wasLocked && !timeKnown && unheardS > giveUpAfterS || sigmas99*math.Sqrt(variance) > giveUpErrorS):
		r.dropCount(r.nowS(), "")
	case c.wasLocked:
		r.setState(Recovering)
	default:
		r.setState(Tentative)
	}
}

func (r *Receiver) setState(state State) {
	if state != r.state {
		r.state = state
		r.emit(Event{Kind: NewState, TS: r.nowS(), State: state})
	}
}

// confidence is 1 just after the evidence for the state, and decays without more.
func (r *Receiver) confidence() float64 {
	c := r.count
	ageS := r.nowS() - c.lastHeardS()
	if r.state != Tentative {
		ageS = r.nowS() - c.onsetS(int(c.marked.V))
	}
	return math.Pow(1-confidenceDecayAMinute, max(0, ageS)/60)
}
