package sim

import (
	"math/cmplx"
	"strings"
	"testing"

	"tickscope/engine/wwv"
)

// spell reads the time code off the samples, by where each second's 100 Hz pulse ends.
func (k take) spell(fromS, seconds int) string {
	var text strings.Builder
	for second := fromS; second < fromS+seconds; second++ {
		symbol := '-'
		for i, atS := range []float64{0.15, 0.4, 0.7} {
			if from := float64(second) + atS; cmplx.Abs(k.sine(from, from+0.04, 100)) > 0.3 {
				symbol = rune("01P"[i])
			}
		}
		text.WriteRune(symbol)
	}
	return text.String()
}

func TestTimeCodeThroughALeapSecondIntoANewYear(t *testing.T) {
	t.Parallel()
	k := generate(t, Signal{
		Start: utc(t, "2027-12-31 23:59:00"), SNRDB: noNoise, Bare: true, Flags: wwv.Flags{DUT1Tenths: -4, LeapWarning: true},
	}, 121)
	// Spelled out from the published layout: 23:59 on day 365 of 27, DUT1 -0.4; then 00:00 on day 1 of 28, DUT1 +0.6.
	const want = "-00111100P" + "100101010P" + "110000100P" + "101000110P" + "110000000P" + "001000001P" + "0" +
		"-00000010P" + "000000000P" + "000000000P" + "100000000P" + "000000000P" + "101000011P"
	if got := k.spell(0, 121); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	near(t, "the hour marker", cmplx.Abs(k.sine(61, 61.8, 1500)), 1, 0.01)
	near(t, "a tick in the leap second", cmplx.Abs(k.sine(60, 60.005, 1000)), 0, 0.1)
	for second, want := range map[float64]float64{8: 0, 12: 1, 13: 0, 61 + 6: 1, 61 + 7: 0} {
		near(t, "a DUT1 double", cmplx.Abs(k.sine(second+0.1, second+0.105, 1000)), want, 0.1)
	}
}

func TestFixedCodesKeepThePositionPulses(t *testing.T) {
	t.Parallel()
	for code, want := range map[Code]string{AllZeros: "-00000000P0", AllOnes: "-11111111P1", NoCode: "-----------"} {
		if got := generate(t, Signal{SNRDB: noNoise, Code: code}, 11).spell(0, 11); got != want {
			t.Errorf("code %d sends %s, want %s", code, got, want)
		}
	}
}

func TestHarmonicLastsAsLongAsAOne(t *testing.T) {
	t.Parallel()
	k := generate(t, Signal{SNRDB: noNoise, Code: AllOnes, Harmonic: 0.5, Bare: true}, 2)
	near(t, "the power in the silent zone", k.power(1.006, 1.029), 0, 0)
	near(t, "the harmonic", cmplx.Abs(k.sine(1.03, 1.5, 1000)), 0.5, 0.01)
	near(t, "what follows it", cmplx.Abs(k.sine(1.5, 1.9, 1000)), 0, 0.001)
}

func TestDSTFollowsTheCalendar(t *testing.T) {
	for day, want := range map[string][2]bool{
		"2026-03-07": {false, false}, "2026-03-08": {false, true}, "2026-03-09": {true, true},
		"2027-11-06": {true, true}, "2027-11-07": {true, false}, "2027-11-08": {false, false},
	} {
		if atStart, atEnd := DST(utc(t, day+" 12:00:00")); [2]bool{atStart, atEnd} != want {
			t.Errorf("%s: got %v and %v, want %v", day, atStart, atEnd, want)
		}
	}
}
