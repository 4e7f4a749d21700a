package session

import (
	"tickscope/cmd/internal/tune"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

// sweep is the latest gain sweep, if there has been one.
type sweep struct{ *tune.Sweep }

func (s sweep) running() bool { return s.Sweep != nil && s.Running() }

func (s sweep) status() tui.Sweep {
	if s.Sweep == nil {
		return tui.Sweep{}
	}
	status := tui.Sweep{Running: s.Running(), Progress: s.Progress(), BestDB: s.Best()}
	for _, point := range s.Points() {
		status.Points = append(status.Points, tui.SweepPoint(point))
	}
	return status
}

func (s *Session) startSweep() {
	started, err := tune.NewSweep(s.tuner)
	if err != nil {
		s.Notify(err.Error())
		return
	}
	s.sweep = sweep{started}
}

// interruptSweep cancels a sweep at a break in the stream, unless it has measured
// nothing yet: the break may be the change of band that it waits for.
func (s *Session) interruptSweep() {
	if s.sweep.running() && len(s.sweep.Points()) > 0 {
		s.cancelSweep()
	}
}

func (s *Session) stepSweep(chunk *receiver.Chunk) {
	if !s.sweep.running() || chunk.Format.StationHz != s.tuner.Tuning().StationHz {
		return
	}
	if reading, ok := s.engine.Reading(); ok {
		s.sweep.Add(reading)
	}
	if !s.sweep.Running() {
		s.Notify(s.sweep.Summary())
	}
}

func (s *Session) cancelSweep() {
	if s.sweep.running() {
		s.sweep.Cancel()
		s.Notify("The sweep was cancelled, and the gain is as it was.")
	}
}
