package radio

import "math"

// line is a Kalman filter for when each second begins in stream time. Its two
// states are the start of one second and the length of a second.
type line struct {
	index           float64 // the second that startS belongs to; a mean of seconds may be fractional
	startS, lengthS float64
	startVar        float64
	covariance      float64
	lengthVar       float64

	walk   float64 // the variance that the path adds to the start each second
	wander float64 // and that the crystal adds to the length
}

// crystalWander lets a crystal drift by 0.03 ppm in a minute. A line raises it
// for one that does worse.
const crystalWander = 0.004e-6 * 0.004e-6

// at returns the start of a second, and its variance.
func (l *line) at(index float64) (startS, variance float64) {
	dt := index - l.index
	span := math.Abs(dt)
	return l.startS + dt*l.lengthS,
		l.startVar + 2*dt*l.covariance + dt*dt*l.lengthVar + l.walk*span + l.wander*span*span*span/3
}

// advance moves the state to a later second.
func (l *line) advance(index float64) {
	dt := index - l.index
	l.startS, l.startVar = l.at(index)
	l.covariance += dt*l.lengthVar + l.wander*dt*dt/2
	l.lengthVar += l.wander * dt
	l.index = index
}

// correct takes a measurement of the current second's start.
func (l *line) correct(startS, variance float64) {
	total, errorS := l.startVar+variance, startS-l.startS
	startGain, lengthGain := l.startVar/total, l.covariance/total
	l.startS += startGain * errorS
	l.lengthS += lengthGain * errorS
	l.lengthVar -= lengthGain * l.covariance
	l.covariance *= 1 - startGain
	l.startVar *= 1 - startGain
}

// lengthBound returns the 99% bound on the length of a second. A steady drift,
// as of a crystal in a draught, leaves the line behind by its memory.
func (l *line) lengthBound(index float64) float64 {
	const drift, longestMemory = 0.002e-6, 300
	coasted := math.Abs(index - l.index)
	memory := min(l.lengthVar/l.wander, longestMemory) + coasted
	return math.Hypot(sigmas99*math.Sqrt(l.lengthVar+l.wander*coasted), drift*memory)
}
