package sim

import "math"

// maxSpreadHz is the fastest change of a ray's gain that straight lines
// between the ends of each step still follow, to within 1 dB.
const maxSpreadHz = 5

// ray is one delayed copy of a transmitter's signal.
type ray struct {
	player
	delayS    float64
	level     complex128
	dopplerHz float64
	scatter   *scatter // nil for a steady ray
	deep      DeepFade
	deepPhase float64 // in cycles
	dropouts  []Span

	// The gain at the end of the last step, which is where the next begins.
	lastS    float64
	lastGain complex128
}

// newRays returns the one or two rays of a path. key sets its fading apart from other paths'.
func newRays(p *Path, compose composer, dropouts []Span, seed, key uint64) []ray {
	r := newRandom(seed, forFading, key)
	first := ray{
		player: newPlayer(compose), delayS: p.DelayS, dopplerHz: p.DopplerHz,
		level: scaled(turn(p.PhaseDeg/360), amplitude(p.LevelDB)),
		deep:  p.Deep, deepPhase: r.unit(), dropouts: dropouts, lastS: math.NaN(),
	}
	rays := []ray{first}
	if p.Fading.DelayS > 0 {
		rays = append(rays, first)
		rays[1].delayS += p.Fading.DelayS
	}
	for i := range rays {
		rays[i].level = scaled(first.level, 1/math.Sqrt(float64(len(rays))))
		if p.Fading.SpreadHz > 0 {
			rays[i].scatter = newScatter(p.Fading.SpreadHz, r.next())
		}
	}
	return rays
}

// gain returns the ray's complex gain after trueS seconds.
func (r *ray) gain(trueS float64) complex128 {
	if trueS == r.lastS {
		return r.lastGain
	}
	gain := r.level
	if r.dopplerHz != 0 {
		gain *= turn(r.dopplerHz * trueS)
	}
	if r.scatter != nil {
		gain *= r.scatter.at(trueS)
	}
	if r.deep.DepthDB > 0 {
		gain = scaled(gain, amplitude(-r.deep.DepthDB*(1-real(turn(trueS/r.deep.PeriodS+r.deepPhase)))/2))
	}
	if within(r.dropouts, trueS) {
		gain = 0
	}
	r.lastS, r.lastGain = trueS, gain
	return gain
}

func within(spans []Span, atS float64) bool {
	for _, span := range spans {
		sinceS := atS - span.StartS
		if span.EveryS > 0 {
			sinceS = math.Mod(sinceS, span.EveryS)
		}
		if atS >= span.StartS && sinceS < span.LengthS {
			return true
		}
	}
	return false
}

// scatter is a complex Gaussian process of unit power with a Gaussian
// spectrum: independent knots, smoothed by a Gaussian one knot wide.
type scatter struct {
	knotsPerS float64
	seed      uint64
	first     int64
	knots     [2 * scatterReach]complex128
}

const scatterReach = 5 // knots each way; the kernel is 4e-6 there

func newScatter(spreadHz float64, seed uint64) *scatter {
	// A kernel of deviation T gives a power spectrum of deviation 1/(2√2·π·T), which is half the spread.
	return &scatter{knotsPerS: math.Sqrt2 * math.Pi * spreadHz, seed: seed, first: math.MinInt64}
}

func (s *scatter) at(trueS float64) complex128 {
	at := trueS * s.knotsPerS
	if first := int64(math.Floor(at)) - scatterReach + 1; first != s.first {
		s.first = first
		for i := range s.knots {
			r := newRandom(s.seed, uint64(first+int64(i)))
			s.knots[i] = complex(r.normal(), r.normal())
		}
	}
	x := float64(s.first) - at
	weight, ratio := math.Exp(-x*x/2), math.Exp(-x-0.5)
	var sum complex128
	for _, knot := range s.knots {
		sum += scaled(knot, weight)
		weight, ratio = weight*ratio, ratio/math.E
	}
	return scaled(sum, 1/math.Sqrt(2*math.SqrtPi)) // a knot's power is 2, and the squared weights add to √π
}
