package timecode

import (
	"math"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	// MemoryS is how many seconds of evidence are kept.
	MemoryS = 60 * maxFrames

	// SettledAfterS is how many seconds later a symbol is read for the last time.
	SettledAfterS = widestSpanS

	// A level is the mean over the widest span of seconds that agrees with every
	// narrower one, so it is smooth in noise and still drops at once in a fade.
	widestSpanS      = 48
	disagreeEnergy   = 6  // noise alone moves a mean this far once in 400 times
	sufficientEnergy = 60 // a level this well known needs no wider span
	credibleEnergy   = 3  // a level any less well known counts as none

	// No receiver keeps a pulse's level flatter than this, in power.
	onError, offError = 0.01, 0.004

	// maxLogOdds keeps one second, which may be a crash or a voice, from deciding more than one bit.
	maxLogOdds = 20
)

// Level is the subcarrier's mean amplitude and phase over part of a second.
type Level struct {
	Z        complex128
	Variance float64 // of Z, from noise
}

// Pulse is the 100 Hz subcarrier in the four parts of one second.
type Pulse struct {
	Lead   Level // to 200 ms: on in every second but 0
	Middle Level // to 500 ms: on in a one and a position pulse
	Late   Level // to 800 ms: on in a position pulse
	Rest   Level // always off, so it shows the floor and any hum
}

// Soft is the log likelihood of each symbol, against Zero.
type Soft [4]float64

// Data returns the log likelihood of a second that is as likely a zero as a one.
func (s Soft) Data() float64 { return logSum(s[wwv.Zero], s[wwv.One]) - math.Ln2 }

// Reader turns pulses into soft symbols. Each second is weighed by the level of
// the seconds around it, so a fade is no evidence, rather than a zero.
type Reader struct {
	seconds measure.History[reading]
	count   int
}

type reading struct {
	Pulse
	floor Level
	lead  Level // above the floor
	on    Level // what Middle would show, above the floor, in a one
	soft  Soft
}

// NewReader returns a Reader whose first second has index 0.
func NewReader() *Reader { return &Reader{seconds: measure.NewHistory[reading](MemoryS)} }

// Add takes the next second, with the lead of the one after it.
func (r *Reader) Add(pulse Pulse, nextLead Level) {
	r.seconds.Add(reading{Pulse: pulse})
	r.count++
	r.read(r.count-1, nextLead)
	// Read earlier seconds again, now that more of what follows them is known.
	for _, back := range [...]int{widestSpanS / 6, widestSpanS} {
		if index := r.count - 1 - back; index >= 0 {
			r.read(index, nextLead)
		}
	}
}

// Soft returns the symbol of a second, which says nothing when it is not held.
func (r *Reader) Soft(index int) Soft {
	if !r.holds(index) {
		return Soft{}
	}
	return r.at(index).soft
}

// Level returns the pulses' level around a second.
func (r *Reader) Level(index int) Level {
	if !r.holds(index) {
		return Level{}
	}
	return r.at(index).on
}

func (r *Reader) holds(index int) bool { return index < r.count && index >= r.count-r.seconds.Len() }

func (r *Reader) at(index int) *reading { return r.seconds.Back(r.count - 1 - index) }

func (r *Reader) read(index int, newestLead Level) {
	s := r.at(index)
	s.floor = smooth(index-1, func(i int) (Level, bool) {
		if !r.holds(i) {
			return Level{}, false
		}
		return r.at(i).Rest, true
	})
	s.lead = s.Lead.above(s.floor)
	leads := func(i int) (Level, bool) {
		switch {
		case i == r.count:
			return newestLead.above(r.at(i - 1).floor), true
		case !r.holds(i):
			return Level{}, false
		}
		return r.at(i).lead, true
	}
	s.on = smooth(index, leads)
	s.on.Variance += fading(index, leads)

	middle, late := logOdds(s.Middle.above(s.floor), s.on), logOdds(s.Late.above(s.floor), s.on)
	s.soft = Soft{wwv.One: middle, wwv.Position: middle + late}
	// Whether the lead is there at all is judged by its neighbours alone.
	around := smooth(index, func(i int) (Level, bool) {
		if i <= index {
			i--
		}
		return leads(i)
	})
	around.Variance += fading(index, leads)
	s.soft[wwv.NoPulse] = -logOdds(s.lead, around)
}

func (l Level) above(floor Level) Level { return Level{l.Z - floor.Z, l.Variance + floor.Variance} }

func (l Level) power() float64 { return real(l.Z)*real(l.Z) + imag(l.Z)*imag(l.Z) }

// logOdds compares a pulse at the level on with no pulse.
func logOdds(seen, on Level) float64 {
	ifOn := seen.Variance + on.Variance + onError*on.power()
	ifOff := seen.Variance + offError*(on.power()+on.Variance)
	odds := seen.power()/ifOff - Level{Z: seen.Z - on.Z}.power()/ifOn - math.Log(ifOn/ifOff)
	return max(-maxLogOdds, min(maxLogOdds, odds))
}

// smooth estimates a level between seconds index and index+1.
func smooth(index int, level func(int) (Level, bool)) Level {
	var spans [8]Level
	var sum complex128
	var weight, change float64
	count, reach := 0, 0
	for span := 1; span <= widestSpanS; span = max(2*span, 3) {
		for ; reach < span; reach++ {
			for _, i := range [...]int{index - reach, index + 1 + reach} {
				if l, ok := level(i); ok {
					sum, weight = sum+l.Z*complex(1/l.Variance, 0), weight+1/l.Variance
				}
			}
		}
		mean := Level{sum * complex(1/weight, 0), 1 / weight}
		if slices.ContainsFunc(spans[:count], func(narrow Level) bool {
			return Level{Z: narrow.Z - mean.Z}.power() > disagreeEnergy*narrow.Variance
		}) {
			break
		}
		spans[count], count = mean, count+1
		if mean.power() > sufficientEnergy*mean.Variance {
			break
		}
	}
	// A signal that stops between the two seconds may have stopped anywhere.
	if before, ok := level(index); ok {
		if after, ok := level(index + 1); ok {
			change = max(0, Level{Z: before.Z - after.Z}.power()-disagreeEnergy*(before.Variance+after.Variance))
		}
	}
	best := spans[count-1]
	credence := max(0, 1-credibleEnergy*best.Variance/(best.power()+math.SmallestNonzeroFloat64))
	return Level{best.Z * complex(credence, 0), best.Variance*credence + change/4}
}

// fading returns the variance that the path adds to a level within a second.
// It takes the median change from second to second, which second 0 leaves alone.
func fading(index int, level func(int) (Level, bool)) float64 {
	const reach = 8
	var changes [2 * reach]float64
	var noise float64
	count := 0
	for i := index - reach; i < index+reach; i++ {
		before, ok := level(i)
		if after, alsoOK := level(i + 1); ok && alsoOK {
			changes[count], count = Level{Z: before.Z - after.Z}.power(), count+1
			noise += before.Variance + after.Variance
		}
	}
	if count == 0 {
		return 0
	}
	slices.Sort(changes[:count])
	return max(0, changes[(count-1)/2]/math.Ln2-2.5*noise/float64(count)) / 2
}

// logSum returns log(exp(a) + exp(b)).
func logSum(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if !(a-b < 36) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}
