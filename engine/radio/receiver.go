// Package radio finds the stations' seconds and minutes in demodulated audio.
//
//	audio -> blanker -> AGC -+-> lane A, lane B -> pulses -> width check -> chain --+
//	                         |        |                                            v
//	                         |        +---------> gate -> sightings <-> tracker <- acquire
//	                         +-> sync channel -> comb -----------------------------^
//	                         +-> marker tones -> marker -> minute -> sync state
//	                         +-> data channel -> pulses -> timecode -> clock
//
// A second's tick is read in tick.go and the rest of it in body.go; count.go
// holds what they have learnt.
//
// The filters run on every sample and keep what they made. All else runs once a
// second on that record, so whatever led up to a discovery is read afterwards
// just as if it had been expected.
package radio

import (
	"time"

	"tickscope/engine/dsp"
	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/engine/stability"
	"tickscope/engine/wwv"
)

const (
	agcTimeConstantS = 10
	stripSeconds     = 600
)

// Receiver is the whole receiver behind the front end. Times inside it count
// its own samples; events carry stream time.
type Receiver struct {
	pending [rails][]float32
	blanker blanker
	agc     dsp.AGC
	lanes   [Lanes]lane
	active  int
	sync    channel // filled only while the comb runs
	markers [markerTones]narrow
	plain   channel // unfiltered, and tuned to the hour's tone
	hour    pulseDetector
	data    [rails]dataChannel
	pulses  []pulse

	samples  int64
	originS  float64 // the stream time of sample 0, had there been no break
	paddingS float64 // the silence that Finish added
	freshS   float64 // nothing before this belongs to the present signal

	chain     chain
	comb      *comb
	combRuns  bool
	count     *count // nil until the second is known
	state     State
	stability *stability.Monitor

	strip    measure.History[Second]
	ticks    [wwv.Stations]int
	lastTick [wwv.Stations]measure.Value
	gaps     int
	lastGapS measure.Value
	start    streamStart

	events []Event
	fixes  []Fix
}

// New returns a Receiver with lane settings that have passed Check.
func New(lanes [Lanes]LaneConfig, active int) *Receiver {
	r := &Receiver{
		comb: &comb{}, stability: stability.NewRadioMonitor(), strip: measure.NewHistory[Second](stripSeconds),
		active: active,
	}
	for tone, hz := range [markerTones]float64{wwv.WWV.TickHz(), wwv.WWVH.TickHz(), wwv.HourMarkerHz} {
		r.markers[tone] = newNarrow(hz, nil)
	}
	for rail := range r.pending {
		r.data[rail].tone = newNarrow(wwv.CodeHz, dataFilter())
		r.pending[rail] = make([]float32, 0, stepSamples)
	}
	for lane, config := range lanes {
		r.lanes[lane].config = config
	}
	r.resetFilters()
	return r
}

func (r *Receiver) resetFilters() {
	r.blanker, r.agc = newBlanker(), dsp.NewAGC(agcTimeConstantS, rateHz)
	r.sync.design(syncFilter, Rectangular)
	for rail := range r.data {
		r.data[rail].filter = dataFilter()
	}
	for i := range r.lanes {
		r.lanes[i].tones = [wwv.Stations]tone{}
		r.lanes[i].configure(r.lanes[i].config)
	}
	r.plain.tuneToHour()
	r.hour.open = false
	r.chain = newChain()
	r.freshS, r.combRuns = r.nowS(), false
}

// Process takes the next run of audio.
func (r *Receiver) Process(audio front.Audio) {
	if audio.NewCarrier {
		r.dropCount(r.nowS(), "moved to another carrier")
		r.resetFilters()
	}
	for i, q := audio.I, audio.Q; len(i) > 0; {
		n := min(len(i), stepSamples-len(r.pending[railI]))
		r.pending[railI], i = append(r.pending[railI], i[:n]...), i[n:]
		if len(q) > 0 {
			r.pending[railQ], q = append(r.pending[railQ], q[:n]...), q[n:]
		}
		if len(r.pending[railI]) == stepSamples {
			r.filter()
			r.listen()
			r.keepCount(r.nowS() - lookAheadS)
		}
	}
}

// filter runs the pending step through every filter.
func (r *Receiver) filter() {
	i, q := r.pending[railI], r.pending[railQ]
	r.blanker.run(i, q)
	r.followGain(square(r.agc.Run(i, q)))
	for lane := range r.lanes {
		r.lanes[lane].add(i, q)
	}
	r.plain.audio[railI].add(i)
	for tone := range r.markers {
		r.markers[tone].add(i)
	}
	r.data[railI].add(i)
	r.data[railQ].tone.count = r.samples / binSamples
	r.data[railQ].add(q)
	r.samples += stepSamples
	r.pending[railI], r.pending[railQ] = i[:0], q[:0]
}

// Finish reports what the audio so far still holds, at the end of a stream or before a break.
func (r *Receiver) Finish() {
	endS := r.nowS() + seconds(int64(len(r.pending[railI])))
	hasQ := r.lanes[0].hasQ() || len(r.pending[railQ]) > 0
	// Two steps of silence carry the last tick through the filters.
	for range 2 {
		for rail, samples := range r.pending {
			if rail == railI || hasQ {
				r.pending[rail] = samples[:stepSamples]
				clear(r.pending[rail][len(samples):])
			}
		}
		r.filter()
	}
	r.listen()
	r.paddingS = r.nowS() - endS
	r.finishCount(endS)
}

// Restart begins a new stream at the given stream time, after Finish. The
// filters are reset and the counts are kept.
func (r *Receiver) Restart(streamS float64, reason string) {
	r.paddingS = 0
	r.originS = streamS - r.nowS()
	r.reportGap(r.nowS(), reason)
	r.dropCount(r.nowS(), "")
	r.resetFilters()
}

// SetLane changes the settings of lane 0 or 1, and starts both lanes' counts afresh.
func (r *Receiver) SetLane(lane int, config LaneConfig) {
	r.lanes[lane].configure(config)
	r.ResetCounts()
}

// Activate makes lane 0 or 1 the one that feeds the tracker.
func (r *Receiver) Activate(lane int) { r.active = lane }

// ResetCounts zeroes the lanes' counts.
func (r *Receiver) ResetCounts() {
	for i := range r.lanes {
		r.lanes[i].counts = laneCounts{}
	}
}

// Drain returns the events and fixes since the last call. They are valid until the next Process.
func (r *Receiver) Drain() ([]Event, []Fix) {
	events, fixes := r.events, r.fixes
	r.events, r.fixes = events[:0], fixes[:0]
	return events, fixes
}

// Heard reports whether a station's seconds are being heard.
func (r *Receiver) Heard() bool { return r.count != nil && r.count.heard() }

// UTCAtStart returns the UTC at which the first sample left a station, plus the
// path's delay. It is zero unless the time was decoded before any break.
func (r *Receiver) UTCAtStart() (time.Time, wwv.Station) { return r.start.utc, r.start.station }

func (r *Receiver) nowS() float64 { return seconds(r.samples) - r.paddingS }

func (r *Receiver) emit(e Event) {
	e.TS += r.originS
	r.events = append(r.events, e)
}

func (r *Receiver) reportGap(atS float64, reason string) {
	r.gaps, r.lastGapS = r.gaps+1, measure.Of(atS+r.originS)
	r.start.final = true
	r.stability.Step()
	r.emit(Event{Kind: Gap, TS: atS, Reason: reason})
}
