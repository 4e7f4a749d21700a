package sim

import "math"

// note is one sound within a second: a tone, or a stretch of a tape. Its times
// are in seconds from the second's start.
type note struct {
	fromS, toS float64
	amplitude  float64

	hz, hzPerS float64 // a tone, and its sweep
	zeroS      float64 // where the tone has a rising zero crossing, and the pitch hz

	tape         tape    // played in place of a tone
	tapeS, tempo float64 // where on the tape the second begins, and how fast it runs
}

// score lists the notes of one second.
type score []note

// composer appends the notes of the second with the given index.
type composer func(dst score, index int64) score

func (s score) tone(fromS, toS, hz, amplitude float64) score {
	if amplitude == 0 {
		return s
	}
	return append(s, note{fromS: fromS, toS: toS, hz: hz, amplitude: amplitude})
}

// burst is a tone that starts at a rising zero crossing.
func (s score) burst(fromS, lengthS, hz float64) score {
	return append(s, note{fromS: fromS, toS: fromS + lengthS, hz: hz, zeroS: fromS, amplitude: 1})
}

// silence cuts a stretch out of every note so far.
func (s score) silence(fromS, toS float64) score {
	for i := range s {
		if n := s[i]; n.fromS < toS && n.toS > fromS {
			s[i].toS = fromS
			if n.fromS = toS; n.toS > toS {
				s = append(s, n)
			}
		}
	}
	return s
}

// player turns a composer's notes into samples. It evaluates each tone at the
// very instant of each sample, so edges fall between samples where they should.
type player struct {
	compose composer
	index   int64
	score   score
}

func newPlayer(compose composer) player {
	return player{compose: compose, index: math.MinInt64}
}

// play writes the modulation at broadcast times fromS, fromS+stepS and so on.
// The real part is what is sent; the imaginary part is the same 90° later,
// which a sideband receiver needs.
func (p *player) play(dst []complex128, fromS, stepS float64) {
	clear(dst)
	last := int64(math.Floor(fromS + stepS*float64(len(dst)-1)))
	for index := int64(math.Floor(fromS)); index <= last; index++ {
		if index != p.index {
			p.index, p.score = index, p.compose(p.score[:0], index)
		}
		for i := range p.score {
			p.score[i].add(dst, fromS-float64(index), stepS)
		}
	}
}

func (n *note) add(dst []complex128, fromS, stepS float64) {
	first := max(0, math.Ceil((n.fromS-fromS)/stepS))
	end := min(float64(len(dst)), math.Ceil((n.toS-fromS)/stepS))
	if first >= end {
		return
	}
	dst, fromS = dst[int(first):int(end)], fromS+first*stepS
	if n.tape != nil {
		n.tape.add(dst, n.amplitude, n.tapeS+n.tempo*fromS, n.tempo*stepS)
		return
	}
	t := fromS - n.zeroS
	z := scaled(turn((n.hz+n.hzPerS*t/2)*t-0.25), n.amplitude)
	step := turn((n.hz + n.hzPerS*(t+stepS/2)) * stepS)
	if n.hzPerS == 0 {
		addPhasor(dst, z, step)
		return
	}
	bend := turn(n.hzPerS * stepS * stepS)
	for i := range dst {
		dst[i] += z
		z, step = z*step, step*bend
	}
}

// addPhasor adds z, z·step, z·step² and so on. It runs two recurrences, so
// that neither multiplication waits for the other.
func addPhasor(dst []complex128, z, step complex128) {
	odd, twice := z*step, step*step
	for ; len(dst) >= 2; dst = dst[2:] {
		dst[0] += z
		dst[1] += odd
		z, odd = z*twice, odd*twice
	}
	if len(dst) == 1 {
		dst[0] += z
	}
}

// turn returns the unit phasor at an angle given in cycles.
func turn(cycles float64) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * (cycles - math.Floor(cycles)))
	return complex(cos, sin)
}

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }

func amplitude(db float64) float64 { return math.Exp(db * math.Ln10 / 20) }
