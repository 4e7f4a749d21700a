package ntp

import "math"

// combined is what the survivors say together.
type combined struct {
	system  candidate // the one of least root distance
	offsetS float64
	jitterS float64
	ageS    float64 // the mean age of the readings behind offsetS
}

// combine weighs each survivor by the inverse of its root distance. There must be one.
func combine(survivors []candidate) combined {
	out := combined{system: survivors[0]}
	for _, c := range survivors {
		if c.distanceS < out.system.distanceS {
			out.system = c
		}
	}
	var weights, apartS, squares float64
	for _, c := range survivors {
		weight, fromSystemS := 1/c.distanceS, c.offsetS-out.system.offsetS
		weights += weight
		apartS += weight * fromSystemS
		squares += weight * square(fromSystemS)
		out.ageS += weight * c.ageS
	}
	out.offsetS = out.system.offsetS + apartS/weights
	out.jitterS = math.Sqrt(squares/weights + square(out.system.jitterS))
	out.ageS /= weights
	return out
}
