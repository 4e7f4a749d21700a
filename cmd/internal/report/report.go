// Package report writes what the engine measured as text, JSON Lines, CSV and
// Prometheus metrics.
package report

import (
	"tickscope/engine"
	"tickscope/sources/receiver"
)

// Log writes the events of a run as they come, and then its summary. Each call
// makes at most one write, of whole lines.
type Log interface {
	Event(engine.Event) error
	Summary(*engine.Snapshot, receiver.Info) error
}
