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
	disagreeEnergy   = 6   // noise alone moves a mean this far once in 400 times
	sufficientEnergy = 400 // a level this well known needs no wider span
	credibleEnergy   = 3   // a level any less well known counts as none

	// No receiver keeps a pulse's level flatter than this, in power.
	onError, offError = 0.006, 0.002

	// Now and then it is much worse: its AGC lifts the floor, or its phase turns.
	rareOffError, rareOffOdds = 0.03, -4.5
	turnedOdds                = -7

	// The middle of a pulse lies this share of the way from its lead to the next,
	// and a path that fades by 1 Hz leaves this much of a second's change unforeseen.
	middleShare, middleFading = 0.2, 0.2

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
	s.floor = smooth(index-1, 0.6, func(i int) (Level, bool) {
		if !r.holds(i) {
			return Level{}, false
		}
		return r.at(i).off(), true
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
	change := fading(index, leads)
	s.on = smooth(index, middleShare, leads)
	s.on.Variance += change * middleFading
	// A signal that is gone by the next second may have gone at any time.
	if next, _ := leads(index + 1); s.lead.power() > 20*(next.power()+next.Variance) {
		s.on.Variance += s.lead.power() / 4
	}

	middle, late := logOdds(s.Middle.above(s.floor), s.on), logOdds(s.Late.above(s.floor), s.on)
	s.soft = Soft{wwv.One: middle, wwv.Position: middle + late}
	// Whether the lead is there at all is judged by its neighbours alone.
	around := smooth(index, 0.5, func(i int) (Level, bool) {
		if i <= index {
			i--
		}
		return leads(i)
	})
	around.Variance += change / 2
	s.soft[wwv.NoPulse] = -logOdds(s.lead, around)
}

func (l Level) above(floor Level) Level { return Level{l.Z - floor.Z, l.Variance + floor.Variance} }

func (l Level) power() float64 { return real(l.Z)*real(l.Z) + imag(l.Z)*imag(l.Z) }

// off returns the floor in this second. Where the late part is plainly off it is
// the better measure, since a receiver's AGC lifts the floor as the second goes on.
func (p *Pulse) off() Level {
	gap := Level{Z: p.Lead.Z - p.Rest.Z}.power()
	if gap > 100*(p.Lead.Variance+p.Late.Variance) && (Level{Z: p.Late.Z - p.Rest.Z}).power() < (Level{Z: p.Late.Z - p.Lead.Z}).power()/2 && p.Late.power() < p.Rest.power()/2 {
		return p.Late
	}
	return p.Rest
}

// logOdds compares a pulse at the level on with no pulse.
func logOdds(seen, on Level) float64 {
	gaussian := func(power, variance float64) float64 { return -power/variance - math.Log(variance) }
	onPower := on.power() + on.Variance
	ifOn := logSum(
		gaussian(Level{Z: seen.Z - on.Z}.power(), seen.Variance+on.Variance+onError*on.power()),
		gaussian(seen.power(), seen.Variance+onPower)+turnedOdds-onPower/(seen.power()+seen.Variance))
	ifOff := logSum(
		gaussian(seen.power(), seen.Variance+offError*onPower),
		gaussian(seen.power(), seen.Variance+rareOffError*onPower)+rareOffOdds)
	if onPower == 0 {
		return 0
	}
	return max(-maxLogOdds, min(maxLogOdds, ifOn-ifOff))
}

// smooth estimates a level at a share of the way from second index to the next.
func smooth(index int, share float64, level func(int) (Level, bool)) Level {
	var spans [8]Level
	var sum complex128
	var weight float64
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
		if span == 1 {
			mean = between(index, share, level)
		}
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
	best := spans[count-1]
	credence := max(0, 1-credibleEnergy*best.Variance/(best.power()+math.SmallestNonzeroFloat64))
	return Level{best.Z * complex(credence, 0), best.Variance * credence}
}

// between interpolates from second index to the next, one of which is held.
func between(index int, share float64, level func(int) (Level, bool)) Level {
	before, hasBefore := level(index)
	after, hasAfter := level(index + 1)
	switch {
	case !hasBefore:
		return after
	case !hasAfter:
		return before
	}
	return Level{
		before.Z + (after.Z-before.Z)*complex(share, 0),
		(1-share)*(1-share)*before.Variance + share*share*after.Variance,
	}
}

// fading returns the power of the path's change from one second to the next.
// It takes the median, which the pulse that second 0 lacks leaves alone.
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
	return max(0, changes[(count-1)/2]/math.Ln2-2.5*noise/float64(count))
}

// logSum returns log(exp(a) + exp(b)).
func logSum(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if !(a-b < 36) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}
