package sim

import "math"

// wanderPeriodsS are those of a draught, a thermostat, the weather and the day.
var wanderPeriodsS = [...]float64{613, 2801, 13007, 86400}

// crystal is the receiver's sample clock. Its wander is a sum of sinusoids, so
// that its reading at any instant has a closed form.
type crystal struct {
	ppm    float64
	wander [len(wanderPeriodsS)]struct{ ppm, radPerS, phase float64 }
	steady bool
}

func newCrystal(s *Signal) crystal {
	c := crystal{ppm: s.ClockPPM, steady: s.WanderPPM == 0}
	r := newRandom(s.Seed, forWander)
	var total float64
	for _, periodS := range wanderPeriodsS {
		total += periodS
	}
	for i, periodS := range wanderPeriodsS {
		// Power in proportion to the period, as in a random walk.
		c.wander[i].ppm = s.WanderPPM * math.Sqrt(2*periodS/total)
		c.wander[i].radPerS = 2 * math.Pi / periodS
		c.wander[i].phase = r.between(0, 2*math.Pi)
	}
	return c
}

// ppmAt returns the clock's error after trueS seconds.
func (c *crystal) ppmAt(trueS float64) float64 {
	ppm := c.ppm
	for _, w := range c.wander {
		ppm += w.ppm * math.Cos(w.radPerS*trueS+w.phase)
	}
	return ppm
}

// gainedS returns how far the clock is ahead after trueS seconds.
func (c *crystal) gainedS(trueS float64) float64 {
	us := c.ppm * trueS
	if !c.steady {
		for _, w := range c.wander {
			us += w.ppm / w.radPerS * (math.Sin(w.radPerS*trueS+w.phase) - math.Sin(w.phase))
		}
	}
	return us / 1e6
}

// trueS returns the true seconds that have passed when the clock reads clockS.
func (c *crystal) trueS(clockS float64) float64 {
	rate := 1 + c.ppm/1e6
	t := clockS / rate
	if !c.steady {
		for range 2 { // each step shrinks the error by the wander, 1e-4 at worst
			t += (clockS - t - c.gainedS(t)) / rate
		}
	}
	return t
}
