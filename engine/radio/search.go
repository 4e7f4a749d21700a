package radio

import (
	"math"

	"tickscope/engine/wwv"
)

// listen runs the searches that need no knowledge of the second.
func (r *Receiver) listen() {
	tickPower := r.chain.power(r.nowS())
	if r.count != nil {
		tickPower = r.count.reference().power.mean
	}
	// The active lane goes last, since its pulses may open the gate.
	for _, lane := range [Lanes]int{1 - r.active, r.active} {
		l := &r.lanes[lane]
		r.pulses = l.detector.run(&l.channel, tickPower, r.pulses[:0])
		for _, p := range r.pulses {
			if p.onsetS < r.freshS {
				continue
			}
			if lane == r.active {
				r.search(p)
			}
			r.sort(l, p)
		}
	}
	if r.count == nil || !r.count.hadTicks() {
		r.listenForHour()
	}
	wanted := r.count == nil || r.count.doubtful() || r.count.silenced()
	if wanted && !r.combRuns {
		r.comb.restart(max(r.sinceHeardS(), r.nowS()-replayS))
		r.sync.audio[railI].end = 0 // it has holes from while the comb rested
		r.sync.tones[wwv.WWV].noise, r.sync.tones[wwv.WWVH].noise = noiseMeter{}, noiseMeter{}
	}
	if r.combRuns = wanted; wanted {
		r.sync.catchUp(&r.plain, r.comb.first*rateHz-stepSamples)
		if found, ok := r.comb.run(&r.sync); ok && r.bearsOut(found) {
			r.combRuns = !r.offer(found)
		}
	}
}

// bearsOut reports whether a tracker can follow a tooth of the comb, where that
// is strong enough to try. The keying of another station makes teeth too.
func (r *Receiver) bearsOut(found candidate) bool {
	held := min(replayS-2, int(found.onsetS-float64(r.comb.first)))
	t := newTracker(0, found.rewound(held))
	(&count{}).train(&r.sync, t, 0, held+1)
	// The comb clips, so a faint echo can match the tick that a chain is about to find.
	if held < 2*leastCombS && r.chain.power(r.nowS()) > farLouder*t.power.mean {
		return false
	}
	// The sync channel's band-pass hides what gives such a station away.
	var keyed, clicks average
	l := &r.lanes[r.active]
	for index := range held + 1 {
		onsetS, _ := t.onset(float64(index))
		keyed.add(oneIf(edgeLeak*nearEnergy*l.edge(sampleAt(onsetS)) > t.power.mean), replayS)
		clicks.add(l.click(t.station, sampleAt(onsetS)), replayS)
	}
	return (t.measurements > 0 || found.energy*float64(held) < 1.5*summedEnergy) && keyed.mean < 0.5 &&
		clicks.mean < t.power.mean/5+2*l.tones[t.station].noise.power()/math.Sqrt(clicks.weight)
}

// sinceHeardS returns the time after which the present count has had no support.
func (r *Receiver) sinceHeardS() float64 {
	if r.count == nil || !r.count.proven() {
		return r.freshS
	}
	return max(r.freshS, r.count.lastHeardS()+0.5)
}

// search offers the active lane's pulse to the searches for the second.
func (r *Receiver) search(p pulse) {
	if _, wrong := p.wrongWidth(); !wrong {
		if found, ok := r.chain.add(p); ok {
			r.offer(found)
		}
	} else if p.markerShaped(markerSlackS) && !r.isHour(p) {
		r.hearMarker(p, int(p.station))
	}
}
