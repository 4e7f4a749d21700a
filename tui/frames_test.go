package tui

import (
	"math"
	"math/rand/v2"
	"time"

	"tickscope/engine"
	"tickscope/engine/front"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/stability"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// These frames are built by hand, so that the pictures do not move with the receiver.

var of = measure.Of

// noise is a fixed sequence from -1 to 1. It is coarse, so that no machine's
// rounding moves a dot.
func noise(seed uint64) func() float64 {
	source := rand.NewPCG(seed, 1)
	return func() float64 { return float64(int(source.Uint64()%101+source.Uint64()%101)-100) / 101 }
}

// startingFrame is a receiver that has just been opened.
func startingFrame() *Frame {
	snapshot := &engine.Snapshot{HasRadio: true, Advice: engine.Advice{Text: "Listening."}}
	for i, config := range radio.DefaultLanes() {
		snapshot.Radio.Lanes[i].Config = config
	}
	snapshot.Radio.Verdict.Winner = -1
	return &Frame{Engine: snapshot, Source: receiver.Info{Name: "rtlsdr:0", Detail: "RTL-SDR Blog V4"}}
}

// lockedFrame is a healthy receiver and four servers, ten minutes in.
func lockedFrame() *Frame { return lockedFrameAt(641) }

// lockedFrameAt is the same at any second; second 600 is 15:29:00.
func lockedFrameAt(second int) *Frame {
	f := startingFrame()
	f.Tunable, f.Tuning = true, receiver.Tuning{StationHz: 10e6, GainDB: 28}
	f.Controls = receiver.Controls{GainsDB: []float64{0, 9, 20, 28, 37, 49.6}, DigitalAGC: true}
	s := f.Engine
	s.Front, s.Radio, s.NTP = frontStatus(), radioStatus(second), ntpStatus()
	s.Host = hostclock.Status{
		OffsetS: of(3.9e-3), ErrorS: of(0.2e-3), MaxErrorS: of(1.2e-3), Qualified: true, PathDelayS: of(2.6e-3), PathErrorS: of(0.4e-3),
		LatencyKnown: true, MeasuredLatencyS: of(14.2e-3), Agreement: hostclock.Agree,
		JointOffsetS: of(3.4e-3), JointErrorS: of(0.9e-3), JointSource: "WWV", RadioChosen: true,
	}
	s.Advice = engine.Advice{Cause: engine.Healthy, Text: "Signal is strong. Nothing to fix."}
	for i, entry := range s.Radio.Seconds {
		event := radio.Event{Kind: radio.Tick, TS: entry.TS, Number: i + 1, SNRDB: entry.SNRDB.V, ErrorUs: entry.ErrorUs}
		if entry.Outcome == radio.TickSeen {
			f.Events = append(f.Events, engine.Event{TS: entry.TS, Radio: event})
		}
		if entry.Rejected {
			f.Events = append(f.Events, engine.Event{TS: entry.TS + 0.03, Radio: radio.Event{Kind: radio.Reject, DurMs: 497, Reject: radio.TooLong}})
		}
	}
	f.Events = f.Events[len(f.Events)-200:]
	return f
}

// troubledFrame has lost its link while recording, and coasts.
func troubledFrame() *Frame {
	f := lockedFrame()
	f.Source = receiver.Info{Name: "sim:dropout", Kind: receiver.Simulated, Link: "connection refused; trying again in 4 s", Restarts: 2, DroppedS: 1.5}
	f.Record = Record{Name: "night.sigmf-data", Seconds: 754, Bytes: 40e6}
	f.Hint = "This is the demo. Plug in an RTL-SDR, or name a source: tickscope --help"
	r, host := &f.Engine.Radio, &f.Engine.Host
	r.State, r.Clock.Predicted, r.MarkerLate, r.MarkerAgeS, r.TickRate = radio.Recovering, true, true, of(101), of(0.4)
	for i := len(r.Seconds) - 35; i < len(r.Seconds); i++ {
		r.Seconds[i] = radio.Second{TS: r.Seconds[i].TS}
	}
	host.Holdover, host.Agreement, host.OffsetS = true, hostclock.Disagree, of(0.25)
	return f
}

func scanningFrame() *Frame {
	f := lockedFrame()
	f.Tuning.StationHz = 20e6
	f.Scan = Scan{Running: true, Progress: 0.7, StationHz: 20e6, Bands: []ScanBand{
		{StationHz: 10e6, CarrierDBHz: of(61.5), Ticks: [2]int{10, 9}, Clipped: of(0)},
		{StationHz: 15e6, CarrierDBHz: of(24), Clipped: of(0)},
		{StationHz: 5e6, Clipped: of(0)},
		{StationHz: 2.5e6, Refusal: "out of range"},
	}}
	return f
}

func sweepingFrame() *Frame {
	f := lockedFrame()
	f.Sweep = Sweep{Running: true, Progress: 0.8, Points: []SweepPoint{
		{0, of(41), 0}, {9, of(50), 0}, {20, of(58), 0}, {28, of(61), 0}, {37, of(55), 0.02},
	}}
	return f
}

func ntpOnlyFrame() *Frame {
	f := &Frame{Engine: &engine.Snapshot{NTP: ntpStatus(), Advice: engine.Advice{Cause: engine.Healthy, Text: "Three of four servers agree."}}}
	for i := range 5 {
		f.Events = append(f.Events, engine.Event{IsNTP: true, TS: float64(3800 + 64*i), NTP: f.Engine.NTP.Estimate})
	}
	return f
}

func radioOnlyFrame() *Frame {
	f := lockedFrame()
	f.Source = receiver.Info{Name: "recordings/wwv 5 MHz.wav", Kind: receiver.Recording, DurationS: 900}
	f.Tunable, f.Controls = false, receiver.Controls{}
	f.Engine.NTP, f.Engine.Host = ntp.Status{}, hostclock.Status{}
	return f
}

func frontStatus() front.Status {
	random := noise(1)
	spectrum := func(second int) []float32 {
		bins := make([]float32, 257)
		for i := range bins {
			bins[i] = float32(-92 + 3*random())
		}
		bins[128] = -31
		bins[128-6], bins[128+6], bins[128-64], bins[128+64] = -55, -55, -66, -66
		if second%60 < 45 {
			bins[128-38], bins[128+38] = -44, -44
		}
		return bins
	}
	status := front.Status{
		IQ: true, StationHz: of(10e6), CarrierFound: true, CarrierOffsetHz: of(-124.1), CarrierDBHz: of(68.4), FadeDepthDB: of(3),
		LevelDBFS: of(-24.3), PeakDBFS: of(-13.8), PeakHoldDBFS: of(-8.2), Clipped: of(0),
		Spectrum: front.Spectrum{FirstHz: -2000, StepHz: 15.625, DB: spectrum(0)},
	}
	for second := range 64 {
		status.Waterfall = append(status.Waterfall, spectrum(second))
	}
	return status
}

func radioStatus(now int) radio.Status {
	minute := time.Date(2026, 3, 14, 15, 19+now/60, 0, 0, time.UTC)
	flags := wwv.Flags{DUT1Tenths: -1, DSTAtStart: true, DSTAtEnd: true}
	r := radio.Status{
		TS: float64(now) + 0.4, State: radio.Locked, Confidence: 1, MarkerAgeS: of(float64(now % 60)),
		Stations: [wwv.Stations]radio.StationStatus{{Heard: true, Ticks: 612, SNRDB: of(31)}, {Heard: true, Ticks: 580, SNRDB: of(12), DelayMs: of(14.3)}},
		Gate:     radio.GateStatus{On: true, HalfWidthMs: 15, Source: "marker"}, EpochErrorS: of(12e-6), SecondOfMin: of(float64(now % 60)),
		Clock:    radio.Clock{Known: true, UTC: minute.Add(time.Duration(now%60)*time.Second + 400*time.Millisecond), DUT1S: of(-0.1), FlagsKnown: true, Flags: flags},
		ClockPPM: of(12.41), ClockErrPPM: of(0.03), TickRate: of(0.98), Seconds: seconds(now),
		Lanes:       [radio.Lanes]radio.LaneStatus{lane(2, 14), lane(4, 2)},
		Verdict:     radio.Verdict{Seconds: 630, Winner: 1, TickChance: of(0.61), Chance497: of(0.0004), Cure: true, Explanation: "Lane B removes 12 of lane A's 14 rejects of 497 ms and keeps the ticks."},
		Code:        timecode.Status{Aligned: true, Latest: (now + 59) % 60, MarginLog10: of(23)},
		CodeLevelDB: of(-7), CodePulseMs: of(201), Blanked: of(0.0012), Stability: stabilityStatus(float64(now), 1, 12.41),
	}
	random := noise(2)
	for i, symbol := range wwv.Frame(minute, flags) {
		r.Code.Cells[i] = timecode.Cell{Heard: i != 33, Symbol: symbol, Confidence: min(1, 1.2+0.7*random()), Stale: i > r.Code.Latest}
	}
	for field, value := range wwv.Digits(minute, flags) {
		r.Code.Digits[field] = timecode.Digit{Value: value, Confidence: of(0.9999)}
	}
	r.Code.Digits[wwv.DUT1Size].Confidence = of(0.72)
	return r
}

func seconds(now int) []radio.Second {
	var all []radio.Second
	for t := now - 599; t <= now; t++ {
		random := noise(uint64(t))
		s := radio.Second{TS: float64(t), Outcome: radio.TickSeen, ErrorUs: of(9 * random()), SNRDB: of(31 + 2*random()), Rejected: t%60 == 39}
		switch t % 60 {
		case 0:
			s = radio.Second{TS: s.TS, Outcome: radio.MarkSeen}
		case 29, 59:
			s = radio.Second{TS: s.TS, Outcome: radio.NoneDue}
		case 33:
			s = radio.Second{TS: s.TS, Outcome: radio.Missed}
		case 18:
			s.ErrorUs = of(4000)
		}
		all = append(all, s)
	}
	return all
}

func lane(order, rejects497 int) radio.LaneStatus {
	l := radio.LaneStatus{
		Config: radio.LaneConfig{HighPassOrder: order, Gate: true}, Ticks: 610 + order/2, Misses: 11 - order/2, SNRDB: of(31.2), JitterUs: of(4.1),
		Rejects: [radio.RejectReasons]int{1, rejects497 + 3, 5}, Rejects497: rejects497,
		RejectsByLen: [radio.RejectBins]int{1, 5, 0, 0, 3, 0, rejects497}, Shape: radio.Shape{FirstMs: -60, StepMs: 0.5},
	}
	for i := range 241 {
		l.Shape.Level = append(l.Shape.Level, max(0.03, 1-math.Abs(float64(i-120))/10))
	}
	for i := range 201 {
		hz := float64(i * radio.ResponseStepHz)
		l.ResponseDB = append(l.ResponseDB, -math.Abs(hz-1000)/41-float64(order)*max(0, 500-hz)/29)
	}
	return l
}

func stabilityStatus(nowS, stepS, ppm float64) stability.Status {
	s := stability.Status{
		Mode: stability.Lock, DriftUsPerS: of(ppm), JitterUsPerS: of(4.8), Alpha: of(0.21), BaselineS: of(stepS), Spikes: 3, MedianPPM: of(0.011),
		Window: stability.WindowStats{Count: 64, Size: 64, MeanPPM: 0.02, PeakPPM: 0.9, VariancePPM2: 0.13, LockSuggested: true, HoldoverSuggested: true},
	}
	random := noise(3)
	for i := range 240 {
		at, jitter := nowS-float64(239-i)*stepS, 7.1-float64(i)/103
		present := i < 100 || i > 120
		s.DriftHistory = append(s.DriftHistory, measure.Point{TS: at, Y: measure.Value{V: ppm + float64(240-i)/301 + random()/7, OK: present}})
		s.JitterHistory = append(s.JitterHistory, measure.Point{TS: at, Y: measure.Value{V: jitter, OK: present}})
		s.AlphaHistory = append(s.AlphaHistory, measure.Point{TS: at, Y: measure.Value{V: 0.3 - (jitter-2)/30, OK: present}})
	}
	for tau := 1.0; tau <= 128; tau *= 2 {
		s.Allan = append(s.Allan, stability.AllanPoint{TauS: tau * stepS, Deviation: 4.1e-6/tau + 3e-8})
	}
	return s
}

func ntpStatus() ntp.Status {
	return ntp.Status{
		Peers: []ntp.PeerStatus{
			peer("gps.lan", ntp.System, "the nearest of those that agree", 3.2e-3, 8e-3),
			peer("ntp1.example", ntp.Survivor, "agrees with the majority", 2.1e-3, 21e-3),
			peer("ntp2.example", ntp.Survivor, "agrees with the majority", 4.4e-3, 34e-3),
			peer("old.example", ntp.Falseticker, "its interval misses the majority's", 55e-3, 18e-3),
		},
		Known: true, Estimate: ntp.Estimate{OffsetS: 3.2e-3, ErrorS: 0.4e-3, MaxErrorS: 4.6e-3, SystemPeer: "gps.lan"},
		Survivors: 3, LowS: of(-1.8e-3), HighS: of(8.2e-3), HostPPM: of(-8.13),
		Discipline: ntp.DisciplineStatus{State: "SYNC", OffsetS: of(3.1e-3), FreqPPM: of(-8.2), JitterS: of(0.21e-3), PollS: 64},
		Stability:  stabilityStatus(4032, 16, -8.13),
	}
}

func peer(name string, state ntp.PeerState, reason string, offsetS, delayS float64) ntp.PeerStatus {
	p := ntp.PeerStatus{
		Name: name, State: state, Reason: reason, RefID: "GPS", Stratum: of(1), Reach: 0xfb, PollS: 64, AgeS: of(12),
		OffsetS: of(offsetS), DelayS: of(delayS), JitterS: of(delayS / 31), DispersionS: of(0.9e-3), RootDistanceS: of(delayS/2 + 1e-3), FilterGainDB: of(11.4),
	}
	random := noise(4)
	for i := range 64 {
		out, back := 3e-3*math.Abs(random()), 3e-3*math.Abs(random())
		p.Samples = append(p.Samples, ntp.Sample{TS: float64(64 * i), OffsetS: offsetS + (out-back)/2, DelayS: delayS + out + back, FilteredS: of(offsetS + (out-back)/17)})
	}
	return p
}
