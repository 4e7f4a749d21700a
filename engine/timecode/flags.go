package timecode

import (
	"math"
	"slices"

	"tickscope/engine/wwv"
)

// flagMargin is the log odds at which a flag counts as read: ten thousand to one.
const flagMargin = 4 * math.Ln10

var flagFields = [...]wwv.Field{wwv.DSTAtStart, wwv.DSTAtEnd, wwv.LeapWarning, wwv.DUT1Sign, wwv.DUT1Size}

func isFlag(second int) bool { return inField(flagFields[:], second) }

func isTime(second int) bool { return inField(timeFields[:], second) }

func inField(fields []wwv.Field, second int) bool {
	return slices.ContainsFunc(fields, func(field wwv.Field) bool {
		first, bits := field.Seconds()
		return second >= first && second < first+bits
	})
}

// Flags is what the frames say besides the time, and how much of it is sure.
type Flags struct {
	wwv.Flags
	DUT1Known, DSTKnown, LeapKnown bool
}

// Flags returns the flags as of the last Update.
func (d *Decoder) Flags() Flags {
	start, startKnown := d.flag(wwv.DSTAtStart)
	end, endKnown := d.flag(wwv.DSTAtEnd)
	leap, leapKnown := d.flag(wwv.LeapWarning)
	positive, signKnown := d.flag(wwv.DUT1Sign)
	size, sizeKnown := d.flag(wwv.DUT1Size)
	return Flags{
		Flags:     wwv.Flags{DUT1Tenths: size * (2*positive - 1), DSTAtStart: start == 1, DSTAtEnd: end == 1, LeapWarning: leap == 1},
		DUT1Known: sizeKnown && (signKnown || size == 0),
		DSTKnown:  startKnown && endKnown,
		LeapKnown: leapKnown,
	}
}

func (d *Decoder) flag(field wwv.Field) (value int, known bool) {
	first, bits := field.Seconds()
	known = true
	for bit := range bits {
		odds := d.flagOdds(first + bit)
		known = known && math.Abs(odds) > flagMargin
		if odds > 0 {
			value |= 1 << bit
		}
	}
	return value, known
}

// flagOdds sums a bit over the frames, oldest first. A flag may change at any
// midnight, so the sum is capped: two clear frames overturn any past.
func (d *Decoder) flagOdds(second int) float64 {
	const most = 1.5 * maxLogOdds
	var odds float64
	for k := d.count - 1; k >= 0; k-- {
		odds = max(-most, min(most, odds+d.frames[k][second]))
	}
	return odds
}
