package live

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"tickscope/engine/sample"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

// The tests run on synctest's clock, so an hour of back-off takes no time.

const (
	testRateHz = 1000
	period     = 100 * time.Millisecond
	blockBytes = 2 * testRateHz / 10
)

// fake is a device whose connections each follow a script. A byte of its
// samples is the station in MHz, as it was lag ago.
type fake struct {
	scripts []func(context.Context, *fake) error // nil refuses the connection; the last repeats
	refusal error

	sink     *Sink
	mu       sync.Mutex
	attempts []time.Time
	tunings  []tuned
}

type tuned struct {
	at  time.Time
	mhz byte
}

const lag = 300 * time.Millisecond

func (f *fake) Check(receiver.Tuning) error { return nil }
func (f *fake) Close() error                { return nil }

func (f *fake) script() func(context.Context, *fake) error {
	return f.scripts[min(len(f.attempts), len(f.scripts))-1]
}

func (f *fake) Connect(_ context.Context, t receiver.Tuning, sink *Sink) (Link, error) {
	f.sink, f.attempts = sink, append(f.attempts, time.Now())
	if f.script() == nil {
		return nil, f.refusal
	}
	f.tune(t, time.Time{}, 0)
	return f, nil
}

func (f *fake) Tune(t receiver.Tuning) error {
	if t.StationHz == 25e6 {
		return Declined("not that one")
	}
	f.tune(t, time.Now().Add(lag), (lag + period).Seconds())
	return nil
}

func (f *fake) tune(t receiver.Tuning, at time.Time, staleS float64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.tunings = append(f.tunings, tuned{at, byte(t.StationHz / 1e6)})
	f.sink.Begin(Stream{sample.Format{RateHz: testRateHz, IQ: true, StationHz: t.StationHz}, pcm.U8}, staleS)
}

func (f *fake) Stream(ctx context.Context) error { return f.script()(ctx, f) }

func (f *fake) block() []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	var mhz byte
	for _, t := range f.tunings {
		if t.at.Before(time.Now()) {
			mhz = t.mhz
		}
	}
	return slices.Repeat([]byte{mhz}, blockBytes)
}

// sends returns a script that sends blocks, one each period, and then fails; with a nil end it stalls.
func sends(blocks int, every time.Duration, end error) func(context.Context, *fake) error {
	return func(ctx context.Context, f *fake) error {
		for i := 0; i < blocks && ctx.Err() == nil; i++ {
			time.Sleep(every)
			f.sink.Write(f.block())
		}
		if end == nil {
			<-ctx.Done()
		}
		return end
	}
}

var (
	errHungUp = errors.New("hung up")
	steady    = sends(math.MaxInt, period, nil)
)

func onFake(t *testing.T, f *fake, test func(*testing.T, receiver.Tuner)) {
	synctest.Test(t, func(t *testing.T) {
		source, err := Open(t.Context(), "fake", f, receiver.Tuning{StationHz: 10e6}, Nearby)
		if err != nil {
			t.Fatal(err)
		}
		defer source.Close()
		test(t, source.(receiver.Tuner))
	})
}

func scripts(s ...func(context.Context, *fake) error) *fake {
	return &fake{scripts: s, refusal: errors.New("refused")}
}

func (f *fake) waits() (waits []time.Duration) {
	for i := 1; i < len(f.attempts); i++ {
		waits = append(waits, f.attempts[i].Sub(f.attempts[i-1]))
	}
	return waits
}

func TestTheWaitDoublesAndStartsAfreshAfterAGoodRun(t *testing.T) {
	f := scripts(sends(0, period, errHungUp), nil, sends(1, 0, errHungUp), nil, nil, nil, nil, sends(100, period, errHungUp), steady)
	onFake(t, f, func(t *testing.T, source receiver.Tuner) {
		sourcetest.Until(t, source, func(*receiver.Chunk) bool { return source.Info().Restarts == 3 })
	})
	const s = time.Second
	if got, want := f.waits(), []time.Duration{s / 4, s / 2, s, 2 * s, 4 * s, 8 * s, 8 * s, 10*s + s/4}; !slices.Equal(got, want) {
		t.Errorf("the attempts were %v apart; want %v", got, want)
	}
}

func TestAHangUpAndAStallEachGiveOneGap(t *testing.T) {
	onFake(t, scripts(sends(5, period, errHungUp), nil, sends(5, period, nil), sends(0, period, nil), steady), func(t *testing.T, source receiver.Tuner) {
		var gaps []string
		for range 50 {
			if chunk := sourcetest.Next(t, source); chunk.Start {
				gaps = append(gaps, chunk.Gap)
			} else if chunk.Gap != "" {
				t.Errorf("the gap %q does not reset the filters", chunk.Gap)
			}
		}
		if want := []string{"", "reconnected: hung up", "reconnected: no samples came for 3s"}; !slices.Equal(gaps, want) {
			t.Errorf("the streams began with %q; want %q", gaps, want)
		}
	})
}

func TestTheLinkSaysWhatIsWrongUntilSamplesCome(t *testing.T) {
	onFake(t, scripts(sends(1, 0, errHungUp), nil, sends(100, 2*time.Second, nil)), func(t *testing.T, source receiver.Tuner) {
		for _, step := range []struct {
			after time.Duration
			link  string
		}{{period, "reconnecting: hung up"}, {3 * period, "reconnecting: refused"}, {time.Second, "waiting for samples"}, {2 * time.Second, ""}} {
			if time.Sleep(step.after); source.Info().Link != step.link {
				t.Errorf("the link is %q; want %q", source.Info().Link, step.link)
			}
		}
	})
}

func TestARefusalEndsTheSourceAfterItsSamples(t *testing.T) {
	f := scripts(sends(3, period, errHungUp), nil)
	f.refusal = Refusal("go away")
	onFake(t, f, func(t *testing.T, source receiver.Tuner) {
		time.Sleep(time.Hour)
		chunks, err := sourcetest.All(t.Context(), source)
		if sourcetest.WantError(t, err, "fake: go away"); len(chunks) != 3 {
			t.Errorf("%d chunks came; want 3", len(chunks))
		}
	})
	if len(f.attempts) != 2 {
		t.Errorf("it was asked %d times; want 2", len(f.attempts))
	}
}

func TestAReaderThatFallsBehindLosesWhatIsCountedInOneGap(t *testing.T) {
	const blocks = 200
	onFake(t, scripts(sends(blocks, period, Refusal("done"))), func(t *testing.T, source receiver.Tuner) {
		time.Sleep(10*time.Second + period/2)
		chunks, _ := sourcetest.All(t.Context(), source)
		gaps := slices.DeleteFunc(slices.Clone(chunks), func(c *receiver.Chunk) bool { return c.Gap == "" })
		if len(gaps) != 1 || gaps[0].Gap != fellBehind || gaps[0].Start {
			t.Errorf("there were %d gaps; want one, of falling behind", len(gaps))
		}
		lostS := float64(blocks-len(chunks)) * period.Seconds()
		if got := source.Info().DroppedS; math.Abs(got-lostS) > 1e-9 || math.Abs(got-(10-queueS)) > 0.2 {
			t.Errorf("it counts %.2f s as dropped, and %.2f s are missing; want %v", got, lostS, 10-queueS)
		}
	})
}

func TestOnlySamplesInRealTimeAreStamped(t *testing.T) {
	for name, test := range map[string]struct {
		every   time.Duration
		stamped bool
		note    string
	}{"real time": {period, true, ""}, "fast": {period / 4, false, "faster than real time"}, "slow": {2 * period, true, "slower than real time"}} {
		onFake(t, scripts(sends(math.MaxInt, test.every, nil)), func(t *testing.T, source receiver.Tuner) {
			if sourcetest.Next(t, source).Block.Arrival.Known() {
				t.Errorf("%s: the first samples, which may be stale, are stamped", name)
			}
			for range 200 {
				sourcetest.Next(t, source)
			}
			stamped, note := sourcetest.Next(t, source).Block.Arrival.Known(), source.Info().Note
			if stamped != test.stamped || !strings.Contains(note, test.note) || note != "" && test.note == "" {
				t.Errorf("%s: stamped is %v, with the note %q", name, stamped, note)
			}
		})
	}
}

func TestAServerAheadOfTimeWaitsForASlowReader(t *testing.T) {
	onFake(t, scripts(sends(600, 0, Refusal("done"))), func(t *testing.T, source receiver.Tuner) {
		for i := range 600 {
			if chunk := sourcetest.Next(t, source); chunk.Gap != "" {
				t.Fatalf("block %d has the gap %q", i, chunk.Gap)
			}
			if time.Sleep(period / 3); i == 300 {
				time.Sleep(2 * Nearby.Stall) // which is not the server's stall
			}
		}
	})
}

func TestNoSampleOfTheOldBandFollowsARetune(t *testing.T) {
	onFake(t, scripts(steady), func(t *testing.T, source receiver.Tuner) {
		for _, hz := range []float64{15e6, 5e6, 10e6} {
			sourcetest.Next(t, source)
			time.Sleep(period / 2)
			if err := source.Tune(receiver.Tuning{StationHz: hz}); err != nil {
				t.Fatal(err)
			}
			if chunk := sourcetest.NextStart(t, source); chunk.Format.StationHz != hz || chunk.Block.CU8[0] != byte(hz/1e6) {
				t.Errorf("the stream at %v Hz begins with samples of %d MHz", chunk.Format.StationHz, chunk.Block.CU8[0])
			}
		}
	})
}

func TestADeclinedRetuneLeavesTheStreamAndSaysSo(t *testing.T) {
	onFake(t, scripts(steady), func(t *testing.T, source receiver.Tuner) {
		if err := source.Tune(receiver.Tuning{StationHz: 25e6}); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Second)
		if info := source.Info(); info.Note != "not that one" || info.Restarts != 0 || source.Tuning().StationHz != 10e6 {
			t.Errorf("it is tuned to %v Hz, with %+v", source.Tuning().StationHz, info)
		}
	})
}

func TestAPanicInALinkComesOutOfRead(t *testing.T) {
	onFake(t, scripts(func(context.Context, *fake) error { panic("a bug") }), func(t *testing.T, source receiver.Tuner) {
		defer func() {
			if c, _ := recover().(crash); !strings.HasPrefix(string(c), "a bug") {
				t.Errorf("the panic is %q", c)
			}
		}()
		_ = source.Read(t.Context(), new(receiver.Chunk))
	})
}
