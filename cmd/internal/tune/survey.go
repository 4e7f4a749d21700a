package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"tickscope/engine"
	"tickscope/sources/receiver"
)

const (
	// patience is how long a receiver may send nothing, or stay on the wrong frequency.
	patience = 20 * time.Second

	// restoreTime is how long Restore goes on reading, so that the settings reach the device before it is closed.
	restoreTime = 500 * time.Millisecond
)

// Survey reads a receiver for a band scan and a gain sweep, with no session around it.
type Survey struct {
	tuner    receiver.Tuner
	before   receiver.Tuning
	progress func(stage string, done float64)
	chunk    receiver.Chunk
}

// NewSurvey returns a Survey that tells progress how far each stage has come, from 0 to 1.
func NewSurvey(tuner receiver.Tuner, progress func(stage string, done float64)) *Survey {
	return &Survey{tuner: tuner, before: tuner.Tuning(), progress: progress}
}

// Scan listens on each of the stations' frequencies, and returns them best first.
func (s *Survey) Scan(ctx context.Context) ([]Band, error) {
	scan := NewScan(s.tuner)
	for scan.Running() {
		s.progress(fmt.Sprintf("%g MHz", scan.StationHz()/1e6), scan.Progress())
		if err := s.read(ctx, scan.StationHz()); err != nil {
			return nil, err
		}
		scan.Add(&s.chunk)
	}
	return scan.Bands(), scan.err
}

// Tune moves to a frequency, with the gain that the receiver had at the start.
func (s *Survey) Tune(stationHz float64) error {
	tuning := s.before
	tuning.StationHz = stationHz
	return s.tuner.Tune(tuning)
}

// Sweep runs a gain sweep to its end.
func (s *Survey) Sweep(ctx context.Context, sweep *Sweep) error {
	defer sweep.Cancel()
	var l listener
	for hz := s.tuner.Tuning().StationHz; sweep.Running(); {
		if err := s.read(ctx, hz); err != nil {
			return err
		}
		reading, fresh, err := l.add(&s.chunk, func([]engine.Event) {})
		if err != nil {
			return err
		}
		if fresh {
			sweep.Add(reading)
			s.progress("gain", sweep.Progress())
		}
	}
	return sweep.err
}

// Restore puts the receiver's settings back as they were at the start.
func (s *Survey) Restore() error {
	if err := s.tuner.Tune(s.before); err != nil {
		return err
	}
	s.Settle()
	return nil
}

// Settle lets the latest settings reach a live receiver.
func (s *Survey) Settle() {
	ctx, cancel := context.WithTimeout(context.Background(), restoreTime)
	defer cancel()
	for s.tuner.Info().Kind == receiver.Live && s.tuner.Read(ctx, &s.chunk) == nil {
		s.chunk.Reset()
	}
}

// read gets the next chunk of a frequency, past any that were on their way from the last.
func (s *Survey) read(ctx context.Context, hz float64) error {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		s.chunk.Reset()
		err := s.tuner.Read(limited, &s.chunk)
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			info := s.tuner.Info()
			return fmt.Errorf("%s: no samples from %g MHz for %v: %s", info.Name, hz/1e6, patience, cmp.Or(info.Link, "check the receiver"))
		}
		if err != nil || s.chunk.Format.StationHz == hz {
			return err
		}
	}
}
