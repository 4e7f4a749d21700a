package wwv

import "time"

// Flags are what a frame says besides the time.
type Flags struct {
	DUT1Tenths  int  // UT1 - UTC in tenths of a second, -7 to 7
	DSTAtStart  bool // daylight saving time at 00:00 UTC today
	DSTAtEnd    bool // and at 24:00 UTC
	LeapWarning bool // this month ends with a leap second
}

// Field is one number of the frame, sent least significant bit first.
type Field uint8

// The fields, in the order of their seconds.
const (
	DSTAtStart Field = iota
	LeapWarning
	YearUnits
	MinuteUnits
	MinuteTens
	HourUnits
	HourTens
	DayUnits
	DayTens
	DayHundreds
	DUT1Sign
	YearTens
	DSTAtEnd
	DUT1Size

	Fields = 14
)

var layout = [Fields]struct {
	name        string
	first, bits int
}{
	DSTAtStart:  {"DST at 00:00", 2, 1},
	LeapWarning: {"leap warning", 3, 1},
	YearUnits:   {"year units", 4, 4},
	MinuteUnits: {"minute units", 10, 4},
	MinuteTens:  {"minute tens", 15, 3},
	HourUnits:   {"hour units", 20, 4},
	HourTens:    {"hour tens", 25, 2},
	DayUnits:    {"day units", 30, 4},
	DayTens:     {"day tens", 35, 4},
	DayHundreds: {"day hundreds", 40, 2},
	DUT1Sign:    {"DUT1 sign", 50, 1},
	YearTens:    {"year tens", 51, 4},
	DSTAtEnd:    {"DST at 24:00", 55, 1},
	DUT1Size:    {"DUT1 size", 56, 3},
}

func (f Field) String() string { return layout[f].name }

// Seconds returns the field's first second and its number of bits.
func (f Field) Seconds() (first, bits int) { return layout[f].first, layout[f].bits }

// Digits returns the value of every field in the frame of the given minute.
func Digits(minute time.Time, flags Flags) [Fields]int {
	minute = minute.UTC()
	year, day, hour, mins := minute.Year()%100, minute.YearDay(), minute.Hour(), minute.Minute()
	return [Fields]int{
		DSTAtStart: bit(flags.DSTAtStart), DSTAtEnd: bit(flags.DSTAtEnd), LeapWarning: bit(flags.LeapWarning),
		YearUnits: year % 10, YearTens: year / 10,
		DayUnits: day % 10, DayTens: day / 10 % 10, DayHundreds: day / 100,
		HourUnits: hour % 10, HourTens: hour / 10,
		MinuteUnits: mins % 10, MinuteTens: mins / 10,
		DUT1Sign: bit(flags.DUT1Tenths >= 0), DUT1Size: max(flags.DUT1Tenths, -flags.DUT1Tenths),
	}
}

// Frame returns the symbols of the minute that begins at the given time.
// A leap second, which follows them, is a Zero.
func Frame(minute time.Time, flags Flags) [60]Symbol {
	var frame [60]Symbol
	for second := 1; second < 60; second++ {
		frame[second] = Zero
		if second%10 == 9 {
			frame[second] = Position
		}
	}
	for field, value := range Digits(minute, flags) {
		for i := range layout[field].bits {
			if value>>i&1 == 1 {
				frame[layout[field].first+i] = One
			}
		}
	}
	return frame
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
