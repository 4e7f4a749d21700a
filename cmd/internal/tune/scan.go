package tune

import (
	"cmp"
	"slices"

	"tickscope/engine"
	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// dwellS on each frequency is enough to find a weak carrier, and for the ticks of a fair one to open the gate.
const dwellS = 10

// Band is what was heard on one frequency.
type Band struct {
	StationHz   float64
	CarrierDBHz measure.Value // the mean carrier to noise density
	Ticks       [wwv.Stations]int
	Clipped     measure.Value // the fraction of samples
	Refusal     string        // why the receiver could not go there
}

// Heard reports whether the band has a carrier or ticks.
func (b Band) Heard() bool { return b.CarrierDBHz.OK || b.ticking() }

func (b Band) ticking() bool { return b.Ticks != [wwv.Stations]int{} }

// rank sorts bands from best to worst. Ticks come first, as a carrier alone may
// be another station's or the receiver's own.
func rank(bands []Band) {
	const tickingDB = 1000
	merit := func(b Band) float64 {
		if b.ticking() {
			return b.CarrierDBHz.V + tickingDB
		}
		return b.CarrierDBHz.V
	}
	slices.SortStableFunc(bands, func(a, b Band) int { return cmp.Compare(merit(b), merit(a)) })
}

// dwell is the stay on one frequency. It first finds a gain that suits the
// level there, so that neither clipping nor the converter's noise decides the rank.
type dwell struct {
	tuner      receiver.Tuner
	controls   receiver.Controls
	band       Band
	visit      visit
	levellings int
}

func (d *dwell) add(reading front.Reading) error {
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
