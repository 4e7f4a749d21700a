package ntp

import "math"

// wedge is what one reply says of the offset. Its queues put the truth anywhere
// within reachS of the mean, evenly, and all else blurs those two edges.
//
// A plain Kalman filter sees only the variance of that, and so learns nothing from
// a reply that queued for long. But such a reply has often queued in one direction
// alone, and then one edge lies close to the truth. So the filters take the exact
// mean and variance that follow from their expectation and the wedge.
type wedge struct {
	normal // the blur
	reachS float64
}

func (w wedge) totalVar() float64 { return w.variance + square(w.reachS)/3 }

// lesson is what a reply teaches a filter, per unit of covariance with it.
type lesson struct {
	shift, shrink float64 // of a mean, and of a covariance
	logLikelihood float64
}

const (
	narrowSigmas = 0.2  // a wedge that reaches less far is as good as normal
	farSigmas    = 7    // beyond an edge; only that edge then counts, and the exact terms underflow
	leastChance  = 3e-5 // four standard deviations, to match maxSurprise
)

// teach gives the moments of a normal distribution that is cut off at the two edges.
func (w wedge) teach(expected normal) lesson {
	missS, sigmaS := w.mean-expected.mean, math.Sqrt(expected.variance+w.variance)
	if w.reachS < narrowSigmas*sigmaS {
		variance := expected.variance + w.totalVar()
		surprise := min(square(missS)/variance, maxSurprise)
		return lesson{missS / variance, 1 / variance, -(surprise + math.Log(2*math.Pi*variance)) / 2}
	}
	near, far := (math.Abs(missS)-w.reachS)/sigmaS, (math.Abs(missS)+w.reachS)/sigmaS
	chance := (math.Erfc(near/math.Sqrt2) - math.Erfc(far/math.Sqrt2)) / 2
	pull, narrowing := near, 1.0
	if near < farSigmas {
		atNear, atFar := bell(near)/chance, bell(far)/chance
		pull = atNear - atFar
		narrowing = square(pull) + far*atFar - near*atNear
	}
	return lesson{
		shift: math.Copysign(pull, missS) / sigmaS, shrink: narrowing / square(sigmaS),
		logLikelihood: math.Log(max(chance, leastChance) / (2 * w.reachS)),
	}
}

func bell(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }
