// Package receiver is the contract between a source of samples and the session
// that reads it.
package receiver

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tickscope/engine/ntp"
	"tickscope/engine/sample"
)

// Source gives samples. One goroutine calls Read and Close; any may call Info.
type Source interface {
	// Read fills chunk with what comes next, reusing its slices. It returns
	// io.EOF at the end of a file. A live source blocks until samples arrive
	// and reconnects by itself, so any other error is final.
	Read(ctx context.Context, chunk *Chunk) error
	Info() Info
	Close() error
}

// Chunk is one step of a source. Its parts apply in the order of the fields.
type Chunk struct {
	Start     bool          // a stream begins: the first chunk, a reconnect or a retune
	Format    sample.Format // always set
	Gap       string        // why samples were lost before Block, or why the stream began again
	Block     sample.Block
	Exchanges []ntp.Exchange // recorded or simulated, completed by the end of Block
}

// Reset empties c and keeps its memory.
func (c *Chunk) Reset() {
	*c = Chunk{Block: sample.Block{CU8: c.Block.CU8[:0], F32: c.Block.F32[:0]}, Exchanges: c.Exchanges[:0]}
}

// Kind says what a source's samples can be trusted for.
type Kind uint8

// The kinds. Only a Live source says anything about this host's clock.
const (
	Live      Kind = iota // paced by its own clock, and stamped on arrival
	Recording             // gives samples as fast as it is read
	Simulated             // the same, with simulated arrival times
)

// Info describes a source as it is now.
type Info struct {
	Name      string // as the user gave it; it may hold any characters
	Kind      Kind
	Detail    string   // the device or container, in a few words
	Note      string   // a guess or a warning that the user should see once, with the flag or step that settles it
	DurationS float64  // of a file; 0 when unknown
	Peers     []string // the NTP servers whose exchanges come in its chunks
	Link      string   // empty while samples flow; otherwise what is wrong, in a few words
	Remote    bool     // the receiver is across the internet, at an unknown delay
	Restarts  int
	DroppedS  float64 // of samples dropped because the reader fell behind
}

// Hurrier is a Source that can give longer chunks, which cost less, to a reader
// that does not pace them. Call Hurry before the first Read.
type Hurrier interface{ Hurry() }

// Tuning is a receiver's settings.
type Tuning struct {
	StationHz  float64
	GainDB     float64
	AutoGain   bool // the tuner chooses its own gain
	DigitalAGC bool
}

// Controls says which settings of a receiver have an effect.
type Controls struct {
	GainsDB    []float64 // the steps, rising; empty where gain does nothing
	GainNote   string    // where it does nothing: why, and what to use instead
	DigitalAGC bool
	LagS       float64 // of samples that may still come with the old gain after a change
}

// NearestGainDB returns the step nearest to db, or db itself if there are none.
func NearestGainDB(stepsDB []float64, db float64) float64 {
	if len(stepsDB) == 0 {
		return db
	}
	return slices.MinFunc(stepsDB, func(a, b float64) int { return cmp.Compare(math.Abs(a-db), math.Abs(b-db)) })
}

// Tuner is a Source whose settings can change while it runs. Its methods may be
// called from any goroutine, and never wait for the device. A change of
// frequency shows as a Start chunk; a change of gain does not break the stream.
type Tuner interface {
	Source
	Controls() Controls
	Tuning() Tuning
	Tune(Tuning) error
}

// Gain is a tuner gain that the user asked for. The zero Gain leaves it to the receiver.
type Gain struct {
	Set, Auto bool
	DB        float64
}

// DefaultStationHz is where a receiver starts: both stations are on it, and it
// carries by day and by night more often than any other frequency.
const DefaultStationHz = 10e6
