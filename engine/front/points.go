package front

const (
	// The carrier is worked on at a low rate, as one point for each slice of
	// the baseband. At 100 a second, the time code and the tones fall on nulls.
	pointsPerS   = 100
	sliceSamples = RateHz / pointsPerS

	// usualStep is the factor by which the usual power moves toward each
	// slice's. It follows a change of gain at 60 dB a second.
	usualStep = 1.15
)

// point is the baseband's mean around the start of a slice.
type point struct {
	value  complex128
	weight float64 // 1, or less in a crash
}

// pointMaker averages under a triangle two slices long, whose double nulls
// keep a strong whistle from folding onto the carrier.
type pointMaker struct {
	rising     complex128 // the last slice's share of the next point
	lastWeight float64
	usual      float64 // the median power of a slice about its mean
}

func (m *pointMaker) next(slice []complex64) point {
	var sum, falling complex128
	var squares float64
	for _, z := range slice {
		sum += complex128(z)
		falling += sum
		squares += power(complex128(z))
	}
	falling = scaled(falling, 1.0/sliceSamples)
	weight := m.weigh(squares - power(sum)/sliceSamples)
	p := point{scaled(m.rising+falling, 1.0/sliceSamples), min(weight, m.lastWeight)}
	m.rising, m.lastWeight = sum-falling, weight
	return p
}

// weigh returns the weight that a slice deserves for its noise.
func (m *pointMaker) weigh(noise float64) float64 {
	switch {
	case m.usual < negligible*negligible:
		m.usual = noise
	case noise > m.usual:
		m.usual *= usualStep
	default:
		m.usual /= usualStep
	}
	if limit := crashPower * m.usual; noise > limit && limit > 0 {
		return limit / noise
	}
	return 1
}
