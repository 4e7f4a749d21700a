package main

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"time"

	"tickscope/engine"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/sim"
)

const (
	maxEpochErrorS = 0.005
	maxNTPErrorS   = 0.005
	noticeS        = 15  // how long samples may have been lost before the engine must know
	stuckS         = 600 // with a signal and no time, or with servers and no offset
	maxGrowthBytes = 1 << 20
	maxPrinted     = 10 // faults of each kind
)

// watch holds everything that a session shows against the truth.
type watch struct {
	out     io.Writer
	verbose bool
	truth   *sim.Generator
	host    sim.Host
	link    *link

	faults map[string]int
	latest radio.Status

	looks, lockedLooks, times, gaps int
	worstEpochS, worstNTPS          float64
	wellS, ntpS                     float64 // when there was last a time (or no signal), and an NTP offset
	swappedS                        float64 // when the reference station last changed
	longestWaitS                    float64
	heaps                           []uint64
	goroutines                      []int
}

func (w *watch) fault(streamS float64, kind, format string, args ...any) {
	if w.faults[kind]++; w.faults[kind] <= maxPrinted {
		w.note(streamS, "FAULT, %s: %s", kind, fmt.Sprintf(format, args...))
	}
}

func (w *watch) note(streamS float64, format string, args ...any) {
	utc := w.truth.UTC(w.link.receiverS(streamS))
	fmt.Fprintf(w.out, "%9.1f s  %s  %s\n", streamS, utc.Format(time.DateTime), fmt.Sprintf(format, args...))
}

func (w *watch) event(event engine.Event) error {
	if event.IsNTP {
		w.offset(event)
		return nil
	}
	switch e := event.Radio; e.Kind {
	case radio.Time:
		w.times++
		w.time(e.TS, e.UTC, e.Station)
	case radio.Gap:
		w.gap(e)
	case radio.TimeLost:
		w.trace(e.TS, "time lost: "+e.Reason)
	case radio.NewState:
		w.trace(e.TS, e.State.String())
	}
	return nil
}

func (w *watch) gap(e radio.Event) {
	w.gaps++
	w.trace(e.TS, "gap: "+e.Reason)
	atS := w.link.receiverS(e.TS) + noticeS // a jump is dated by the ticks on either side of it
	if min(sinceS(silentLoss, atS), sinceS(reconnect, atS), sinceS(overrun, atS)) > 2*noticeS {
		w.fault(e.TS, "false gap", "%s", e.Reason)
	}
}

func (w *watch) trace(streamS float64, text string) {
	if w.verbose {
		w.note(streamS, "%s", text)
	}
}

func (w *watch) offset(event engine.Event) {
	trueS := w.truth.TrueS(w.link.receiverS(w.latest.TS))
	errorS := event.NTP.OffsetS - (w.host.OffsetS - w.host.PPM/1e6*trueS)
	w.ntpS, w.worstNTPS = w.latest.TS, max(w.worstNTPS, math.Abs(errorS))
	if math.Abs(errorS) > max(maxNTPErrorS, event.NTP.ErrorS) {
		w.fault(w.latest.TS, "wrong NTP offset", "by %+.4f s, with a bound of %.4f s", errorS, event.NTP.ErrorS)
	}
}

// unknowable reports whether samples vanished too recently for any receiver to have noticed.
func (w *watch) unknowable(streamS float64) bool {
	return sinceS(silentLoss, w.link.receiverS(streamS)) < noticeS
}

func (w *watch) time(streamS float64, utc time.Time, station wwv.Station) {
	// The label repeats in a leap second, so look on both sides of the instant.
	atS, errorS := w.link.receiverS(streamS), math.Inf(1)
	for _, sideS := range []float64{-maxEpochErrorS, maxEpochErrorS} {
		if e := utc.Sub(w.truth.ReceivedUTC(station, atS+sideS)).Seconds() + sideS; math.Abs(e) < math.Abs(errorS) {
			errorS = e
		}
	}
	limitS := maxEpochErrorS
	if w.latest.State != radio.Locked {
		limitS = max(limitS, w.latest.EpochErrorS.V) // a clock that coasts is held to its own bound
	}
	if math.Abs(errorS) > limitS && !w.unknowable(streamS) {
		w.fault(streamS, "wrong time", "by %+.4f s while %v on %v", errorS, w.latest.State, station)
	}
}

func (w *watch) look(status *radio.Status) {
	if status.Reference != w.latest.Reference {
		w.swappedS = status.TS
		w.trace(status.TS, "the reference is "+status.Reference.String())
	}
	w.latest = *status
	w.looks++
	if status.Clock.Known {
		w.time(status.TS, status.Clock.UTC, status.Reference)
	}
	if status.State == radio.Locked {
		w.lockedLooks++
		w.epoch(status)
	}
	trueS := w.truth.TrueS(w.link.receiverS(status.TS))
	silent := slices.ContainsFunc(dropouts, func(span sim.Span) bool { return during(span, trueS) })
	if silent || status.State == radio.Locked && status.Clock.Known {
		w.wellS = status.TS
	}
	if w.longestWaitS = max(w.longestWaitS, status.TS-w.wellS); status.TS-w.wellS > stuckS {
		w.fault(status.TS, "stuck", "%v, time known: %v, after %d s of signal", status.State, status.Clock.Known, stuckS)
		w.wellS = status.TS
	}
	if status.TS-w.ntpS > stuckS {
		w.fault(status.TS, "NTP stuck", "no offset for %d s", stuckS)
		w.ntpS = status.TS
	}
}

// epoch checks where the receiver put its latest second.
func (w *watch) epoch(status *radio.Status) {
	if len(status.Seconds) == 0 {
		w.fault(status.TS, "epoch", "LOCKED with no seconds")
		return
	}
	streamS := status.Seconds[len(status.Seconds)-1].TS
	atS := w.link.receiverS(streamS)
	seconds := w.truth.Seconds(status.Reference, atS-0.5, atS+0.5)
	// A second from before a change of reference was the other station's.
	if len(seconds) == 0 || w.unknowable(streamS) || streamS < w.swappedS {
		return
	}
	errorS := atS - seconds[0].StreamS
	if w.worstEpochS = max(w.worstEpochS, math.Abs(errorS)); math.Abs(errorS) > maxEpochErrorS {
		w.fault(streamS, "epoch", "out by %+.4f s on %v", errorS, status.Reference)
	}
}

// weigh measures what the process holds, and prints a line of progress.
func (w *watch) weigh() {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	w.heaps, w.goroutines = append(w.heaps, memory.HeapAlloc), append(w.goroutines, runtime.NumGoroutine())
	w.note(w.latest.TS, "%-10v heap %.2f MB, %d goroutines", w.latest.State, float64(memory.HeapAlloc)/1e6, runtime.NumGoroutine())
}

// conclude prints the totals. The histories are still filling in the first
// half of a run, so the second is held against the most that the first needed.
func (w *watch) conclude() {
	if half := len(w.heaps) / 2; half > 0 {
		if before, after := slices.Max(w.heaps[:half]), slices.Max(w.heaps[half:]); after > before+maxGrowthBytes {
			w.fault(w.latest.TS, "memory", "the heap grew from %d to %d bytes", before, after)
		}
		if after := slices.Max(w.goroutines); after > w.goroutines[0] {
			w.fault(w.latest.TS, "goroutines", "from %d to %d", w.goroutines[0], after)
		}
	}
	if w.times == 0 {
		w.fault(w.latest.TS, "stuck", "no time was ever given")
	}
	fmt.Fprintf(w.out, "\n%.1f hours, %.1f%% LOCKED, %d times given, %d gaps. Worst epoch %.2f ms, worst NTP offset %.2f ms, longest wait for the time %.0f s.\n",
		w.latest.TS/3600, 100*float64(w.lockedLooks)/float64(w.looks), w.times, w.gaps, 1e3*w.worstEpochS, 1e3*w.worstNTPS, w.longestWaitS)
}
