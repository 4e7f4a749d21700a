package session

import "tickscope/tui"

type sweep struct{}

func (sweep) status() tui.Sweep { return tui.Sweep{} }

func (s *Session) toggleSweep() { s.Notify("This build has no gain sweep.") }
func (s *Session) stepSweep()   {}
func (s *Session) cancelSweep() {}
