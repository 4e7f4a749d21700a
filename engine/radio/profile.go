package radio

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/wwv"
)

const (
	profileStep   = samplesAMs / 4
	profileStepS  = float64(profileStep) / rateHz
	profileHalf   = 32
	profileHalfS  = profileHalf * profileStepS
	profilePoints = 2*profileHalf + 1

	// envelopeNoiseS2 over a tick's energy is the variance of centreS, and
	// toneNoiseRad2 over it the variance of the tone's phase.
	envelopeNoiseS2 = wwv.TickS * wwv.TickS / 6
	toneNoiseRad2   = 0.5
)

// profile is the matched filter's output around an expected tick. The phase is
// 0 for a tone in step with the expected one, so profiles of different seconds add.
type profile struct {
	z      [profilePoints]complex128
	offset float64 // of the middle point from the expected onset, in seconds
}

// profile fills p around onsetS, for a tone that rises through zero at toneS.
func (c *channel) profile(p *profile, station wwv.Station, onsetS, toneS float64) {
	c.railProfile(p, station, railI, onsetS, toneS)
}

func (c *channel) railProfile(p *profile, station wwv.Station, rail int, onsetS, toneS float64) {
	t := &c.tones[station]
	first := sampleAt(onsetS) - profileHalf*profileStep
	p.offset = seconds(sampleAt(onsetS)) - onsetS - t.lateS
	turn, step := dsp.Phasor(t.hz*(toneS-seconds(first))), dsp.Phasor(-t.hz*profileStepS)
	for k := range p.z {
		p.z[k] = c.at(station, rail, first+int64(k*profileStep)) * turn
		turn *= step
	}
}

// add adds weight times other to p, leaving the sum of the offsets to be divided later.
func (p *profile) add(other *profile, weight float64) {
	for k := range p.z {
		p.z[k] += scale(other.z[k], weight)
	}
	p.offset += weight * other.offset
}

// peak returns the strongest point within reachS of the middle.
func (p *profile) peak(reachS float64) int {
	reach, best := min(profileHalf, int(reachS/profileStepS)), profileHalf
	for k := profileHalf - reach; k <= profileHalf+reach; k++ {
		if power(p.z[k]) > power(p.z[best]) {
			best = k
		}
	}
	return best
}

// centreS returns the onset, from the expected one, of the pulse that peaks at
// a point. It balances the two flanks of the peak, which is unbiased by the
// receiver's bandwidth and by the tone's phase, as the very top is not.
func (p *profile) centreS(peak int) float64 {
	const reach = 10
	k, here := peak, p.imbalance(peak)
	way := int(math.Copysign(1, here))
	for range reach {
		next := p.imbalance(k + way)
		if here*next <= 0 && here != next {
			return p.offset + (float64(k-profileHalf)+float64(way)*here/(here-next))*profileStepS
		}
		k, here = k+way, next
	}
	return p.offset + float64(peak-profileHalf)*profileStepS
}

// imbalance is the late flank less the early one, over a whole millisecond so
// that the ripple at twice the tone's frequency cancels.
func (p *profile) imbalance(k int) float64 {
	var sum float64
	for i, weight := range [...]float64{0.5, 1, 1, 1, 0.5} {
		const nearest = 8
		late, early := min(k+nearest+i, profilePoints-1), max(k-nearest-i, 0)
		sum += weight * (math.Sqrt(power(p.z[max(late, 0)])) - math.Sqrt(power(p.z[min(early, profilePoints-1)])))
	}
	return sum
}
