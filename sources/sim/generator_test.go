package sim

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
	"time"

	"tickscope/engine/sample"
	"tickscope/engine/wwv"
)

var noNoise = math.Inf(1)

func utc(t testing.TB, text string) time.Time {
	t.Helper()
	at, err := time.Parse("2006-01-02 15:04:05", text)
	if err != nil {
		t.Fatal(err)
	}
	return at
}

// take is some seconds of a signal, scaled so that a tick's amplitude is 1.
type take struct {
	*Generator
	z      []complex128
	rateHz float64
}

func generate(t testing.TB, s Signal, seconds float64) take {
	t.Helper()
	if s.Start.IsZero() {
		s.Start = utc(t, "2027-03-04 05:06:00")
	}
	g, err := NewGenerator(s)
	if err != nil {
		t.Fatal(err)
	}
	var block sample.Block
	k := take{Generator: g, rateHz: g.Format().RateHz}
	g.Next(&block, int(seconds*k.rateHz))
	for _, v := range block.CU8 {
		block.F32 = append(block.F32, (float32(v)-127.5)/127.5)
	}
	for v := range slices.Chunk(block.F32, g.channels) {
		z := complex(float64(v[0]), 0)
		if len(v) == 2 {
			z += complex(0, float64(v[1]))
		}
		k.z = append(k.z, scaled(z, 1/g.TickAmplitude()))
	}
	return k
}

func (k take) between(fromS, toS float64) (z []complex128, first int) {
	first = int(math.Ceil(fromS*k.rateHz - 1e-6))
	return k.z[first : first+int(math.Round((toS-fromS)*k.rateHz))], first
}

// line returns the mean of the samples after moving hz to 0, with the phase taken at fromS.
func (k take) line(fromS, toS, hz float64) complex128 {
	z, first := k.between(fromS, toS)
	var sum complex128
	for i, v := range z {
		sum += v * turn(-hz*(float64(first+i)/k.rateHz-fromS))
	}
	return scaled(sum, 1/float64(len(z)))
}

// sine returns a tone's amplitude, and its phase against a rising zero crossing at fromS.
func (k take) sine(fromS, toS, hz float64) complex128 { return 2i * k.line(fromS, toS, hz) }

func (k take) power(fromS, toS float64) float64 {
	z, _ := k.between(fromS, toS)
	var sum float64
	for _, v := range z {
		sum += real(v * cmplx.Conj(v))
	}
	return sum / float64(len(z))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		t.Errorf("%s is %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}

func decibels(power float64) float64 { return 10 * math.Log10(power) }

func TestTicksLieWhereTheTruthSays(t *testing.T) {
	t.Parallel()
	for _, rateHz := range []float64{8000, 48000, 240000} {
		for station := range wwv.Station(wwv.Stations) {
			k := generate(t, Signal{
				Start: utc(t, "2027-03-04 05:06:26.31873"), SNRDB: noNoise, Station: station, RateHz: rateHz,
				ClockPPM: 83, WanderPPM: 5, Path: Path{DelayS: 0.00731}, Losses: []Span{{StartS: 1.2, LengthS: 0.1234}},
			}, 5)
			ticks := k.Ticks(station, 0, 5)
			if len(ticks) != 4 {
				t.Fatalf("seconds 27 to 31 have ticks at %v", ticks)
			}
			for _, at := range ticks {
				tick := k.sine(at, at+wwv.TickS, station.TickHz())
				near(t, "a tick's amplitude", cmplx.Abs(tick), 1, 0.005)
				near(t, "a tick's error in µs", cmplx.Phase(tick)/(2*math.Pi*station.TickHz())*1e6, 0, 0.5)
				near(t, "the power before it", k.power(at-0.0098, at-0.0002), 0, 0)
				near(t, "the power after it", k.power(at+0.0052, at+0.0298), 0, 0)
				told := k.ReceivedUTC(station, at)
				near(t, "its time, off the second", told.Sub(told.Round(time.Second)).Seconds(), 0, 1e-8)
				near(t, "its delay", k.UTC(at).Sub(told).Seconds(), 0.00731, 1e-8)
			}
		}
	}
}

func TestFastClockStretchesTheSecond(t *testing.T) {
	t.Parallel()
	ticks := generate(t, Signal{ClockPPM: 50}, 0).Ticks(wwv.WWV, 0, 3)
	near(t, "a second", ticks[1]-ticks[0], 1.00005, 1e-12)
}

func TestSNRIsTheTickOverTheNoiseIn3kHz(t *testing.T) {
	t.Parallel()
	for _, s := range []Signal{{SNRDB: -10}, {SNRDB: 20, RateHz: 44100}, {SNRDB: 3, IQ: true}, {CU8: true, RateHz: 240000}} {
		s.OffAir = true
		k := generate(t, s, 1e5/max(s.RateHz, 8000))
		perHz := k.power(0, k.StreamS()-0.001) / k.rateHz
		if k.Format().IQ {
			near(t, "C/N0", decibels(1/perHz), s.SNRDB+37.8, 0.1)
		} else {
			near(t, "the SNR", decibels(0.5/(2*perHz*3000)), s.SNRDB, 0.1)
		}
	}
}

func TestNoiseIsGaussianOutToItsTails(t *testing.T) {
	t.Parallel()
	values, r := make([]float32, 4_000_000), newRandom(1)
	r.addNoise(values, 1)
	var power, lagged, beyond4 float64
	for i, v := range values[1:] {
		power, lagged = power+float64(v*v), lagged+float64(v*values[i])
		if v*v > 16 {
			beyond4++
		}
	}
	n := float64(len(values))
	near(t, "the variance", power/n, 1, 0.003)
	near(t, "the correlation of neighbours", lagged/n, 0, 0.002)
	near(t, "the count beyond 4σ", beyond4, n*math.Erfc(4/math.Sqrt2), 50)
}

func everyFault(t testing.TB) Signal {
	return Signal{
		Start: utc(t, "2027-03-04 05:08:08.5"), Seed: 7, SNRDB: 10, ClockPPM: -30, WanderPPM: 1, Harmonic: 0.3,
		Path: Path{Fading: PoorPath(), Deep: DeepFade{20, 30}}, Other: &Path{LevelDB: -6, DelayS: 0.02, DopplerHz: 0.2},
		Crashes: Crashes{PerS: 20, LevelDB: 20}, Hum: Tone{Hz: 50}, Carriers: []Tone{{Hz: 240}}, Intruder: CHU,
		Dropouts: []Span{{StartS: 1, LengthS: 0.3}}, Losses: []Span{{StartS: 0.5, LengthS: 0.031, EveryS: 0.7}},
	}
}

func TestSamplesDependOnTheSeedAndNotTheBlockSize(t *testing.T) {
	t.Parallel()
	run := func(s Signal, frames int) (all []float32) {
		g := generate(t, s, 0).Generator
		var block sample.Block
		for range 24000 / frames {
			g.Next(&block, frames)
			all = append(all, block.F32...)
		}
		return all
	}
	for _, iq := range []bool{false, true} {
		s := everyFault(t)
		s.IQ = iq
		want := run(s, 24000)
		for _, frames := range []int{1, 3, 160, 1000} {
			if !slices.Equal(run(s, frames), want) {
				t.Errorf("IQ %v: blocks of %d frames give other samples", iq, frames)
			}
		}
		if s.Seed++; slices.Equal(run(s, 24000), want) {
			t.Error("another seed gives the same samples")
		}
	}
}

func TestNextDoesNotAllocate(t *testing.T) {
	g := generate(t, everyFault(t), 60).Generator
	var block sample.Block
	if n := testing.AllocsPerRun(100, func() { g.Next(&block, 800) }); n > 0 {
		t.Errorf("%v allocations a block", n)
	}
}

func TestCarrierFollowsTheCrystal(t *testing.T) {
	t.Parallel()
	k := generate(t, Signal{SNRDB: 40, CU8: true, RateHz: 240000, StationHz: 15e6, OffsetHz: 30000, ClockPPM: 20, DCSpike: 0.5}, 1)
	near(t, "the centre", k.Format().CenterHz, 14.97e6, 0)
	near(t, "the carrier, 300 Hz low", cmplx.Abs(k.line(0, 1, 29700)), 1, 0.01)
	near(t, "the marker's lower sideband", cmplx.Abs(k.line(0, 0.8, 28700)), 0.5, 0.01)
	near(t, "the DC spike", cmplx.Abs(k.line(0, 1, 0)), 0.5, 0.01)
}

func TestSettingsOutOfRangeAreNamed(t *testing.T) {
	t.Parallel()
	for want, s := range map[string]Signal{
		"sample rate": {RateHz: 100}, "SNR": {SNRDB: math.NaN()}, "DUT1": {Flags: wwv.Flags{DUT1Tenths: 8}},
		"needs IQ": {OffsetHz: 100}, "needs audio": {IQ: true, ShiftHz: 5}, "period": {Other: &Path{Deep: DeepFade{DepthDB: 3}}},
		"length": {Losses: []Span{{LengthS: -1}}}, "interfering": {Carriers: []Tone{{Hz: 5000}}},
	} {
		s.Start = utc(t, "2027-03-04 05:06:00")
		if _, err := NewGenerator(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func BenchmarkGenerator(b *testing.B) {
	for _, c := range []struct {
		name   string
		signal Signal
	}{
		{"audio", Signal{}},
		{"audio fading", Signal{Path: Path{Fading: ModeratePath()}}},
		{"iq", Signal{IQ: true, ClockPPM: 20}},
		{"iq fading", Signal{IQ: true, ClockPPM: 20, Path: Path{Fading: ModeratePath()}}},
		{"cu8 2.048M", Signal{CU8: true, RateHz: 2.048e6, OffsetHz: 1e5}},
	} {
		b.Run(c.name, func(b *testing.B) {
			g := generate(b, c.signal, 0).Generator
			var block sample.Block
			for b.Loop() {
				g.Next(&block, 8000)
			}
			b.ReportMetric(b.Elapsed().Seconds()/g.StreamS()*3600, "s/hour")
		})
	}
}
