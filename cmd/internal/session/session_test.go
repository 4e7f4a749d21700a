package session

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine"
	"tickscope/engine/ntp"
	"tickscope/engine/sample"
	"tickscope/sources"
	"tickscope/sources/host"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

const (
	testRateHz = 8000
	chunkS     = 0.1
)

// silence is a source of silent audio. A live one keeps to the clock.
type silence struct {
	chunks int                  // until its end; 0 for none
	before func(read int) error // called by each Read
	read   int
	closed atomic.Bool

	mu   sync.Mutex
	info receiver.Info
}

func recordingOf(chunks int) *silence {
	return &silence{chunks: chunks, info: receiver.Info{Name: "quiet", Kind: receiver.Recording}}
}

func liveSilence() *silence { return &silence{info: receiver.Info{Name: "quiet", Kind: receiver.Live}} }

func (s *silence) Read(_ context.Context, chunk *receiver.Chunk) error {
	if s.before != nil {
		if err := s.before(s.read); err != nil {
			return err
		}
	}
	if s.read++; s.read == s.chunks+1 && s.chunks > 0 {
		return io.EOF
	}
	if s.Info().Kind == receiver.Live {
		time.Sleep(chunkS * 1e9)
	}
	chunk.Start, chunk.Format = s.read == 1, sample.Format{RateHz: testRateHz}
	chunk.Block.F32 = slices.Grow(chunk.Block.F32, chunkS*testRateHz)[:chunkS*testRateHz]
	return nil
}

func (s *silence) Info() receiver.Info {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.info
}

func (s *silence) change(change func(*receiver.Info)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.info)
}

func (s *silence) Close() error {
	s.closed.Store(true)
	return nil
}

func newSession(t *testing.T, config Config) *Session {
	t.Helper()
	config.Engine.Lanes = engine.DefaultConfig().Lanes
	s, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// start runs a session, and returns a function that ends it and gives its error.
func start(t *testing.T, config Config) (s *Session, stop func() error) {
	t.Helper()
	s = newSession(t, config)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- s.Run(ctx) }()
	stop = sync.OnceValue(func() error { cancel(); return <-ended })
	t.Cleanup(func() { _ = stop() }) // a test that cares has asked already
	return s, stop
}

// press returns the frame that answers a command, within a synctest bubble.
func press(s *Session, command tui.Command) *tui.Frame {
	s.Do(command)
	synctest.Wait()
	return s.Frame()
}

func wantStreamS(t *testing.T, s *Session, want float64) {
	t.Helper()
	if got := s.engine.StreamS(); math.Abs(got-want) > 0.5/testRateHz {
		t.Errorf("the engine got %v s, want %v", got, want)
	}
}

func TestAFileIsReadToItsEndAtTheSpeedAsked(t *testing.T) {
	for speed, want := range map[float64]time.Duration{0: 0, 1: 8 * time.Second, 4: 2 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			source, began := recordingOf(80), time.Now()
			s := newSession(t, Config{Source: source, Speed: speed})
			if err := s.Run(t.Context()); err != nil || !s.Frame().Ended || !source.closed.Load() || time.Since(began) != want {
				t.Errorf("speed %v: %v after %v; ended %v, closed %v", speed, err, time.Since(began), s.Frame().Ended, source.closed.Load())
			}
			wantStreamS(t, s, 8)
		})
	}
}

func TestAHeadStartTakesNoTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		err := newSession(t, Config{Source: recordingOf(80), Speed: 1, HeadStartS: 5.05}).Run(t.Context())
		if err != nil || time.Since(began) != 3*time.Second {
			t.Errorf("got %v after %v", err, time.Since(began))
		}
	})
}

func TestTheLimitOfStreamTimeIsKeptToTheSample(t *testing.T) {
	s := newSession(t, Config{Source: recordingOf(0), StreamS: 1.234})
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantStreamS(t, s, 1.234)
}

func TestWhatCameBeforeAFailureCounts(t *testing.T) {
	source, broken := recordingOf(0), errors.New("bad sector")
	source.before = func(read int) error { return map[int]error{25: broken}[read] }
	s := newSession(t, Config{Source: source})
	if err := s.Run(t.Context()); !errors.Is(err, broken) || !errors.Is(s.Frame().Err, broken) || !source.closed.Load() {
		t.Errorf("got %v", err)
	}
	wantStreamS(t, s, 2.5)
}

// pollerFunc is a Poller.
type pollerFunc func(advise func(ntp.Exchange) ntp.Poll)

func (f pollerFunc) Run(_ context.Context, advise func(ntp.Exchange) ntp.Poll) { f(advise) }

func TestAPanicAnywhereStillClosesTheRecordingAndTheSource(t *testing.T) {
	later := func() { time.Sleep(time.Second); panic("bug") }
	for name, plant := range map[string]func(*Config){
		"source": func(c *Config) { c.Source.(*silence).before = func(int) error { later(); return nil } },
		"poller": func(c *Config) { c.Pollers = []Poller{pollerFunc(func(func(ntp.Exchange) ntp.Poll) { later() })} },
		"engine": func(c *Config) { c.OnFrame = func(*tui.Frame) bool { later(); return false } },
	} {
		synctest.Test(t, func(t *testing.T) {
			source, recorder := liveSilence(), new(tally)
			config := Config{Source: source, NewRecorder: recorder.open}
			plant(&config)
			s := newSession(t, config)
			s.Do(tui.ToggleRecording)
			crash, ok := errors.AsType[*Panic](s.Run(t.Context()))
			if !ok || crash.Message != "bug" || len(crash.Stack) == 0 || !source.closed.Load() || !recorder.closed {
				t.Errorf("%s: got %v; source closed %v, recording closed %v", name, crash, source.closed.Load(), recorder.closed)
			}
		})
	}
}

func TestASourceThatHangsDoesNotKeepTheSessionAlive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, release := liveSilence(), make(chan error)
		defer close(release)
		source.before = func(int) error { return errors.Join(<-release, io.EOF) }
		_, stop := start(t, Config{Source: source})
		synctest.Wait()
		if began := time.Now(); stop() != nil || time.Since(began) > shutdownGrace {
			t.Errorf("stopped after %v: %v", time.Since(began), stop())
		}
	})
}

func TestAPollerGetsTheEnginesAdvice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		advice := make(chan ntp.Poll, 1)
		config := Config{Pollers: []Poller{pollerFunc(func(advise func(ntp.Exchange) ntp.Poll) {
			advice <- advise(ntp.Exchange{Peer: "a", Sent: host.Now(), Received: host.Now(), Kiss: "DENY"})
		})}}
		config.Engine.NTP.Peers = []string{"a"}
		s, _ := start(t, config)
		synctest.Wait()
		if got, peer := <-advice, s.Frame().Engine.NTP.Peers[0]; !got.Stop || peer.State != ntp.Denied {
			t.Errorf("the advice is %+v, and the peer is %v", got, peer.State)
		}
	})
}

func TestTheUserHearsOfALostLinkAndOfAllThatWasDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var heard []string
		source := liveSilence()
		s, stop := start(t, Config{Source: source, OnNotice: func(line string) { heard = append(heard, line) }})
		time.Sleep(upkeepPeriod / 2)
		for _, change := range []func(*receiver.Info){
			func(i *receiver.Info) { i.Link = "unplugged" },
			func(i *receiver.Info) { i.Link = "" },
			func(i *receiver.Info) { i.Note = "too slow" },
			func(i *receiver.Info) { i.DroppedS = 0.5 },
			func(i *receiver.Info) { i.DroppedS = 1.5 },
			func(i *receiver.Info) { i.DroppedS = 2.5 },
		} {
			source.change(change)
			time.Sleep(2 * upkeepPeriod)
		}
		want := []string{"quiet: unplugged", "quiet: receiving", "too slow", "dropped 0.50 s", "dropped 2.00 s"}
		if err := stop(); err != nil || !slices.EqualFunc(heard, want, strings.Contains) || s.Frame().Source.DroppedS != 2.5 {
			t.Errorf("heard %q, %v", heard, err)
		}
	})
}

func TestAnEngineThatFallsBehindLearnsHowMuchWasDropped(t *testing.T) {
	t.Parallel()
	server := testkit.ServeNoise(t)
	source, err := sources.Open(t.Context(), server.Source, sources.Options{})
	if err != nil {
		t.Fatal(err)
	}
	catchUp := make(chan struct{})
	s, _ := start(t, Config{Source: source, FramePeriod: 50 * time.Millisecond, OnFrame: func(*tui.Frame) bool { <-catchUp; return false }})
	testkit.Eventually(t, "samples to be dropped", func() bool { return source.Info().DroppedS > 0 })
	close(catchUp)
	testkit.Eventually(t, "the gap, the count and the notice", func() bool {
		f := s.Frame()
		return f.Engine.Radio.Gaps > 0 && f.Source.DroppedS > 0 && strings.Contains(f.Notice, "fell behind")
	})
}

func TestABlockCostsNoAllocation(t *testing.T) {
	const settled, measured = 300, 600 // chunks
	var before, after runtime.MemStats
	source := recordingOf(settled + measured)
	source.before = func(read int) error {
		switch read {
		case settled:
			runtime.ReadMemStats(&before)
		case settled + measured:
			runtime.ReadMemStats(&after)
		}
		return nil
	}
	if err := newSession(t, Config{Source: source}).Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	// The runtime makes a few of its own, as goroutines wait for one another.
	if n := after.Mallocs - before.Mallocs; n > measured/10 {
		t.Errorf("%d allocations in %d blocks", n, measured)
	}
}
