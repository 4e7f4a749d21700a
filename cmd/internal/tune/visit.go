package tune

import (
	"math"
	"slices"

	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/sources/receiver"
)

const (
	readingS = 0.2

	// minSettleS allows for samples that wait between the receiver and the engine.
	minSettleS = 0.5

	// minCarrierDBHz is what the mean of three readings of noise passes once in 2000 times.
	minCarrierDBHz = 12

	maxLevellings = 3 // tries at a gain that suits the level
)

// visit is a stay at one setting.
type visit struct {
	gainDB   float64
	wanted   int // readings, after settling
	stale    int // readings still to be thrown away
	readings []front.Reading
}

// staleReadings returns how many readings may hold samples from before a change of gain.
func staleReadings(c receiver.Controls) int {
	return int(math.Ceil(max(c.LagS, minSettleS) / readingS))
}

// add takes a reading, and reports whether the visit is complete.
func (v *visit) add(r front.Reading) bool {
	if v.stale > 0 {
		v.stale--
		return false
	}
	v.readings = append(v.readings, r)
	return len(v.readings) >= v.wanted
}

// values returns one measurement from each reading that has it.
func (v *visit) values(of func(front.Reading) measure.Value) (values []float64) {
	for _, r := range v.readings {
		if value := of(r); value.OK {
			values = append(values, value.V)
		}
	}
	return values
}

// carrierDB returns the carrier's mean power, unless noise alone could have given it.
func (v *visit) carrierDB() measure.Value {
	db, noiseDB := decibels(mean(v.values(func(r front.Reading) measure.Value { return r.CarrierPower }))), v.noiseDB()
	if !noiseDB.OK || db.V-noiseDB.V < minCarrierDBHz {
		return measure.Value{}
	}
	return db
}

// noiseDB returns the noise density. It is a median, like the two below, so that a static crash does not count.
func (v *visit) noiseDB() measure.Value {
	return decibels(median(v.values(func(r front.Reading) measure.Value { return r.NoisePerHz })))
}

func (v *visit) clipped() float64 {
	return median(v.values(func(r front.Reading) measure.Value { return measure.Of(r.Clipped) }))
}

func (v *visit) rms() float64 {
	return median(v.values(func(r front.Reading) measure.Value { return measure.Of(r.RMS) }))
}

// levelled returns the gain step that should bring this visit's level well
// clear of both the converter's noise and its full scale.
func (v *visit) levelled(gainsDB []float64) float64 {
	const (
		targetRMS = 0.15
		slackDB   = 2
	)
	changeDB := 20 * math.Log10(targetRMS/max(v.rms(), 1e-6))
	if math.Abs(changeDB) < slackDB {
		return v.gainDB
	}
	return receiver.NearestGainDB(gainsDB, v.gainDB+changeDB)
}

func decibels(power float64) measure.Value { return measure.Of(10 * math.Log10(power)) }

// mean is NaN for no values, and so is median.
func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

func median(values []float64) float64 { return measure.Median(slices.Clone(values)) }
