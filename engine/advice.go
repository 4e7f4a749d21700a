package engine

import (
	"fmt"

	"tickscope/engine/hostclock"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
)

// Cause is the likeliest reason that reception is poor.
type Cause uint8

// The causes.
const (
	Listening Cause = iota // too early to tell
	Healthy
	NoCarrier
	NoStation // a signal, or audio, with no ticks in it
	Clipping
	LowGain
	Harmonic
	Leakage
	Fading
	NoTimeCode
	LostSamples
	Disagreement // between the radio and NTP
	WeakSignal
)

// Advice is one sentence that names a cause, from measurements, and what helps.
type Advice struct {
	Cause Cause
	Text  string
}

// What counts as a fault.
const (
	clippedShare = 0.001
	lowGainDBFS  = -39 // 1.4 steps of an 8-bit converter, below which it adds noise of its own
	deepFadeDB   = 12
	weakSNRDB    = 0
	recentGapS   = 60

	// How long to listen before the lack of something is a finding.
	levelAfterS, carrierAfterS, stationAfterS = 2, 10, 30
)

// advise names the first cause that the measurements show. A cause comes before
// those that it would bring about.
func advise(s *Snapshot, listenedS float64) Advice {
	if !s.HasRadio {
		return adviseOnNTP(&s.NTP)
	}
	for _, look := range [...]func(*Snapshot, float64) Advice{adviseOnLevel, adviseOnStream, adviseOnSearch, adviseOnTicks, adviseOnTime} {
		if advice := look(s, listenedS); advice.Text != "" {
			return advice
		}
	}
	return Advice{Listening, "Listening for the station."}
}

func say(cause Cause, format string, values ...any) Advice {
	return Advice{cause, fmt.Sprintf(format, values...)}
}

func adviseOnLevel(s *Snapshot, listenedS float64) Advice {
	switch f := &s.Front; {
	case listenedS < levelAfterS:
	case f.Clipped.V > clippedShare && f.IQ:
		return say(Clipping, "%.1f%% of samples clip: lower the gain (-), sweep it (s), or add an attenuator.", 100*f.Clipped.V)
	case f.Clipped.V > 10*clippedShare:
		return say(Clipping, "%.0f%% of the audio clips: turn down the receiver's volume or the input level.", 100*f.Clipped.V)
	case f.EightBit && f.LevelDBFS.OK && f.LevelDBFS.V < lowGainDBFS:
		return say(LowGain, "At %.0f dBFS the signal is in the lowest bits: raise the gain (+) or sweep it (s).", f.LevelDBFS.V)
	}
	return Advice{}
}

func adviseOnStream(s *Snapshot, _ float64) Advice {
	if r := &s.Radio; s.lostS.OK && r.TS-s.lostS.V < recentGapS {
		return say(LostSamples, "Samples were lost %.0f s ago: try a lower --rate, another USB port or a wired network.", r.TS-s.lostS.V)
	}
	return Advice{}
}

func adviseOnSearch(s *Snapshot, listenedS float64) Advice {
	r := &s.Radio
	if r.Stations[r.Reference].Heard || r.MarkerAgeS.OK && !r.MarkerLate && r.Stations[r.Reference].Ticks == 0 {
		return Advice{}
	}
	switch {
	case s.Front.IQ && !s.Front.CarrierFound && listenedS >= carrierAfterS:
		return say(NoCarrier, "No carrier: try another band (f) or scan them all (S), and check the antenna.")
	case r.State != radio.Acquiring:
		return say(Fading, "The ticks have faded out, and the clock coasts: wait, or try another band (f).")
	case listenedS < stationAfterS:
		return Advice{}
	case s.Front.IQ:
		return say(NoStation, "A carrier, but no ticks yet: a weak station takes minutes, or try another band (f).")
	}
	return say(NoStation, "No ticks in this audio yet: check that the receiver is on WWV or WWVH, in AM.")
}

func adviseOnTicks(s *Snapshot, _ float64) Advice {
	switch r := &s.Radio; {
	case r.Harmonic && !r.Lanes[r.ActiveLane].Config.Gate:
		return say(Harmonic, "A harmonic of the time code is in the tick band: only the gate stops it (g).")
	case r.Harmonic:
		return say(Harmonic, "A harmonic of the time code is in the tick band: keep the gate on, and try less gain (-).")
	case r.Leakage:
		return say(Leakage, "The 100 Hz time code leaks into the tick band: use a steeper high-pass (o).")
	}
	if depth := max(s.Radio.FadeDepthDB.V, s.Front.FadeDepthDB.V); depth >= deepFadeDB && s.Radio.State != radio.Acquiring {
		return say(Fading, "Fades of %.0f dB slow the decoding: wait, or try another band (f).", depth)
	}
	return Advice{}
}

func adviseOnTime(s *Snapshot, _ float64) Advice {
	r := &s.Radio
	snr := r.Stations[r.Reference].SNRDB
	switch {
	case r.State == radio.Acquiring:
		return Advice{}
	case s.Host.Agreement == hostclock.Disagree:
		return say(Disagreement, "Radio and NTP are at odds: check --latency and --locator, then the servers (5).")
	case r.CodeAbsent:
		return say(NoTimeCode, "No 100 Hz time code, so no time: use AM, and turn off the receiver's low cut.")
	case snr.OK && snr.V < weakSNRDB:
		return say(WeakSignal, "Weak at %.0f dB, so the time takes minutes: sweep the gain (s) or try another band (f).", snr.V)
	case r.State == radio.Recovering:
		return say(Listening, "The ticks are back. Waiting for a minute marker.")
	case r.State == radio.Tentative:
		return say(Listening, "The second is found. Waiting for the minute.")
	case !r.Clock.Known:
		return say(Listening, "Locked. Reading the time code, which takes a minute or more.")
	}
	return say(Healthy, "The signal is good. Nothing to fix.")
}

func adviseOnNTP(status *ntp.Status) Advice {
	if status.Known {
		return say(Healthy, "The servers give an offset. Nothing to fix.")
	}
	return say(Listening, "No offset yet: page 5 says why for each server.")
}
