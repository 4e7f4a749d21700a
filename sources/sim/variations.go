package sim

import (
	"time"

	"tickscope/engine/wwv"
	"tickscope/sources/ntp/simnet"
)

func fading(f Fading) func(*Scenario) {
	return func(s *Scenario) { s.Signal.SNRDB, s.Signal.Path.Fading = 15, f }
}

// variations are the named scenarios, each a change to the healthy one.
var variations = []struct {
	name, description string
	change            func(*Scenario)
}{
	{"healthy", "A strong, steady WWV, and servers that agree with it", func(*Scenario) {}},
	{"wwvh", "WWVH alone, with its 1200 Hz ticks", func(s *Scenario) {
		s.Signal.Station, s.Signal.Path.DelayS = wwv.WWVH, 0.0141
	}},
	{"two-stations", "WWV, and WWVH 6 dB weaker and 14 ms later", func(s *Scenario) {
		s.Signal.SNRDB, s.Signal.Other = 20, &Path{LevelDB: -6, DelayS: 0.0182, PhaseDeg: 70, DopplerHz: 0.13}
	}},
	{"weak", "-10 dB: no single tick stands out, yet the time is found", func(s *Scenario) {
		s.Signal.SNRDB, s.Dongle.GainDB = -10, 40.2
	}},
	{"fading-good", "Two rays 0.5 ms apart, fading at 0.1 Hz", fading(GoodPath())},
	{"fading-moderate", "Two rays 1 ms apart, fading at 0.5 Hz", fading(ModeratePath())},
	{"fading-poor", "Two rays 2 ms apart, fading at 1 Hz", fading(PoorPath())},
	{"deep-fading", "The signal sinks by 30 dB and returns, every 40 s", func(s *Scenario) {
		s.Signal.SNRDB, s.Signal.Path.Deep = 20, DeepFade{DepthDB: 30, PeriodS: 40}
	}},
	{"crashes", "A thunderstorm: eight static crashes a second", func(s *Scenario) {
		s.Signal.SNRDB, s.Signal.Crashes, s.Dongle.GainDB = 10, Crashes{PerS: 8, LevelDB: 10}, 20.7
	}},
	{"dropouts", "The signal vanishes for three minutes in every eight", func(s *Scenario) {
		s.Signal.Dropouts = []Span{{StartS: 120, LengthS: 180, EveryS: 480}}
	}},
	{"leakage", "Strong 100 Hz pulses: 497 ms rejects, until lane A has a high-pass (o)", func(s *Scenario) {
		s.Signal.CodeBoostDB, s.Dongle.GainDB, s.Unfiltered = LeakageDB, 22.9, true
	}},
	{"harmonic", "497 ms rejects from a true 1000 Hz harmonic, which only the gate cures", func(s *Scenario) {
		s.Signal.Harmonic = 0.5
	}},
	{"heterodyne", "A strong carrier 240 Hz away: order 4 clearly beats order 2", func(s *Scenario) {
		s.Signal.SNRDB, s.Signal.Carriers, s.Dongle.GainDB = 20, []Tone{{Hz: 240, LevelDB: 31}}, 8.7
	}},
	{"tie", "Only white noise, at 10 dB: orders 2 and 4 tie", func(s *Scenario) {
		s.Signal.SNRDB, s.Dongle.GainDB = 10, 36.4
	}},
	{"hum", "50 Hz mains hum, with its second harmonic on the time code", func(s *Scenario) {
		s.Signal.Hum = Tone{Hz: 50, LevelDB: -6}
	}},
	{"no-carrier", "10 MHz is dead, and the station is heard on 5 MHz", func(s *Scenario) {
		s.BandsDB = [6]float64{-15, -3, -90, -90, -90, -90}
	}},
	{"no-station", "A carrier with talk on it, and no time signal", func(s *Scenario) {
		s.Signal.OffAir, s.Signal.Intruder = true, Speech
	}},
	{"no-code", "Ticks and markers with no time code: a lock, but no time", func(s *Scenario) {
		s.Signal.Code = NoCode
	}},
	{"weak-code", "A time code 15 dB below its usual level", func(s *Scenario) {
		s.Signal.SNRDB, s.Signal.CodeBoostDB, s.Dongle.GainDB = 10, -15, 36.4
	}},
	{"clipping", "Too much gain among strong broadcasters", func(s *Scenario) {
		s.Dongle.CrowdDB, s.Dongle.GainDB = 30, 33.8
	}},
	{"low-gain", "Too little gain: the signal lies in the lowest bit", func(s *Scenario) {
		s.Dongle.SkyDB, s.Dongle.GainDB = 12, 2.7
	}},
	{"direct-sampling", "A dongle whose gain does nothing on short wave", func(s *Scenario) {
		s.Dongle.Direct = true
	}},
	{"lost-samples", "The USB link loses 137 ms of samples every 40 s, with no sign", func(s *Scenario) {
		s.Signal.Losses = []Span{{StartS: 20, LengthS: 0.137, EveryS: 40}}
	}},
	{"wander", "A crystal 87 ppm off, which wanders with the temperature", func(s *Scenario) {
		s.Signal.ClockPPM, s.Signal.WanderPPM = -87, 5
	}},
	{"disagreement", "Every server is 2 s wrong, and only the radio can tell", func(s *Scenario) {
		for i := range s.Servers {
			s.Servers[i].ErrorS = 2
		}
	}},
	{"falseticker", "One server of four is 80 ms wrong", func(s *Scenario) { s.Servers[1].ErrorS = 0.08 }},
	{"network-down", "The servers stop answering after two minutes, and the radio carries on", func(s *Scenario) {
		for i, server := range s.Servers {
			s.Servers[i] = server.With(simnet.Fault{Kind: simnet.Dead, FromS: 120})
		}
	}},
	{"host-wrong", "The host's clock is 1.7 s behind, and radio and servers both say so", func(s *Scenario) {
		s.Host.OffsetS = 1.7
	}},
	{"leap-second", "The year ends with a leap second, three minutes in", func(s *Scenario) {
		s.Signal.Start = time.Date(2027, time.December, 31, 23, 56, 46, 700e6, time.UTC)
		s.Signal.Flags = wwv.Flags{DUT1Tenths: -5, LeapWarning: true}
	}},
}
