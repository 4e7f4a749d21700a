package front

import (
	"cmp"
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/sample"
)

const (
	// How long the first samples wait for a carrier: enough to measure its
	// frequency, and at most enough to find the weakest that can be used.
	minWaitSteps = 1 * stepsPerS
	maxWaitSteps = 5 * stepsPerS

	// driftHz is how far a carrier may have drifted while it could not be heard.
	// One that is further off is another.
	driftHz = 50
)

// iqPath finds the carrier in an IQ stream and detects its audio.
type iqPath struct {
	stationHz float64 // as named, or 0
	plan      plan
	heard     *bool

	band    band
	backlog *backlog // nil once the tracker has started
	finder  *finder
	scout   *scout // nil if the band is the whole input, and once the station is heard
	chooser chooser
	tracker tracker
	meter   carrierMeter
}

func newIQPath(format sample.Format, heard *bool) (*iqPath, error) {
	p := &iqPath{stationHz: format.StationHz, heard: heard, meter: newCarrierMeter(format.RateHz)}
	var err error
	if p.plan, err = newPlan(format); err != nil {
		return nil, err
	}
	if p.band, err = newBand(format.RateHz, p.plan); err != nil {
		return nil, err
	}
	if p.band.narrower != nil {
		p.scout = newScout(format, p.plan[0])
	}
	p.backlog, p.finder = newBacklog(p.band.rateHz), newFinder(&p.band)
	p.chooser = newChooser(p.plan, p.finder.binHz)
	p.tracker, err = newTracker(&p.band, p.finder.binHz)
	return p, err
}

func (p *iqPath) take(block sample.Block) {
	if p.scout != nil {
		p.scout.take(block)
	}
	p.takeBand(p.band.take(block))
}

func (p *iqPath) takeBand(block sample.Block) {
	p.finder.take(block)
	if p.backlog != nil {
		p.backlog.add(block)
	} else {
		p.tracker.take(block)
	}
}

func (p *iqPath) step(emit func(Audio)) {
	if p.backlog != nil {
		p.backlog.steps++
		if !p.backlog.full() && (p.backlog.steps < minWaitSteps || !p.obvious()) {
			return
		}
		p.start()
	}
	p.tracker.step(p.chooser.chosen && p.meter.present(), emit)
	if baseband := p.tracker.detector.latest(); baseband != nil {
		p.meter.add(baseband)
	}
	p.search()
	p.roam()
}

func (p *iqPath) obvious() bool { return p.finder.fresh && p.chooser.obvious(p.finder.lines()) }

// start ends the wait, on the best line or else where the carrier should be.
func (p *iqPath) start() {
	first, found := p.chooser.choose(p.finder.lines(), reception{})
	if found {
		p.meter.restart()
	} else {
		first.hz = p.plan.nearest(0).offsetHz
	}
	p.tracker.start(first.hz, found, p.backlog.Block)
	p.backlog = nil
}

func (p *iqPath) search() {
	now := reception{hz: p.tracker.hz, present: p.meter.present(), heard: *p.heard}
	p.chooser.step(now)
	if pace := p.chooser.pace(now); pace != p.finder.pace {
		if p.finder.pace > eager && pace == eager || pace == watching {
			p.finder.forget() // a line that has gone would linger
		}
		p.finder.pace = pace
	}
	if !p.finder.fresh {
		return
	}
	// A carrier that jumps can leave a sideband in its place, and ticks come through on that too.
	lines := p.finder.lines()
	next, move := p.finder.ownerOf(now.hz, lines)
	if move {
		p.chooser.adopt(next)
	} else {
		next, move = p.chooser.choose(lines, now)
	}
	if move {
		p.tracker.move(next.hz, math.Abs(next.hz-now.hz) > driftHz || now.present)
		p.meter.restart()
		*p.heard = false
	}
}

// roam moves the band where the scout says, and leaves the finder to look closer.
func (p *iqPath) roam() {
	if *p.heard && p.meter.present() {
		p.scout = nil
	}
	if p.scout == nil {
		return
	}
	if hz, move := p.scout.step(&p.band, p.chooser.signed() && p.meter.present()); move {
		p.band.move(hz)
		p.finder.restart()
		p.chooser.forget()
		p.tracker.move(hz, true)
	}
}

func (p *iqPath) flush(emit func(Audio)) {
	p.takeBand(p.band.flush())
	if p.backlog != nil {
		p.start()
	}
	p.tracker.flush(emit)
}

func (p *iqPath) read(reading *Reading) {
	reading.CarrierPower, reading.NoisePerHz = p.meter.read(reading.Peak)
	if !p.chooser.credible() {
		reading.CarrierPower = measure.Value{}
	}
}

func (p *iqPath) describe(status *Status) {
	status.CarrierFound = p.chooser.credible() && p.meter.present()
	place := p.plan.nearest(p.tracker.hz)
	if hz := cmp.Or(place.stationHz, p.stationHz); hz != 0 {
		status.StationHz = measure.Of(hz)
	}
	if status.CarrierFound {
		status.CarrierOffsetHz = measure.Of(p.tracker.hz - place.offsetHz)
		status.CarrierDBHz = p.meter.history.strengthDBHz()
	}
	if p.chooser.credible() {
		status.FadeDepthDB = p.meter.history.fadeDepthDB()
	}
	p.meter.display.describe(status)
}
