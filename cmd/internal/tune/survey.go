package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"tickscope/engine"
	"tickscope/engine/front"
	"tickscope/engine/wwv"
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
	var bands []Band
	frequencies, gainsDB := wwv.FrequenciesHz(), s.tuner.Controls().GainsDB
	for i, hz := range frequencies {
		tuning := s.tuner.Tuning()
		if tuning.StationHz = hz; len(gainsDB) > 0 {
			tuning = receiver.Tuning{StationHz: hz, GainDB: receiver.NearestGainDB(gainsDB, tuning.GainDB)}
		}
		if err := s.tuner.Tune(tuning); err != nil {
			bands = append(bands, Band{StationHz: hz, Refusal: err.Error()})
			continue
		}
		// Whether gain has an effect may depend on the frequency.
		d := dwell{tuner: s.tuner, controls: s.tuner.Controls(), band: Band{StationHz: hz}}
		d.visit = visit{gainDB: tuning.GainDB, stale: staleReadings(d.controls)}
		stage := fmt.Sprintf("%g MHz", hz/1e6)
		err := s.listen(ctx, hz, d.hear, func(reading front.Reading) (bool, error) {
			s.progress(stage, (float64(i)+min(reading.EndS/dwellS, 1))/float64(len(frequencies)))
			return reading.EndS < dwellS, d.add(reading)
		})
		if err != nil {
			return nil, err
		}
		bands = append(bands, d.result())
	}
	rank(bands)
	return bands, nil
}

// Tune moves to a frequency, with the gain that the receiver had at the start.
func (s *Survey) Tune(stationHz float64) error {
	tuning := s.before
	tuning.StationHz = stationHz
	return s.tuner.Tune(tuning)
}

// Sweep runs a gain sweep to its end.
func (s *Survey) Sweep(ctx context.Context, sweep *Sweep) error {
	err := s.listen(ctx, s.tuner.Tuning().StationHz, func([]engine.Event) {}, func(reading front.Reading) (bool, error) {
		sweep.Add(reading)
		s.progress("gain", sweep.Progress())
		return sweep.Running(), sweep.err
	})
	sweep.Cancel()
	return err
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

// listen runs a new engine on a frequency, and passes on its events and each reading until take wants no more.
func (s *Survey) listen(ctx context.Context, hz float64, hear func([]engine.Event), take func(front.Reading) (more bool, err error)) error {
	e, err := engine.New(engine.DefaultConfig())
	if err != nil {
		return err
	}
	var lastS float64
	for started := false; ; started = true {
		if err := s.read(ctx, hz); err != nil {
			return err
		}
		if s.chunk.Start || !started {
			if err := e.Start(s.chunk.Format, s.chunk.Gap); err != nil {
				return err
			}
		}
		e.Samples(s.chunk.Block)
		hear(e.Events())
		if reading, ok := e.Reading(); ok && reading.EndS != lastS {
			lastS = reading.EndS
			if more, err := take(reading); !more || err != nil {
				return err
			}
		}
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
