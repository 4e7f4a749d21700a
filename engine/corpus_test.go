package engine_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"tickscope/engine"
	"tickscope/engine/radio"
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
	"tickscope/sources"
	"tickscope/sources/receiver"
)

// The truth about the corpus is model-labelled, by scripts that share nothing with the receiver.
var utahStart = time.Date(2021, time.August, 10, 15, 28, 7, 780_700_000, time.UTC)

func utahSecondS(i int) float64 { return 0.21935 + 1.00000017*float64(i) }

func utahTicksS() (ticks []float64) {
	for i := range 195 {
		if wwv.HasTick((i + 8) % 60) {
			ticks = append(ticks, utahSecondS(i))
		}
	}
	return ticks
}

func recording(t *testing.T, name string) (samples []float32, format sample.Format) {
	t.Helper()
	corpus := os.Getenv("TICKSCOPE_CORPUS")
	if corpus == "" {
		t.Skip("TICKSCOPE_CORPUS is not set")
	}
	source, err := sources.Open(t.Context(), filepath.Join(corpus, "radio", name), sources.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	for chunk := (receiver.Chunk{}); ; {
		if err := source.Read(t.Context(), &chunk); errors.Is(err, io.EOF) {
			return samples, format
		} else if err != nil {
			t.Fatal(err)
		}
		samples, format = append(samples, chunk.Block.F32...), chunk.Format
		for _, b := range chunk.Block.CU8 {
			samples = append(samples, (float32(b)-127.5)/128)
		}
	}
}

func replay(t *testing.T, samples []float32, format sample.Format) *listener {
	t.Helper()
	return newListener(t, engine.DefaultConfig(), format).feed(samples, 2048).finish()
}

func TestTheUtahRecordingAtAnyLevelAndPolarity(t *testing.T) {
	t.Parallel()
	original, format := recording(t, "wwv-5mhz-utah.wav")
	for _, gain := range []float32{1, 0.1, -1} {
		samples := slices.Clone(original)
		for i := range samples {
			samples[i] *= gain
		}
		l := replay(t, samples, format)
		if found, wrong := l.score(wwv.WWV, utahTicksS(), 0.001); found != 186 || wrong+len(l.all(radio.Tick)) != found {
			t.Errorf("gain %g: %d of 186 ticks among %d reported", gain, found, len(l.all(radio.Tick)))
		}
		if !slices.EqualFunc(l.all(radio.Marker), []int{52, 112, 172}, func(e heard, i int) bool { return math.Abs(e.TS-utahSecondS(i)) < 0.01 }) {
			t.Errorf("gain %g: the markers are %+v", gain, l.all(radio.Marker))
		}
		if gateS, lockS, timeS := l.firstS(radio.Gate), l.lockedS(0), l.firstS(radio.Time); gateS > 10 || lockS > 75 || timeS > 75 {
			t.Errorf("gain %g: gate at %.0f s, lock at %.0f s and time at %.0f s, want 10, 75 and 75", gain, gateS, lockS, timeS)
		}
		s := l.Snapshot()
		wantNear(t, "the start", s.UTCAtStart, utahStart, 0.001)
		if want := (wwv.Flags{DUT1Tenths: -1, DSTAtStart: true, DSTAtEnd: true}); s.Radio.Clock.Flags != want || s.Radio.Clock.DUT1S.V != -0.1 {
			t.Errorf("gain %g: the clock is %+v, want the flags %+v", gain, s.Radio.Clock, want)
		}
		if s.Advice.Cause != engine.Healthy || s.Radio.Lanes[0].Misses != 0 || s.Radio.Verdict.Winner != -1 {
			t.Errorf("gain %g: advice %q, %d misses and the verdict %q", gain, s.Advice.Text, s.Radio.Lanes[0].Misses, s.Radio.Verdict.Explanation)
		}
		l.wantNone(radio.Gap, radio.TimeLost)
	}
}

func TestTheUtahRecordingFromAnyStart(t *testing.T) {
	t.Parallel()
	samples, format := recording(t, "wwv-5mhz-utah.wav")
	// In a tone, in the voice, in a marker, and just before a second with no tick.
	for _, fromS := range []float64{15.76, 45.1, 52.5, 80.9, 110} {
		l := replay(t, samples[int(fromS*format.RateHz):], format)
		var truthS []float64
		for _, tS := range utahTicksS() {
			if tS > fromS {
				truthS = append(truthS, tS-fromS)
			}
		}
		if found, _ := l.score(wwv.WWV, truthS, 0.001); found < len(truthS)-1 || found != len(l.all(radio.Tick)) {
			t.Errorf("from %g s: %d of %d ticks among %d reported", fromS, found, len(truthS), len(l.all(radio.Tick)))
		}
		wantNear(t, "the start", l.Snapshot().UTCAtStart, utahStart.Add(duration(fromS)), 0.001)
	}
}

func TestTheUtahRecordingUnderNoise(t *testing.T) {
	t.Parallel()
	original, format := recording(t, "wwv-5mhz-utah.wav")
	var tickPower float64
	for _, tS := range utahTicksS() {
		for _, x := range original[int(tS*format.RateHz):int((tS+wwv.TickS)*format.RateHz)] {
			tickPower += float64(x*x) / (186 * wwv.TickS * format.RateHz)
		}
	}
	for seed, snrDB := range []float64{5, 0, -4, -7, -7, -7} {
		sigma := math.Sqrt(tickPower / math.Pow(10, snrDB/10) * format.RateHz / 2 / 3000)
		random, samples := rand.New(rand.NewPCG(uint64(seed), 0)), slices.Clone(original)
		for i := range samples {
			samples[i] += float32(sigma * random.NormFloat64())
		}
		l := replay(t, samples, format)
		wantNear(t, "the start", l.Snapshot().UTCAtStart, utahStart, 0.003)
		if _, wrong := l.score(wwv.WWV, utahTicksS(), 0.003); wrong > 0 {
			t.Errorf("%g dB: %d false ticks", snrDB, wrong)
		}
		t.Logf("%g dB: the time came at %.0f s", snrDB, l.firstS(radio.Time))
	}
}

func TestASecondGeneratorsSignals(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name         string
		start        time.Time
		ppm, dut1S   float64
		otherAfterMs float64
	}{
		{"synthetic-weak.wav", time.Date(2027, time.April, 11, 9, 33, 47, 318e6, time.UTC), 41.7, 0.2, 0},
		{"synthetic-two-stations_10000000Hz_IQ.wav", time.Date(2027, time.November, 3, 2, 58, 31, 640e6, time.UTC), -17.2, -0.3, 18},
	} {
		samples, format := recording(t, c.name)
		s := replay(t, samples, format).Snapshot()
		wantNear(t, c.name, s.UTCAtStart, c.start, 0.003)
		r := s.Radio
		if math.Abs(r.ClockPPM.V-c.ppm) > r.ClockErrPPM.V || r.ClockErrPPM.V > 2 || r.Clock.DUT1S.V != c.dut1S || r.Reference != wwv.WWV {
			t.Errorf("%s: %v ± %v ppm, DUT1 %v and reference %v", c.name, r.ClockPPM, r.ClockErrPPM, r.Clock.DUT1S, r.Reference)
		}
		if other := r.Stations[wwv.WWVH]; other.Heard != (c.otherAfterMs > 0) || math.Abs(other.DelayMs.V-c.otherAfterMs) > 1 {
			t.Errorf("%s: WWVH is %+v, want it %g ms later", c.name, other, c.otherAfterMs)
		}
	}
}

func TestTheWWVHClipGivesItsTicksAndNoTime(t *testing.T) {
	t.Parallel()
	samples, format := recording(t, "wwvh-ident.mp3")
	l := replay(t, samples, format)
	var truthS []float64
	for i := range 39 {
		if i != 28 {
			truthS = append(truthS, 0.026+1.000046*float64(i))
		}
	}
	if found, _ := l.score(wwv.WWVH, truthS, 0.03); found != 38 || len(l.all(radio.Tick)) != 38 {
		t.Errorf("%d of 38 ticks among %d reported", found, len(l.all(radio.Tick)))
	}
	l.wantNone(radio.Time, radio.Marker)
}

func TestDCF77GivesNothing(t *testing.T) {
	t.Parallel()
	samples, format := recording(t, "not-wwv-dcf77.wav")
	replay(t, samples, format).wantNone(radio.Tick, radio.Marker, radio.Gate, radio.NewState, radio.Time)
}
