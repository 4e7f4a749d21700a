package ntp

import "math"

// The wander is learned by running one Kalman filter for each of several
// strengths, and believing each in proportion to how well it has predicted the
// replies. Strengths are of the rate's walk, in s/s per √s.
const (
	models      = 10
	leastWander = 1e-10 // an oven-controlled crystal
	wanderRatio = 3.0   // between neighbours; the last is a clock that another program steers hard
	usualModel  = 3.5   // a computer's crystal
	usualSpread = 2.0   // in models

	scoreMemory = 2000 // replies
	lostScore   = -14  // the log odds at which a filter starts again from the best one
	maxSurprise = 16   // in variances: one wild reply does not change the belief

	firstRateSigma = 100e-6 // of an unknown crystal
)

// bank is the filters, which share one instant and one set of seats.
type bank struct {
	atS     float64
	filters [models]kalman
	scores  [models]float64 // log likelihoods, with the best at 0
	beliefs [models]float64 // their sum is 1
}

func (b *bank) init() {
	for i := range b.filters {
		b.filters[i] = kalman{wander: square(leastWander * math.Pow(wanderRatio, float64(i))), size: 1}
		b.scores[i] = -square((float64(i)-usualModel)/usualSpread) / 2
	}
	b.loosen(rateIndex, square(firstRateSigma))
	b.rank()
}

func (b *bank) advance(nowS float64) {
	if nowS <= b.atS {
		return
	}
	for i := range b.filters {
		b.filters[i].advance(nowS - b.atS)
	}
	b.atS = nowS
}

func (b *bank) seat(seat int, offset normal) {
	for i := range b.filters {
		b.filters[i].seat(seat, offset)
	}
}

// loosen adds to the variance of the rate or of one peer's offset.
func (b *bank) loosen(index int, variance float64) {
	for i := range b.filters {
		b.filters[i].p[index][index] += variance
	}
}

func (b *bank) update(seat int, atS float64, measured wedge) {
	for i := range b.filters {
		b.filters[i].update(seat, atS-b.atS, measured)
	}
}

// score credits each filter for its prediction of a measurement that it has not yet had.
func (b *bank) score(seat int, atS float64, measured wedge) {
	for i := range b.filters {
		b.scores[i] += measured.teach(b.filters[i].offset(seat, atS-b.atS)).logLikelihood - b.scores[i]/scoreMemory
	}
	b.rank()
}

// rank turns scores into beliefs. A filter that has lost the clock is put back
// on it, ready for the day when the wander changes.
func (b *bank) rank() {
	best := 0
	for i, score := range b.scores {
		if score > b.scores[best] {
			best = i
		}
	}
	top, total := b.scores[best], 0.0
	for i := range b.scores {
		if b.scores[i] -= top; b.scores[i] < lostScore {
			b.scores[i] = lostScore
			b.filters[i].adopt(&b.filters[best])
		}
		b.beliefs[i] = math.Exp(b.scores[i])
		total += b.beliefs[i]
	}
	for i := range b.beliefs {
		b.beliefs[i] /= total
	}
}

// mix returns the filters' joint answer to a question. Their disagreement adds to its variance.
func (b *bank) mix(ask func(*kalman) normal) normal {
	var answers [models]normal
	var sum normal
	for i := range b.filters {
		answers[i] = ask(&b.filters[i])
		sum.mean += b.beliefs[i] * (answers[i].mean - answers[0].mean)
	}
	sum.mean += answers[0].mean
	for i, answer := range answers {
		sum.variance += b.beliefs[i] * (answer.variance + square(answer.mean-sum.mean))
	}
	return sum
}

func (b *bank) offset(seat int, atS float64) normal {
	return b.mix(func(k *kalman) normal { return k.offset(seat, atS-b.atS) })
}

func (b *bank) blend(weights *[dimensions]float64, atS float64) normal {
	return b.mix(func(k *kalman) normal { return k.blend(weights, atS-b.atS) })
}

// rate returns that of the offset, in s/s: negative when the host runs fast.
func (b *bank) rate() normal {
	return b.mix(func(k *kalman) normal { return normal{k.x[rateIndex], k.p[rateIndex][rateIndex]} })
}
