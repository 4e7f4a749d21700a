package session

import (
	"tickscope/cmd/internal/tune"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

// scan is the latest band scan, if there has been one.
type scan struct{ *tune.Scan }

func (s scan) running() bool { return s.Scan != nil && s.Running() }

func (s scan) status() tui.Scan {
	if s.Scan == nil {
		return tui.Scan{}
	}
	status := tui.Scan{Running: s.Running(), Progress: s.Progress(), StationHz: s.StationHz(), BestHz: s.Best()}
	for _, band := range s.Bands() {
		status.Bands = append(status.Bands, tui.ScanBand(band))
	}
	return status
}

func (s *Session) startScan() {
	if s.scan = (scan{tune.NewScan(s.tuner)}); !s.scan.Running() {
		s.Notify(s.scan.Summary())
	}
}

func (s *Session) stepScan(chunk *receiver.Chunk) {
	if !s.scan.running() {
		return
	}
	if s.scan.Add(chunk); !s.scan.Running() {
		s.Notify(s.scan.Summary())
	}
}

func (s *Session) cancelScan() {
	if s.scan.running() {
		s.scan.Cancel()
		s.Notify(s.scan.Summary())
	}
}
