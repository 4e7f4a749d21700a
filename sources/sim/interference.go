package sim

import "math"

// humHarmonics are the amplitudes at 1, 2, 3 ... times the mains frequency. A
// rectifier makes the second the strongest, which with 50 Hz mains lies on the time code.
var humHarmonics = [...]float64{0.7, 1, 0.5, 0.25, 0.2}

// whistle is one steady tone of the interference.
type whistle struct{ hz, amplitude, phase float64 }

// newWhistles lists the interfering carriers and the hum, which in IQ lies on
// both sides of the station's carrier.
func newWhistles(s *Signal) []whistle {
	r := newRandom(s.Seed, forPhases)
	var list []whistle
	for _, carrier := range s.Carriers {
		list = append(list, whistle{carrier.Hz, amplitude(carrier.LevelDB), r.unit()})
	}
	if s.Hum.Hz == 0 {
		return list
	}
	// The mains is never quite on its frequency.
	mainsHz := s.Hum.Hz + r.between(-0.03, 0.03)
	for i, share := range humHarmonics {
		w := whistle{mainsHz * float64(i+1), share * amplitude(s.Hum.LevelDB), r.unit()}
		if s.IQ {
			w.amplitude /= 2
			list = append(list, whistle{-w.hz, w.amplitude, -w.phase})
		}
		list = append(list, w)
	}
	return list
}

func (w whistle) add(dst []complex128, at step) {
	stepS := (at.trueEndS - at.trueS) / float64(len(dst))
	addPhasor(dst, scaled(turn(w.hz*at.trueS+w.phase), w.amplitude), turn(w.hz*stepS))
}

const (
	crashScatterDB       = 6
	minCrashS, maxCrashS = 0.0003, 0.004 // the range of a crash's time constant
	crashFloor           = 1e-3          // of the median's amplitude, where a crash has ended
)

// lightning makes static crashes at random instants.
type lightning struct {
	random       random
	perValue     float64 // crashes for each value of the output
	valuesPerS   float64
	median       float64
	wait         float64 // values until the next crash
	sigma, decay float64
}

func newLightning(s *Signal, valuesPerS, sigmaAt0DB float64) *lightning {
	if s.Crashes.PerS == 0 {
		return nil
	}
	l := &lightning{
		random: newRandom(s.Seed, forCrashes), perValue: s.Crashes.PerS / valuesPerS,
		valuesPerS: valuesPerS, median: sigmaAt0DB * amplitude(s.Crashes.LevelDB),
	}
	l.wait = l.random.exponential() / l.perValue
	return l
}

func (l *lightning) add(dst []float32) {
	if l.sigma == 0 && l.wait > float64(len(dst)) {
		l.wait -= float64(len(dst))
		return
	}
	for i := range dst {
		if l.wait--; l.wait < 0 {
			l.wait += l.random.exponential() / l.perValue
			l.sigma = max(l.sigma, l.median*amplitude(crashScatterDB*l.random.normal()))
			l.decay = math.Exp(-1 / (l.valuesPerS * l.random.between(minCrashS, maxCrashS)))
		}
		if l.sigma < crashFloor*l.median {
			l.sigma = 0
			continue
		}
		l.random.addNoise(dst[i:i+1], float32(l.sigma))
		l.sigma *= l.decay
	}
}
