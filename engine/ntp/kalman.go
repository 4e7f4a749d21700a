package ntp

import "math"

// The state is the host clock's rate and, for each peer with a seat, the offset
// as that peer sees it: the true offset plus the peer's own bias. All offsets
// move together, by the rate, and the rate takes a random walk. Over t seconds
// a walk of strength q adds q·t to the rate's variance, q·t³/3 to that of the
// offsets and q·t²/2 to their covariance.
const (
	seats      = 31
	rateIndex  = 0 // the seats are 1 and up
	dimensions = seats + 1
)

// rounding is the share of a variance that an update leaves in place. After a
// long silence the subtraction would otherwise round to below zero.
const rounding = 1e-13

// kalman is a Kalman filter for one strength of wander.
type kalman struct {
	wander float64 // q, in (s/s)² a second
	size   int     // the dimensions in use
	x      [dimensions]float64
	p      [dimensions][dimensions]float64
}

// normal is a mean, in seconds, and a variance.
type normal struct{ mean, variance float64 }

func (n normal) sigma() float64 { return math.Sqrt(n.variance) }

// advance moves the state on by dtS.
func (k *kalman) advance(dtS float64) {
	rates := &k.p[rateIndex]
	common := square(dtS) * (rates[rateIndex] + k.wander*dtS/3)
	for i := 1; i < k.size; i++ {
		k.x[i] += k.x[rateIndex] * dtS
		for j := 1; j < k.size; j++ {
			k.p[i][j] += dtS*(rates[i]+rates[j]) + common
		}
	}
	for i := 1; i < k.size; i++ {
		rates[i] += dtS * (rates[rateIndex] + k.wander*dtS/2)
		k.p[i][rateIndex] = rates[i]
	}
	rates[rateIndex] += k.wander * dtS
}

// seat starts a peer's offset afresh.
func (k *kalman) seat(seat int, offset normal) {
	k.size = max(k.size, seat+1)
	for i := range k.size {
		k.p[seat][i], k.p[i][seat] = 0, 0
	}
	k.x[seat], k.p[seat][seat] = offset.mean, offset.variance
}

// offset returns a peer's offset dtS after the state's instant, or before it.
func (k *kalman) offset(seat int, dtS float64) normal {
	return k.carry(normal{k.x[seat], k.p[seat][seat]}, k.p[seat][rateIndex], dtS)
}

// blend returns the mean of the peers' offsets, by weights whose sum is 1.
func (k *kalman) blend(weights *[dimensions]float64, dtS float64) normal {
	var sum normal
	var withRate float64
	for i := 1; i < k.size; i++ {
		if weights[i] == 0 {
			continue
		}
		sum.mean += weights[i] * k.x[i]
		withRate += weights[i] * k.p[i][rateIndex]
		for j := 1; j < k.size; j++ {
			sum.variance += weights[i] * weights[j] * k.p[i][j]
		}
	}
	return k.carry(sum, withRate, dtS)
}

// carry moves an offset by dtS, given its covariance with the rate.
func (k *kalman) carry(offset normal, withRate, dtS float64) normal {
	growth := 2*dtS*withRate + square(dtS)*(k.p[rateIndex][rateIndex]+k.wander*math.Abs(dtS)/3)
	return normal{offset.mean + k.x[rateIndex]*dtS, max(offset.variance+growth, 0)}
}

// update takes a peer's offset as measured dtS after the state's instant.
func (k *kalman) update(seat int, dtS float64, measured wedge) {
	l := measured.teach(k.offset(seat, dtS))
	var with [dimensions]float64 // each state's covariance with the measurement
	for i := range k.size {
		with[i] = k.p[i][seat] + dtS*k.p[i][rateIndex]
	}
	for i := range k.size {
		k.x[i] += with[i] * l.shift
		for j := range k.size {
			k.p[i][j] -= with[i] * with[j] * l.shrink
		}
		k.p[i][i] += rounding * square(with[i]) * l.shrink
	}
}

// adopt takes over another filter's state.
func (k *kalman) adopt(other *kalman) {
	k.x = other.x
	copy(k.p[:k.size], other.p[:])
}
