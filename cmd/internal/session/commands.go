package session

import (
	"slices"

	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

func (s *Session) obey(command tui.Command) {
	switch command {
	case tui.SwitchLane:
		_, active := s.engine.Lanes()
		s.engine.Activate((active + 1) % radio.Lanes)
	case tui.NextOrder:
		s.changeLane(radio.LaneConfig.NextOrder)
	case tui.NextBandPass:
		s.changeLane(radio.LaneConfig.NextBandPass)
	case tui.NextWindow:
		s.changeLane(radio.LaneConfig.NextWindow)
	case tui.ToggleGate:
		s.changeLane(func(c radio.LaneConfig) radio.LaneConfig { c.Gate = !c.Gate; return c })
	case tui.ResetCounts:
		s.engine.ResetCounts()
		s.Notify("The lanes' counts start again.")
	case tui.ToggleRecording:
		s.toggleRecording()
	default:
		s.obeyTuner(command)
	}
	s.passOn()
}

func (s *Session) changeLane(change func(radio.LaneConfig) radio.LaneConfig) {
	lanes, active := s.engine.Lanes()
	if err := s.engine.SetLane(active, change(lanes[active])); err != nil {
		s.Notify(err.Error())
	}
}

func (s *Session) obeyTuner(command tui.Command) {
	if s.tuner == nil {
		s.Notify("Gain and band need a receiver that can be tuned; this source has neither.")
		return
	}
	// Any change of tuning ends a sweep or a scan, and starts from the settings before it.
	sweeping, scanning := s.sweep.running(), s.scan.running()
	s.cancelSweep()
	s.cancelScan()
	switch command {
	case tui.ToggleSweep:
		if !sweeping {
			s.startSweep()
		}
	case tui.ToggleScan:
		if !scanning {
			s.startScan()
		}
	default:
		s.step(command)
	}
}

func (s *Session) step(command tui.Command) {
	tuning, refusal := retune(command, s.tuner.Tuning(), s.tuner.Controls())
	if refusal != "" {
		s.Notify(refusal)
	} else if err := s.tuner.Tune(tuning); err != nil {
		s.Notify(err.Error())
	}
}

// retune returns the settings that a command asks for, or why it can have no effect.
func retune(command tui.Command, t receiver.Tuning, controls receiver.Controls) (_ receiver.Tuning, refusal string) {
	bands := wwv.FrequenciesHz()
	switch command {
	case tui.GainUp, tui.GainDown:
		return stepGain(t, controls, command == tui.GainUp)
	case tui.ToggleDigitalAGC:
		if !controls.DigitalAGC {
			return t, "This receiver has no digital AGC."
		}
		t.DigitalAGC = !t.DigitalAGC
	case tui.NextBand, tui.PreviousBand:
		up := command == tui.NextBand
		i := neighbour(bands[:], t.StationHz, up)
		t.StationHz = bands[(i+len(bands))%len(bands)]
	}
	return t, ""
}

func stepGain(t receiver.Tuning, controls receiver.Controls, up bool) (_ receiver.Tuning, refusal string) {
	gains := controls.GainsDB
	if len(gains) == 0 {
		if controls.GainNote == "" {
			return t, "This receiver's gain is fixed."
		}
		return t, controls.GainNote
	}
	i := neighbour(gains, t.GainDB, up)
	switch {
	case t.AutoGain: // any step leaves it
	case i < 0:
		return t, "The gain is at its lowest."
	case i == len(gains):
		return t, "The gain is at its highest."
	}
	t.GainDB, t.AutoGain = gains[min(max(i, 0), len(gains)-1)], false
	return t, ""
}

// neighbour returns the index of the step next above or below value, which is
// -1 or len(steps) where there is none.
func neighbour(steps []float64, value float64, up bool) int {
	i, exact := slices.BinarySearch(steps, value)
	switch {
	case !up:
		return i - 1
	case exact:
		return i + 1
	}
	return i
}
