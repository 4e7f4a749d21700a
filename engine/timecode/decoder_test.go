package timecode

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"tickscope/engine/wwv"
)

// send plays minutes of the time code from start, with the pulses' level in each
// second, and calls look after each position pulse. energy is a one's against a zero's.
func send(random *rand.Rand, start time.Time, flags wwv.Flags, minutes int, energy float64, level func(int) float64, look func(*Decoder, Outcome)) {
	reader := NewReader()
	decoder := NewDecoder(reader)
	part := func(index int, symbol wwv.Symbol, share float64) Level {
		sent := wwv.Frame(start.Add(time.Duration(index/60)*time.Minute), flags)[index%60]
		variance := 1 / (energy * share)
		z := complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(variance/2), 0)
		if sent >= symbol {
			z += complex(0.6*level(index), -0.8*level(index))
		}
		return Level{z, variance}
	}
	const never = wwv.Position + 1
	lead := part(0, wwv.Zero, 0.5)
	for index := range 60 * minutes {
		next := part(index+1, wwv.Zero, 0.5)
		reader.Add(0, Pulse{Lead: lead, Middle: part(index, wwv.One, 1), Late: part(index, wwv.Position, 1), Rest: part(index, never, 0.5)}, next)
		if lead = next; index%10 == 9 {
			look(decoder, decoder.Update(Alignment{}, index))
		}
	}
}

func steady(int) float64 { return 1 }

func anyMinute(random *rand.Rand) time.Time {
	return time.Date(century, time.January, 1, 0, random.IntN(36500*minutesADay), 0, 0, time.UTC)
}

func TestOneClearFrameGivesAnyTimeAndItsFlags(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 40 {
		start := anyMinute(random)
		flags := wwv.Flags{DUT1Tenths: random.IntN(15) - 7, DSTAtStart: random.IntN(2) == 0, DSTAtEnd: random.IntN(2) == 0, LeapWarning: random.IntN(2) == 0}
		var last *Decoder
		send(random, start, flags, 1, 200, steady, func(d *Decoder, _ Outcome) { last = d })
		if got, known := last.Minute(0); !known || !got.Equal(start) || last.Flags() != (Flags{flags, true, true, true}) {
			t.Errorf("%v with %+v reads as %v (%v) with %+v", start, flags, got, known, last.Flags())
		}
		status, want := last.Status(&Alignment{}), wwv.Digits(start, flags)
		for field, digit := range status.Digits {
			if digit.Value != want[field] || digit.Confidence.V < 0.999 {
				t.Errorf("%v: %v is %+v, want %d", start, wwv.Field(field), digit, want[field])
			}
		}
	}
}

func TestWeakFramesAddUpThroughEveryRollOver(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for _, next := range []time.Time{
		time.Date(2031, time.May, 6, 20, 0, 0, 0, time.UTC), time.Date(2031, time.April, 10, 0, 0, 0, 0, time.UTC),
		time.Date(2032, time.December, 31, 0, 0, 0, 0, time.UTC), time.Date(2033, time.January, 1, 0, 0, 0, 0, time.UTC),
		time.Date(2040, time.January, 1, 0, 0, 0, 0, time.UTC),
	} {
		start := next.Add(-4 * time.Minute)
		var last *Decoder
		send(random, start, wwv.Flags{}, 11, 5, steady, func(d *Decoder, _ Outcome) { last = d })
		if got, known := last.Minute(0); !known || !got.Equal(start) {
			t.Errorf("%v reads as %v (%v)", start, got, known)
		}
	}
}

func TestAFadeIsNoEvidence(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	for run := range 24 {
		// The same seconds vanish in every minute, so their ones never show.
		from, length := 2+random.IntN(40), 2+random.IntN(10)
		level := func(index int) float64 { return float64(min(1, (index+60-from)%60/length)) }
		start := anyMinute(random)
		send(random, start, wwv.Flags{}, 8, []float64{4, 8, 30, 1000}[run%4], level, func(d *Decoder, _ Outcome) {
			if got, known := d.Minute(0); known && !got.Equal(start) {
				t.Fatalf("%v without seconds %d to %d reads as %v", start, from, from+length, got)
			}
		})
	}
}

func TestTheSearchIsTheSumOverEveryTime(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	// With all but three bits certain, few enough times are left to count one by one.
	newest := time.Date(2033, time.January, 1, 0, 1, 0, 0, time.UTC)
	frames := make([]frame, 4)
	for k := range frames {
		for second, symbol := range wwv.Frame(newest.Add(-time.Duration(k)*time.Minute), wwv.Flags{}) {
			frames[k][second] = map[bool]float64{true: 30, false: -30}[symbol == wwv.One]
			if second == 5 || second == 6 || second == 52 {
				frames[k][second] = random.NormFloat64()
			}
		}
	}
	want := noCandidate()
	for year := range 100 {
		var score float64
		for k := range frames {
			score += frames[k].time(newest.AddDate(year-33, 0, 0).Add(-time.Duration(k) * time.Minute))
		}
		want = want.or(tally{best: score, others: math.Inf(-1), minute: 1, day: 1, year: year})
	}
	if got := new(searcher).search(frames); !got.time().Equal(want.time()) || math.Abs(got.margin()-want.margin()) > 1e-6 {
		t.Errorf("the search gives %v by %g, want %v by %g", got.time(), got.margin(), want.time(), want.margin())
	}
}

func TestAlignmentCountsALeapSecond(t *testing.T) {
	a := Alignment{Zero: 7}.WithLeap(127)
	for index, want := range map[int][2]int{0: {-1, 53}, 7: {0, 0}, 126: {1, 59}, 127: {1, 60}, 128: {2, 0}, 188: {3, 0}} {
		if minute, second := a.Place(index); [2]int{minute, second} != want || second == 0 && a.Start(minute) != index {
			t.Errorf("second %d is placed at %d:%d, want %v", index, minute, second, want)
		}
	}
}
