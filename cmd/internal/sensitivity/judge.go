package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
)

const (
	foundS   = 0.001 // a tick this near the truth is found
	rightS   = 0.003 // a time this near is right, and a tick further off is false
	confirmS = 3     // ticks this near the end may be unconfirmed yet, so they are not due
)

// judge holds a run's events against the truth.
type judge struct {
	*result
	tape     tape
	snapshot func() *engine.Snapshot
	rayS     float64 // the second ray's delay: a tick may be timed by either ray
	log      io.Writer

	ticks     [wwv.Stations]map[int64]bool // by tickKey; false for one that is astray
	reference *wwv.Station
	events    []engine.Event
}

func (j *judge) hear(events []engine.Event) {
	j.events = append(j.events[:0], events...) // a snapshot ends the life of the engine's slice
	for _, event := range j.events {
		e := event.Radio
		if text := j.weigh(e); j.log != nil {
			fmt.Fprintf(j.log, "%8.2f %9.4f %s\n", j.endS, e.TS, text)
		}
	}
}

// weigh enters an event in the result, and describes it.
func (j *judge) weigh(e radio.Event) string {
	switch e.Kind {
	case radio.Tick:
		verdict, errorS := j.tick(e)
		return fmt.Sprintf("tick %v %.1f dB, %s, %+.0f µs", e.Station, e.SNRDB, verdict, errorS*1e6)
	case radio.Marker:
		return fmt.Sprintf("marker %v", e.Station)
	case radio.Reject:
		return fmt.Sprintf("reject %.0f ms, %v", e.DurMs, e.Reject)
	case radio.Gate:
		j.first(&j.gateS)
		return fmt.Sprintf("gate ±%.0f ms from %s", e.HalfWidthMs, e.Reason)
	case radio.NewState:
		if e.State == radio.Locked {
			j.first(&j.lockedS)
		}
		return fmt.Sprintf("state %v", e.State)
	case radio.Time:
		return fmt.Sprintf("time %s, %+.6f s from the truth", e.UTC.Format(time.RFC3339Nano), j.time(e))
	case radio.TimeLost:
		if j.endS > j.tape.spliceS {
			j.first(&j.withdrawnS)
		}
		return fmt.Sprintf("time lost: %s", e.Reason)
	}
	return fmt.Sprintf("gap: %s", e.Reason)
}

func (j *judge) first(when *measure.Value) {
	if !when.OK {
		*when = measure.Of(j.endS)
	}
}

func tickKey(streamS float64) int64 { return int64(math.Round(streamS * 1e3)) }

// nearest returns the station's true tick within half a second of a stream time, or an infinite one.
func (j *judge) nearest(station wwv.Station, streamS float64) float64 {
	g, atS := j.tape.at(streamS)
	if ticks := g.Ticks(station, atS-0.5, atS+0.5); len(ticks) > 0 {
		return ticks[0] + streamS - atS
	}
	return math.Inf(1)
}

func (j *judge) within(errorS, toleranceS float64) bool {
	return errorS >= -toleranceS && errorS <= toleranceS+j.rayS
}

func (j *judge) tick(e radio.Event) (verdict string, errorS float64) {
	trueS := j.nearest(e.Station, e.TS)
	errorS = e.TS - trueS
	if !j.within(errorS, rightS) {
		j.falseTicks++
		if j.within(e.TS-j.nearest(e.Station.Other(), e.TS), rightS) {
			j.wrongStation++
			return "THE OTHER STATION'S", errorS
		}
		return "FALSE", errorS
	}
	if j.ticks[e.Station] == nil {
		j.ticks[e.Station] = map[int64]bool{}
	}
	if _, again := j.ticks[e.Station][tickKey(trueS)]; again {
		j.falseTicks++
		return "REPEATED", errorS
	}
	found := j.within(errorS, foundS)
	j.ticks[e.Station][tickKey(trueS)], j.errorsUs = found, append(j.errorsUs, errorS*1e6)
	if !found {
		j.astray++
		return "ASTRAY", errorS
	}
	return "true", errorS
}

// check returns a time's error against the reference station's signal, and notes a wrong one.
func (j *judge) check(what string, streamS float64, utc time.Time) (errorS float64, right bool) {
	g, atS := j.tape.at(streamS)
	station := j.snapshot().Radio.Reference
	errorS = utc.Sub(g.ReceivedUTC(station, atS)).Seconds()
	// Just before a leap second ends the truth still reads 23:59:59, so carry it back from a little later.
	laterS := utc.Sub(g.ReceivedUTC(station, atS+rightS)).Seconds() + rightS
	if math.Abs(laterS) < math.Abs(errorS)-0.5 {
		errorS = laterS
	}
	if right = math.Abs(errorS) <= rightS; !right {
		j.wrongTimes = append(j.wrongTimes, fmt.Sprintf("WRONG %s by %+.4f s at %.0f s", what, errorS, j.endS))
	}
	return errorS, right
}

func (j *judge) time(e radio.Event) (errorS float64) {
	errorS, right := j.check("time", e.TS, e.UTC)
	switch {
	case right && e.TS >= j.tape.spliceS:
		j.first(&j.foundAgainS)
	case right:
		j.first(&j.timeS)
	}
	return errorS
}

// watch looks at what only a snapshot tells.
func (j *judge) watch() {
	status := j.snapshot().Radio
	if status.State != radio.Acquiring {
		if j.reference != nil && *j.reference != status.Reference {
			j.swaps++
		}
		j.reference = &status.Reference
	}
	j.ppmError = measure.Value{}
	if status.ClockPPM.OK {
		g, atS := j.tape.at(j.endS)
		errorPPM := status.ClockPPM.V - g.ClockPPM(atS)
		j.ppmError, j.ppmBounds = measure.Of(math.Abs(errorPPM)), append(j.ppmBounds, bound{errorPPM, status.ClockErrPPM.V})
		if j.log != nil {
			fmt.Fprintf(j.log, "%8.2f %9s clock %+.3f ppm from the truth, bound %.3f\n", j.endS, "", errorPPM, status.ClockErrPPM.V)
		}
	}
}

func (j *judge) finish() {
	if len(j.ppmBounds) == 0 {
		j.watch()
	}
	// A seamless splice before any time was decoded leaves no trace, so the start cannot be judged.
	if start := j.snapshot().UTCAtStart; !start.IsZero() && (j.tape.second == nil || j.timeS.OK) {
		j.check("utc_at_start", 0, start)
	}
	if !j.gateS.OK {
		return
	}
	for station := range wwv.Station(wwv.Stations) {
		due := j.tape.first.Ticks(station, j.gateS.V, min(j.endS, j.tape.spliceS)-confirmS)
		j.due[station] = len(due)
		j.found[station] = len(slices.DeleteFunc(due, func(atS float64) bool { return !j.ticks[station][tickKey(atS)] }))
	}
}
