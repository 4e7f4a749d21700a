package tune

// The carrier fades, and the noise beside it does not. So the ratio of the two
// at a gain g is put together from steadier parts:
//
//	C/N(g) = mean C at the reference + (g - reference) + error(g) - N(g)
//
// error(g) is how far the tuner's true gain lies from its label. The carrier
// tells it, against the reference visits just before and after, which cancels
// fading that is slower than a visit. The scatter of the reference visits shows
// how much faster fading is left, and the measured error is shrunk towards zero
// by that much: on a steady signal it counts in full, in a flutter hardly at all.

import (
	"cmp"
	"math"
	"slices"

	"tickscope/engine/measure"
)

const (
	labelErrorDB = 1 // how far a tuner's gain is expected to lie from its label

	// maxClipped is the share of samples at full scale above which a gain is
	// never chosen. Past it the converter compresses, and the labels mean nothing.
	maxClipped = 0.01

	// kneeDB is the loss that is accepted for a lower gain, which leaves room for the signal to rise.
	kneeDB = 0.3
)

// Point is one gain's result.
type Point struct {
	GainDB      float64
	CarrierDBHz measure.Value // carrier to noise density, with fading taken out
	Clipped     float64       // the fraction of samples
}

// rating is a Point and its merit: C/N but for a constant, which is known even with no carrier.
type rating struct {
	Point
	meritDB measure.Value
}

// curve holds the visits of a sweep. Trial i lies between references i and i+1.
type curve struct{ references, trials []visit }

// scatterDB returns the RMS of what fading and noise leave in a measured gain error.
func (c *curve) scatterDB() float64 {
	var squares []float64
	for i := 2; i < len(c.references); i++ {
		if db := against(&c.references[i-1], &c.references[i-2], &c.references[i]); db.OK {
			squares = append(squares, db.V*db.V)
		}
	}
	if len(squares) == 0 {
		return 0
	}
	return math.Sqrt(mean(squares))
}

// shrink returns the likeliest gain error, given one that was measured.
func shrink(errorDB, scatterDB float64) float64 {
	const maxScatters = 3 // fading cannot explain more
	doubtDB := math.Abs(errorDB) * scatterDB * scatterDB / (scatterDB*scatterDB + labelErrorDB*labelErrorDB)
	return errorDB - math.Copysign(min(doubtDB, maxScatters*scatterDB), errorDB)
}

// against returns how far a visit's carrier lies above those of its neighbours, beyond what the labels say.
func against(v, before, after *visit) measure.Value {
	own, a, b := v.carrierDB(), before.carrierDB(), after.carrierDB()
	if !own.OK || !a.OK || !b.OK {
		return measure.Value{}
	}
	return measure.Of(own.V - (a.V+b.V)/2 - (v.gainDB - before.gainDB))
}

// ratings returns each gain that has been tried, rising.
func (c *curve) ratings() []rating {
	var pooled visit
	for _, v := range c.references {
		pooled.gainDB, pooled.readings = v.gainDB, append(pooled.readings, v.readings...)
	}
	carrierDB, scatterDB := pooled.carrierDB(), c.scatterDB()
	var list []rating
	for _, gainDB := range c.gainsDB() {
		r := c.rate(gainDB, scatterDB)
		if r.CarrierDBHz.OK = r.CarrierDBHz.OK && carrierDB.OK; r.CarrierDBHz.OK {
			r.CarrierDBHz.V = carrierDB.V - pooled.gainDB + r.meritDB.V
		}
		list = append(list, r)
	}
	return list
}

// finished returns the trials that have a reference on each side.
func (c *curve) finished() []visit { return c.trials[:max(len(c.references)-1, 0)] }

func (c *curve) gainsDB() (gainsDB []float64) {
	for _, v := range c.finished() {
		gainsDB = append(gainsDB, v.gainDB)
	}
	slices.Sort(gainsDB)
	return slices.Compact(gainsDB)
}

// rate pools the trials of one gain. Of CarrierDBHz it sets only whether there is one.
func (c *curve) rate(gainDB, scatterDB float64) rating {
	var pooled visit
	var errorsDB []float64
	for i, v := range c.finished() {
		if v.gainDB != gainDB {
			continue
		}
		pooled.readings = append(pooled.readings, v.readings...)
		if db := against(&v, &c.references[i], &c.references[i+1]); db.OK {
			errorsDB = append(errorsDB, db.V)
		}
	}
	r := rating{Point: Point{GainDB: gainDB, Clipped: pooled.clipped()}}
	noiseDB := pooled.noiseDB()
	if !noiseDB.OK {
		return r
	}
	r.meritDB = measure.Of(gainDB - noiseDB.V)
	if r.Clipped > maxClipped {
		scatterDB = 0
	}
	if len(errorsDB) > 0 {
		r.meritDB.V, r.CarrierDBHz.OK = r.meritDB.V+shrink(mean(errorsDB), scatterDB), true
	}
	return r
}

// choose returns the lowest gain that is as good as any. Where every gain
// clips it returns the lowest, and false where nothing was measured.
func choose(ratings []rating) (rating, bool) {
	usable := slices.DeleteFunc(slices.Clone(ratings), func(r rating) bool { return !r.meritDB.OK || r.Clipped > maxClipped })
	if len(usable) == 0 {
		if len(ratings) == 0 || ratings[0].Clipped <= maxClipped {
			return rating{}, false
		}
		return ratings[0], true
	}
	best := slices.MaxFunc(usable, func(a, b rating) int { return cmp.Compare(a.meritDB.V, b.meritDB.V) })
	return usable[slices.IndexFunc(usable, func(r rating) bool { return math.Abs(r.meritDB.V-best.meritDB.V) <= kneeDB })], true
}
