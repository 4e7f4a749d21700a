package radio

import (
	"math"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/timecode"
)

// Status returns the measurements for display. It allocates.
func (r *Receiver) Status() Status {
	s := Status{
		TS: r.nowS() + r.originS, State: r.state, ActiveLane: r.active, Seconds: r.strip.Copy(),
		Gaps: r.gaps, LastGapS: r.lastGapS, Stability: r.stability.Status(),
		Verdict: compare([Lanes]*laneCounts{&r.lanes[0].counts, &r.lanes[1].counts}),
	}
	if r.blanker.blankedShare.weight > 0 {
		s.Blanked = measure.Of(r.blanker.blankedShare.mean)
	}
	for i := range r.lanes {
		s.Lanes[i] = r.lanes[i].status(r.count != nil)
	}
	for station, ticks := range r.ticks {
		s.Stations[station].Ticks = ticks
	}
	if r.count != nil {
		r.describeSecond(&s)
		r.describeStations(&s)
		r.describeCode(&s)
		r.describeFaults(&s)
	}
	return s
}

func (r *Receiver) describeSecond(s *Status) {
	c := r.count
	t := c.reference()
	s.Confidence, s.Reference = r.confidence(), c.referenceStation
	s.Gate = GateStatus{On: true, HalfWidthMs: 1000 * c.gate.halfWidthS, Source: c.gate.source}
	_, variance := t.onset(float64(c.next))
	s.EpochErrorS = measure.Of(sigmas99 * math.Sqrt(variance))
	if second, known := c.minute.second(c.next - 1); known {
		s.SecondOfMin = measure.Of(float64(second))
	}
	if c.marked.OK {
		s.MarkerAgeS = measure.Of(r.nowS() - c.onsetS(int(c.marked.V)))
		s.MarkerLate = s.MarkerAgeS.V > markerLateS
	}
	var seen, due float64
	for _, second := range s.Seconds[max(0, len(s.Seconds)-60):] {
		seen, due = seen+oneIf(second.Outcome == TickSeen), due+oneIf(second.Outcome == TickSeen || second.Outcome == Missed)
	}
	s.TickRate = measure.Of(seen / due)
	// Until the rate is better known than a crystal's tolerance, it is only the assumption.
	line := t.best()
	if t.measurements < provenMeasurements && t.tickEnergy() > nearEnergy {
		line = &t.envelope // too few ticks to know that the path keeps their phase
	}
	if errorPPM := 1e6 * line.lengthBound(float64(c.next)); errorPPM < 1e6*crystalRange/2 {
		s.ClockPPM, s.ClockErrPPM = measure.Of(1e6*(line.lengthS-1)), measure.Of(errorPPM)
	}
}

func (r *Receiver) describeStations(s *Status) {
	c := r.count
	for station, t := range c.trackers {
		if t == nil || t.doubtful(c.next) || t.power.mean == 0 {
			continue
		}
		onsetS, _ := t.onset(float64(c.next))
		s.Stations[station].Heard = true
		s.Stations[station].SNRDB = measure.Of(snrDB(t.tickEnergy()))
		s.Stations[station].DelayMs = measure.Of(1000 * (onsetS - c.onsetS(c.next)))
	}
}

func (r *Receiver) describeCode(s *Status) {
	c := r.count
	var alignment *timecode.Alignment
	if c.minute.aligned {
		alignment = &c.minute.alignment
	}
	s.Code, s.CodePulseMs = c.decoder.Status(alignment), c.pulseMeters[railI].endMs
	if t := c.reference(); !c.doubtful() && c.codePower.weight >= 10 {
		// A code 25 dB under the tick is far weaker than any receiver that passes it leaves it.
		const absentShare, visibleEnergy = 0.001, 3
		share := c.codePower.mean / t.power.mean
		s.CodeAbsent = share < absentShare+0.02/t.tickEnergy() && c.codePower.weight >= 30 && t.tickEnergy() > visibleEnergy && !c.minute.hasPulses()
		if !s.CodeAbsent {
			s.CodeLevelDB = measure.Of(decibels(share))
		}
	}
	index := c.indexAfter(r.nowS()) - 1
	utc, known := c.utc(index)
	if !known {
		return
	}
	second, _ := c.minute.second(index)
	s.Clock = Clock{
		Known: true, UTC: utc.Add(time.Duration((r.nowS() - c.onsetS(index)) * float64(time.Second))),
		LeapSecond: second == 60, Predicted: !c.confirms(),
		FlagsKnown: c.flags.DSTKnown && c.flags.LeapKnown, Flags: c.flags.Flags,
	}
	if c.flags.DUT1Known {
		s.Clock.DUT1S = measure.Of(float64(c.flags.DUT1Tenths) / 10)
	}
}

func (r *Receiver) describeFaults(s *Status) {
	const often = 5 // of the last 30 seconds
	better := &r.lanes[0]
	if r.lanes[1].config.HighPassOrder > better.config.HighPassOrder {
		better = &r.lanes[1]
	}
	s.Harmonic = better.codeRejects > often && better.config.HighPassOrder > 0
	s.Leakage = !s.Harmonic && r.lanes[r.active].codeRejects > often
	s.FadeDepthDB = fadeDepthDB(s.Seconds[max(0, len(s.Seconds)-min(60, r.count.next-r.count.replayFrom)):], r.count.reference().tickEnergy())
}

// fadeDepthDB compares the strong ticks with the weak, counting a miss as just too weak to see.
func fadeDepthDB(seconds []Second, meanEnergy float64) measure.Value {
	const leastEnergy, leastTicks, tenthSigmas = 30, 20, 1.28
	levels := make([]float64, 0, len(seconds))
	for _, second := range seconds {
		switch second.Outcome {
		case TickSeen:
			levels = append(levels, second.SNRDB.V)
		case Missed:
			levels = append(levels, snrDB(nearEnergy))
		}
	}
	if meanEnergy < leastEnergy || len(levels) < leastTicks {
		return measure.Value{}
	}
	spread := tenthSigmas / math.Sqrt(2*meanEnergy)
	byNoise := 2 * decibels((1+spread)/(1-spread))
	return measure.Of(math.Sqrt(max(0, square(quantile(levels, 0.9)-quantile(levels, 0.1))-square(byNoise))))
}
