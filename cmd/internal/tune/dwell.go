package tune

import (
	"tickscope/engine"
	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// dwellS on each frequency is enough to find a weak carrier, and for the ticks of a fair one to open the gate.
const dwellS = 10

// listener runs an engine of its own, so that nothing heard before and no lane's setting colours the result.
type listener struct {
	engine *engine.Engine
	lastS  float64 // the end of the latest reading
}

// add takes a chunk, and returns the reading that it completes, if any.
func (l *listener) add(chunk *receiver.Chunk, hear func([]engine.Event)) (_ front.Reading, fresh bool, err error) {
	first := l.engine == nil
	if first {
		l.engine, err = engine.New(engine.DefaultConfig())
	}
	if err == nil && (first || chunk.Start) {
		err = l.engine.Start(chunk.Format, chunk.Gap)
	}
	if err != nil {
		return front.Reading{}, false, err
	}
	l.engine.Samples(chunk.Block)
	hear(l.engine.Events())
	reading, ok := l.engine.Reading()
	if fresh = ok && reading.EndS != l.lastS; fresh {
		l.lastS = reading.EndS
	}
	return reading, fresh, nil
}

// dwell is the stay on one frequency. It first finds a gain that suits the
// level there, so that neither clipping nor the converter's noise decides the rank.
type dwell struct {
	tuner      receiver.Tuner
	controls   receiver.Controls
	listener   listener
	band       Band
	visit      visit
	levellings int
	astrayS    float64 // of samples from another frequency
}

func newDwell(tuner receiver.Tuner, hz float64) (dwell, error) {
	tuning := tuner.Tuning()
	tuning.StationHz = hz
	if gainsDB := tuner.Controls().GainsDB; len(gainsDB) > 0 {
		tuning = receiver.Tuning{StationHz: hz, GainDB: receiver.NearestGainDB(gainsDB, tuning.GainDB)}
	}
	if err := tuner.Tune(tuning); err != nil {
		return dwell{}, err
	}
	controls := tuner.Controls() // whether gain has an effect may depend on the frequency
	return dwell{
		tuner: tuner, controls: controls, band: Band{StationHz: hz},
		visit: visit{gainDB: tuning.GainDB, stale: staleReadings(controls)},
	}, nil
}

// progress goes from 0 to 1.
func (d *dwell) progress() float64 { return min(d.listener.lastS/dwellS, 1) }

func (d *dwell) add(chunk *receiver.Chunk) error {
	if chunk.Format.StationHz != d.band.StationHz {
		if frames := chunk.Block.Frames(chunk.Format); frames > 0 {
			d.astrayS += float64(frames) / chunk.Format.RateHz
		}
		if d.astrayS > patience.Seconds() {
			return errStayed
		}
		return nil
	}
	reading, fresh, err := d.listener.add(chunk, d.hear)
	if !fresh {
		return err
	}
	return d.level(reading)
}

func (d *dwell) level(reading front.Reading) error {
	if !d.visit.add(reading) || len(d.visit.readings) > 1 || len(d.controls.GainsDB) == 0 || d.levellings == maxLevellings {
		return nil
	}
	gainDB := d.visit.levelled(d.controls.GainsDB)
	if gainDB == d.visit.gainDB {
		return nil
	}
	d.visit, d.levellings = visit{gainDB: gainDB, stale: staleReadings(d.controls)}, d.levellings+1
	return d.tuner.Tune(receiver.Tuning{StationHz: d.band.StationHz, GainDB: gainDB})
}

func (d *dwell) hear(events []engine.Event) {
	for _, event := range events {
		if !event.IsNTP && event.Radio.Kind == radio.Tick {
			d.band.Ticks[event.Radio.Station]++
		}
	}
}

func (d *dwell) result() Band {
	if carrierDB := d.visit.carrierDB(); carrierDB.OK {
		d.band.CarrierDBHz = measure.Of(carrierDB.V - d.visit.noiseDB().V)
	}
	d.band.Clipped = measure.Of(d.visit.clipped())
	return d.band
}
