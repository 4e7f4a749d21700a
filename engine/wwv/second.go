package wwv

// The parts of a second, in seconds from its start.
const (
	TickS          = 0.005 // the tick starts on the second, at a rising zero crossing
	SilenceBeforeS = 0.010 // all else is silent from this long before a tick
	SilenceAfterS  = 0.030 // until this long after its start
	DoubleS        = 0.100 // where a DUT1 double begins
	MarkerS        = 0.800 // the tone that fills second 0
	CodeStartS     = 0.030 // where a time-code pulse begins
)

// Tones that both stations share.
const (
	CodeHz       = 100
	HourMarkerHz = 1500
)

// HasTick reports whether a second of the minute starts with a tick.
// Second 0 has the marker instead.
func HasTick(second int) bool { return second > 0 && second < 59 && second != 29 }

// HasDouble reports whether a second has a second tick for the given DUT1.
func HasDouble(second, dut1Tenths int) bool {
	if dut1Tenths < 0 {
		return second >= 9 && second <= 8-dut1Tenths
	}
	return second >= 1 && second <= dut1Tenths
}

// Symbol is what the 100 Hz subcarrier sends in one second.
type Symbol uint8

// The symbols, in order of pulse length.
const (
	NoPulse Symbol = iota // second 0
	Zero
	One
	Position
)

// EndS returns when the symbol's pulse ends, in seconds from the second's start.
func (s Symbol) EndS() float64 { return [...]float64{CodeStartS, 0.2, 0.5, 0.8}[s] }

func (s Symbol) String() string { return "-01P"[s : s+1] }
