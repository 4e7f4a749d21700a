package hostclock

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
)

const (
	hostRate   = 20e-6 // both are fast
	sampleRate = 60e-6
)

// bench is a host, a receiver and perhaps some servers, with the truth about them.
type bench struct {
	*Clock
	random *rand.Rand

	start        time.Time
	second       int     // true seconds since then
	behindS      float64 // the host clock, at the start
	lateS        float64 // path and latency
	lostS        float64 // samples that vanished
	jitterS      float64
	fix          radio.Fix          // the receiver's verdicts
	serversAhead map[string]float64 // of UTC
	references   []Reference
}

func newBench(t testing.TB, config Config) *bench {
	t.Helper()
	client, err := ntp.New(ntp.Config{MinPoll: time.Second})
	if err != nil {
		t.Fatal(err)
	}
	return &bench{
		Clock: New(config, client), random: rand.New(rand.NewPCG(3, 3)),
		start: time.Date(2027, 6, 29, 12, 0, 0, 0, time.UTC), behindS: 0.3, jitterS: 200e-6,
		fix: radio.Fix{ErrorS: 26e-6, Heard: true, Qualified: true, Holdover: true},
	}
}

func (b *bench) host(trueS float64) measure.HostTime {
	monoNs := nanoseconds(trueS * (1 + hostRate))
	return measure.HostTime{WallNs: b.start.UnixNano() + monoNs - nanoseconds(b.behindS), MonoNs: monoNs}
}

func (b *bench) now() measure.HostTime { return b.host(float64(b.second) + b.lateS + 0.01) }
func (b *bench) offsetS() float64      { return b.behindS - hostRate*(float64(b.second)+b.lateS) }

func (b *bench) run(seconds int) Status {
	b.references = b.references[:0]
	for range seconds {
		b.step()
	}
	return b.Status(b.now())
}

func (b *bench) step() {
	streamS := func(sentS float64) float64 { return sentS*(1+sampleRate) - b.lostS }
	sentS, fix := float64(b.second), b.fix
	for i := 1.0; i <= 10; i++ {
		b.Arrival(streamS(sentS+i/10), b.host(sentS+i/10+b.lateS+b.jitterS*b.random.ExpFloat64()))
	}
	fix.StreamS = streamS(sentS) + 10e-6*b.random.NormFloat64()
	fix.UTC = b.start.Add(time.Duration(sentS-b.lostS) * time.Second) // the receiver counts what it gets
	if ref, ok := b.Fix(fix); ok {
		b.references = append(b.references, ref)
	}
	b.second++
	for name, aheadS := range b.serversAhead {
		const oneWayS = 0.002
		serverNs := b.start.UnixNano() + nanoseconds(sentS+1-oneWayS+aheadS+20e-6*b.random.NormFloat64())
		b.client.Add(ntp.Exchange{
			Peer: name, Sent: b.host(sentS + 1 - 2*oneWayS), Received: b.host(sentS + 1),
			ServerReceivedNs: serverNs, ServerSentNs: serverNs, Stratum: 1, PrecisionS: 1e-6,
		})
	}
}

func near(t *testing.T, what string, got measure.Value, want, tolerance float64) {
	t.Helper()
	if !got.OK || math.Abs(got.V-want) > tolerance {
		t.Errorf("%s is %+v, want %v ± %v", what, got, want, tolerance)
	}
}

func (b *bench) wantSilence(t *testing.T, s Status) {
	t.Helper()
	if _, steers := b.Joint(b.now()); s.OffsetS.OK || s.Qualified || steers {
		t.Errorf("steers %v with %+v; want no offset", steers, s)
	}
}

var saltLake = Location{LatDeg: 40.77, LonDeg: -111.89}

func TestTheOffsetIsTrueMinusHost(t *testing.T) {
	for _, behindS := range []float64{0.3, -0.3, 1.8e9} { // the last is a host in 1970
		b := newBench(t, Config{})
		b.behindS = behindS
		s := b.run(60)
		near(t, "the offset", s.OffsetS, b.offsetS(), 30e-6)
		near(t, "its bound", s.ErrorS, 70e-6, 50e-6)
		if len(b.references) < 50 || !s.Qualified || s.Holdover || s.Agreement != NotCompared {
			t.Fatalf("%d references with %+v", len(b.references), s)
		}
		for _, ref := range b.references {
			near(t, "a reference", measure.Of(ref.OffsetS), behindS-hostRate*seconds(ref.At.MonoNs), ref.ErrorS)
		}
	}
}

func TestWhatIsUnknownOfTheDelayIsInTheBound(t *testing.T) {
	const pathS, latencyS = 0.0028, 0.040
	latency := 40 * time.Millisecond
	for name, c := range map[string]struct {
		config          Config
		missS, maxError float64
	}{
		"nothing": {Config{}, pathS + latencyS, 0.18},
		"remote":  {Config{Remote: true}, pathS + latencyS, 2.08},
		"place":   {Config{Location: &saltLake}, latencyS, 0.102},
		"latency": {Config{Latency: &latency}, pathS, 0.08},
		"both":    {Config{Location: &saltLake, Latency: &latency}, 0, 0.002},
	} {
		b := newBench(t, c.config)
		b.lateS = pathS + latencyS
		s := b.run(30)
		near(t, name+": the offset", s.OffsetS, b.offsetS()-c.missS, 0.0015)
		near(t, name+": the offset", s.OffsetS, b.offsetS(), s.MaxErrorS.V)
		near(t, name+": the bound", s.MaxErrorS, c.maxError, 0.0005)
		if s.PathDelayS.OK != (c.config.Location != nil) || s.LatencyKnown != (c.config.Latency != nil) {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

func TestTheMeasuredLatencyBringsTheRadioToNTP(t *testing.T) {
	run := func(latency *time.Duration) (*bench, Status) {
		b := newBench(t, Config{Location: &saltLake, Latency: latency})
		b.lateS, b.serversAhead = b.PathDelayS(wwv.WWV)+0.0317, map[string]float64{"a": 0}
		return b, b.run(90)
	}
	_, s := run(nil)
	near(t, "the latency", s.MeasuredLatencyS, 0.0317, 50e-6)
	b, s := run(new(time.Duration(s.MeasuredLatencyS.V * 1e9)))
	near(t, "the offset with it", s.OffsetS, b.offsetS(), 50e-6)
	near(t, "the latency again", s.MeasuredLatencyS, 0.0317, 50e-6)
}

func TestTheVerdictAndTheJointSelection(t *testing.T) {
	for name, c := range map[string]struct {
		radioLateS   float64
		serversAhead map[string]float64
		want         Agreement
		joint, radio bool
	}{
		"radio alone":         {0, nil, NotCompared, true, true},
		"both right":          {0, map[string]float64{"a": 0}, Agree, true, true},
		"one against one":     {0, map[string]float64{"a": 0.05}, Disagree, false, false},
		"radio outvoted":      {0.05, map[string]float64{"a": 0, "b": 0}, Disagree, true, false},
		"radio breaks a tie":  {0, map[string]float64{"a": 0, "b": 0.5}, NotCompared, true, true},
		"an old broadcast":    {3600, map[string]float64{"a": 0}, Disagree, false, false},
		"a broadcast to come": {-1, map[string]float64{"a": 0}, Disagree, false, false},
	} {
		b := newBench(t, Config{Location: &saltLake, Latency: new(time.Duration(-c.radioLateS * 1e9))})
		b.lateS, b.serversAhead = b.PathDelayS(wwv.WWV), c.serversAhead
		s := b.run(90)
		ref, steers := b.Joint(b.now())
		if s.Agreement != c.want || s.JointOffsetS.OK != c.joint || steers != c.joint || s.RadioChosen != c.radio {
			t.Errorf("%s: steers %v with %+v", name, steers, s)
		}
		if c.joint {
			near(t, name, s.JointOffsetS, b.offsetS(), 200e-6)
			near(t, name, measure.Of(ref.OffsetS), s.JointOffsetS.V, 0)
		}
	}
}

func TestAReplayIsNotTakenForLatency(t *testing.T) {
	for _, aheadS := range []float64{3600, -1} {
		b := newBench(t, Config{})
		b.serversAhead = map[string]float64{"a": aheadS}
		if s := b.run(90); s.MeasuredLatencyS.OK || s.Agreement != Disagree {
			t.Errorf("with NTP %v s ahead: %+v", aheadS, s)
		}
	}
}

func TestOnlyAQualifiedMeasurementReachesTheOutputs(t *testing.T) {
	for name, spoil := range map[string]func(*bench){
		"not qualified":   func(b *bench) { b.fix.Qualified = false },
		"not heard":       func(b *bench) { b.fix.Heard = false },
		"uneven arrivals": func(b *bench) { b.jitterS = 0.6 },
	} {
		b := newBench(t, Config{})
		b.run(30)
		spoil(b)
		b.run(200)
		s := b.run(20)
		if _, steers := b.Joint(b.now()); len(b.references) > 0 || s.Qualified || steers {
			t.Errorf("%s: %d references, steers %v, %+v", name, len(b.references), steers, s)
		}
	}
}

func TestASecondThatIsDecodedLateIsNotPassedOn(t *testing.T) {
	b := newBench(t, Config{})
	b.run(30)
	b.fix.StreamS, b.fix.UTC = 20*(1+sampleRate), b.start.Add(20*time.Second)
	if ref, ok := b.Fix(b.fix); ok {
		t.Errorf("a sample ten seconds old was passed on: %+v", ref)
	}
}

func TestHoldoverHasAGrowingBoundAndAnEnd(t *testing.T) {
	b := newBench(t, Config{})
	lastS := b.run(300).ErrorS.V
	b.Gap() // the receiver is unplugged
	for range 4 {
		b.second += 3600
		s := b.Status(b.now())
		near(t, "the held offset", s.OffsetS, b.offsetS(), 0.005)
		if !s.Holdover || s.Qualified || s.ErrorS.V <= lastS {
			t.Fatalf("after %d s: %+v", b.second, s)
		}
		lastS = s.ErrorS.V
	}
	b.second += 3600
	b.wantSilence(t, b.Status(b.now()))
}

func TestAnUnsteadyClockIsDroppedNotHeldOver(t *testing.T) {
	b := newBench(t, Config{})
	b.fix.Holdover = false
	b.run(30)
	b.fix.Heard = false
	if s := b.run(2); !s.Qualified {
		t.Errorf("a second with no tick ended the offset: %+v", s)
	}
	b.wantSilence(t, b.run(10))
}

func TestAWithdrawnTimeTakesTheOffsetWithIt(t *testing.T) {
	b := newBench(t, Config{})
	b.run(30)
	b.TimeLost()
	b.wantSilence(t, b.run(0))
}

func TestNothingIsCarriedAcrossAStepOfTheHostClock(t *testing.T) {
	b := newBench(t, Config{})
	b.run(60)
	b.behindS -= 5
	b.wantSilence(t, b.run(0))
	b.wantSilence(t, b.run(3))
	near(t, "the offset", b.run(10).OffsetS, b.offsetS(), 100e-6)
}

func TestALossOfWholeSecondsGivesNoWrongSample(t *testing.T) {
	b := newBench(t, Config{})
	b.run(300)
	b.lostS = 1
	b.wantSilence(t, b.run(125))
	for _, ref := range b.references {
		near(t, "a reference", measure.Of(ref.OffsetS), b.offsetS(), 0.02)
	}
	// If the receiver stands by its time, it was the host clock that moved.
	near(t, "the offset", b.run(30).OffsetS, b.offsetS()-1, 100e-6)
}

func TestTheLeapSecondIsAnnouncedOnItsDayAlone(t *testing.T) {
	for day, want := range map[int]uint8{29: 0, 30: 1} {
		b := newBench(t, Config{})
		b.start, b.fix.LeapWarning = time.Date(2027, 6, day, 23, 58, 0, 0, time.UTC), true
		b.run(60)
		if joint, _ := b.Joint(b.now()); b.references[0].Leap != want || joint.Leap != want {
			t.Errorf("June %d: leap %d and %d, want %d", day, b.references[0].Leap, joint.Leap, want)
		}
		b.fix.Heard = false
		if s := b.run(120); s.OffsetS.OK != (want == 0) {
			t.Errorf("June %d: held over midnight: %v", day, s.OffsetS.OK)
		}
	}
}

func TestAFileWithNoArrivalTimesGivesNoOffset(t *testing.T) {
	b := newBench(t, Config{Location: &saltLake})
	for second := range 60 {
		b.Arrival(float64(second), measure.HostTime{})
		b.Fix(radio.Fix{StreamS: float64(second), UTC: b.start, Station: wwv.WWVH, Heard: true, Qualified: true})
	}
	s := b.Status(measure.HostTime{})
	b.wantSilence(t, s)
	near(t, "the path", s.PathDelayS, b.PathDelayS(wwv.WWVH), 0)
}

func TestMeasuringDoesNotAllocate(t *testing.T) {
	b := newBench(t, Config{})
	b.run(300)
	if n := testing.AllocsPerRun(100, func() { b.run(1); b.Joint(b.now()) }); n != 0 {
		t.Errorf("%v allocations a second", n)
	}
}

func BenchmarkSecond(b *testing.B) {
	bench := newBench(b, Config{})
	for b.Loop() {
		bench.references = bench.references[:0]
		bench.step()
	}
}
