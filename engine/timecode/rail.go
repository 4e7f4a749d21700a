package timecode

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	// No receiver keeps a pulse's level flatter than this, in power.
	onError, offError = 0.006, 0.002

	// Now and then it is much worse: its AGC lifts the floor, or its phase turns.
	rareOffError, rareOffOdds = 0.03, -4.5
	turnedOdds                = -7

	// The middle of a pulse lies this share of the way from its lead to the next,
	// and a path that fades by 1 Hz leaves this much of a second's change unforeseen.
	middleShare, middleFading = 0.2, 0.2

	// These parts lie this share of the way from the rest before them to their own.
	leadAfterRest, middleAfterRest = 0.21, 0.45

	presentOdds = 4.5 // that the signal has not dropped out, before looking

	cutOff = 20 // times the power, from one second to the next

	// maxLogOdds keeps one second, which may be a crash or a voice, from deciding more than one bit.
	maxLogOdds = 20
)

// rail reads the pulses of one rail of the audio.
type rail struct {
	seconds measure.History[reading]
	count   int
}

type reading struct {
	Pulse
	floor Level
	lead  Level // above the floor
	on    Level // what Middle would show, above the floor, in a one
	soft  Soft

	shares shares
}

func (r *rail) add(pulse Pulse, nextLead Level) {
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

func (r *rail) holds(index int) bool { return index < r.count && index >= r.count-r.seconds.Len() }

func (r *rail) at(index int) *reading { return r.seconds.Back(r.count - 1 - index) }

func (r *rail) read(index int, newestLead Level) {
	s := r.at(index)
	floors := func(i int) (Level, bool) {
		if !r.holds(i) {
			return Level{}, false
		}
		return r.at(i).off(), true
	}
	s.floor = smooth(index-1, middleAfterRest, floors)
	s.lead = s.Lead.above(smooth(index-1, leadAfterRest, floors))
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
	// A level that steps between the two leads may have stepped at any time.
	next, _ := leads(index + 1)
	noise := s.lead.Variance + next.Variance
	s.on.Variance += max(0, Level{Z: s.lead.Z - next.Z}.power()-disagreeEnergy*noise-4*change) / 4

	middle, late := logOdds(s.Middle.above(s.floor), s.on), logOdds(s.Late.above(s.floor), s.on)
	// Where the signal itself comes or goes, silence is hardly a zero.
	if max(s.lead.power(), next.power()) > cutOff*(min(s.lead.power(), next.power())+noise+change/10) {
		middle, late = max(middle, -1), max(late, -1)
	}
	// Silence is a zero only as surely as the signal was there.
	present := presentOdds + logOdds(s.lead, s.on) + logOdds(next, s.on)
	s.shares = newShares(s.on, s.lead, s.Middle.above(s.floor), next, change > s.on.power()/10)
	middle = logSum(middle+present, 0) - logSum(present, 0)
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

// logSum returns log(exp(a) + exp(b)).
func logSum(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if !(a-b < 36) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}
