package sigmf_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/sample"
	"tickscope/sources/file"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
	"tickscope/sources/sigmf"
)

const (
	chunkS   = 0.02
	latencyS = 0.003 // the least delay of a chunk
	storedHz = 12000
)

var (
	epoch   = measure.HostTime{WallNs: 1_800_000_000e9, MonoNs: 5e9}
	tenMHz  = sample.Format{RateHz: 48000, IQ: true, CenterHz: 9.99e6, StationHz: 10e6}
	fiveMHz = sample.Format{RateHz: 48000, IQ: true, CenterHz: 5.012e6, StationHz: 5e6}
)

// air makes chunks of a carrier whose level follows a 600 Hz tone, so that any delay shows.
type air struct {
	format    sample.Format
	carrierHz float64
	level     float64
	frames    int
	chunks    int
	random    *rand.Rand
}

func newAir(format sample.Format) *air {
	return &air{format: format, carrierHz: format.StationHz - format.CenterHz, level: 0.25, random: rand.New(rand.NewPCG(1, 2))}
}

func envelope(s float64) float64 { return 1 + 0.5*math.Sin(2*math.Pi*600*s) }

func (a *air) next() *receiver.Chunk {
	chunk := &receiver.Chunk{Format: a.format}
	for range int(chunkS * a.format.RateHz) {
		s := float64(a.frames) / a.format.RateHz
		z := cmplx.Rect(a.level*(envelope(s)+1e-3*a.random.NormFloat64()), 2*math.Pi*a.carrierHz*s)
		if chunk.Block.F32 = append(chunk.Block.F32, float32(real(z))); a.format.IQ {
			chunk.Block.F32 = append(chunk.Block.F32, float32(imag(z)))
		}
		a.frames++
	}
	lateS := latencyS
	if a.chunks++; a.chunks%3 != 0 {
		lateS += 0.01 * a.random.Float64()
	}
	chunk.Block.Arrival = epoch.Add(int64((float64(a.frames-1)/a.format.RateHz + lateS) * 1e9))
	return chunk
}

func (a *air) record(t *testing.T, r *sigmf.Recorder, seconds float64) {
	t.Helper()
	for range int(math.Round(seconds / chunkS)) {
		check(t, r.Write(a.next()))
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func create(t *testing.T, info receiver.Info) (*sigmf.Recorder, string) {
	base := filepath.Join(t.TempDir(), "x")
	r, err := sigmf.Create(base, info)
	check(t, err)
	return r, base
}

// replay is what a recording gives back.
type replay struct {
	receiver.Info
	format    sample.Format // the first
	values    []float32
	breaks    []string
	latenessS []float64
	exchanges []ntp.Exchange
	err       error
}

func play(t *testing.T, path string) replay {
	t.Helper()
	source, err := file.Open(t.Context(), path, file.Options{})
	check(t, err)
	defer source.Close()
	chunks, err := sourcetest.All(t.Context(), source)
	r := replay{Info: source.Info(), err: err}
	frames := 0
	for i, c := range chunks {
		if i == 0 {
			r.format = c.Format
		} else if c.Start || c.Gap != "" {
			r.breaks = append(r.breaks, fmt.Sprintf("%.3f %v %g %s", float64(frames)/c.Format.RateHz, c.Start, c.Format.StationHz/1e6, c.Gap))
		}
		frames += c.Block.Frames(c.Format)
		r.values, r.exchanges = append(r.values, c.Block.F32...), append(r.exchanges, c.Exchanges...)
		if c.Block.Arrival.Known() {
			r.latenessS = append(r.latenessS, c.Block.Arrival.SecondsSince(epoch)-float64(frames-1)/c.Format.RateHz)
		}
	}
	return r
}

// wantEnvelope asserts that the tone is where it was, to within 5 µs.
func (r replay) wantEnvelope(t *testing.T, fromS, toS float64) {
	t.Helper()
	var got []float64
	for n := int(fromS * r.format.RateHz); n < int(toS*r.format.RateHz); n++ {
		if r.format.IQ {
			got = append(got, math.Hypot(float64(r.values[2*n]), float64(r.values[2*n+1]))/envelope(float64(n)/r.format.RateHz))
		} else {
			got = append(got, float64(r.values[n])/envelope(float64(n)/r.format.RateHz))
		}
	}
	if least, most := slices.Min(got), slices.Max(got); !(most < 1.02*least) {
		t.Errorf("against the tone that was sent, the level runs from %.3g to %.3g", least, most)
	}
}

var reply = ntp.Exchange{
	Peer: "ntp.lan", Sent: epoch.Add(1e8), Received: epoch.Add(2e8), Missed: true, Failure: "late", ServerReceivedNs: epoch.WallNs + 1, ServerSentNs: epoch.WallNs + 2,
	Leap: 1, Stratum: 2, PrecisionS: 1e-6, RootDelayS: 0.1, RootDispersionS: 0.2, RefID: "GPS", Kiss: "RATE",
}

// recordStory makes the recording that testdata/v1 is a copy of.
func recordStory(t *testing.T, r *sigmf.Recorder) {
	a := newAir(tenMHz)
	a.record(t, r, 0.24)
	check(t, r.Exchange(reply))
	lost := a.next()
	lost.Gap = "lost"
	check(t, r.Write(lost))
	a.record(t, r, 0.1)
	a.format, a.carrierHz = fiveMHz, -12000
	retuned := a.next()
	retuned.Start, retuned.Gap = true, "retuned"
	check(t, r.Write(retuned))
	a.record(t, r, 0.12)
	check(t, r.Close())
}

func wantStory(t *testing.T, got replay) {
	t.Helper()
	check(t, got.err)
	if want := (sample.Format{RateHz: storedHz, IQ: true, CenterHz: 10e6 - 500, StationHz: 10e6}); got.format != want || got.DurationS != 0.5 {
		t.Errorf("it lasts %v s and begins as %+v", got.DurationS, got.format)
	}
	if want := []string{"0.240 false 10 lost", "0.360 true 5 retuned"}; !slices.Equal(got.breaks, want) {
		t.Errorf("the breaks are %q; want %q", got.breaks, want)
	}
	if !slices.Equal(got.exchanges, []ntp.Exchange{reply}) || !slices.Equal(got.Peers, []string{"ntp.lan"}) {
		t.Errorf("the exchanges are %+v, with %q", got.exchanges, got.Peers)
	}
	if len(got.latenessS) < 4 || math.Abs(slices.Min(got.latenessS)-latencyS) > 1e-6 {
		t.Errorf("the arrivals are late by %v s; want %v at the least", got.latenessS, latencyS)
	}
	got.wantEnvelope(t, 0.01, 0.23)
	got.wantEnvelope(t, 0.37, 0.49)
}

func TestARecordingReplaysWithItsArrivalsBreaksAndExchanges(t *testing.T) {
	r, base := create(t, receiver.Info{})
	recordStory(t, r)
	wantStory(t, play(t, base))
}

// The files were written by recordStory when the format was new. They are never to be written again.
func TestARecordingOfFormat1StillReplays(t *testing.T) {
	wantStory(t, play(t, "testdata/v1.sigmf-meta"))
}

func TestWithoutItsJournalARecordingKeepsItsBreaksAndSaysWhatIsMissing(t *testing.T) {
	r, base := create(t, receiver.Info{})
	recordStory(t, r)
	whole := play(t, base)
	check(t, os.Remove(base+sigmf.JournalSuffix))
	if got := play(t, base); !slices.Equal(got.breaks, whole.breaks) || !slices.Equal(got.values, whole.values) || got.Note == "" || got.latenessS != nil {
		t.Errorf("the breaks are %q, and the note is %q", got.breaks, got.Note)
	}
}

func TestEveryKindOfStreamKeepsItsTimeInUnder200MBAnHour(t *testing.T) {
	for name, test := range map[string]struct {
		format           sample.Format
		carrierHz, level float64
	}{
		"a dongle":          {sample.Format{RateHz: 250000, IQ: true, CenterHz: 9956250, StationHz: 10e6}, 43750, 0.25},
		"a KiwiSDR":         {sample.Format{RateHz: 12001.135, IQ: true, CenterHz: 5e6}, 0, 0.25},
		"an unknown centre": {sample.Format{RateHz: 48000, IQ: true}, -15000, 0.25},
		"faint floats":      {tenMHz, 10000, 1e-6},
		"huge floats":       {tenMHz, 10000, 20000},
		"slow audio":        {sample.Format{RateHz: 8000}, 0, 1e-4},
		"fast audio":        {sample.Format{RateHz: 44100}, 0, 0.25},
	} {
		t.Run(name, func(t *testing.T) {
			r, base := create(t, receiver.Info{})
			a := newAir(test.format)
			a.carrierHz, a.level = test.carrierHz, test.level
			a.record(t, r, 4)
			check(t, r.Close())
			play(t, base).wantEnvelope(t, 0.01, 3.9)
			if _, seconds, size := r.Status(); math.Abs(seconds-4) > 0.001 || float64(size)/seconds*3600 > 200e6 {
				t.Errorf("%v s took %d bytes", seconds, size)
			}
		})
	}
}

func TestARecordingSaysWhatItsSourceWas(t *testing.T) {
	for _, info := range []receiver.Info{{Kind: receiver.Live, Remote: true}, {Kind: receiver.Simulated}} {
		r, base := create(t, info)
		recordStory(t, r)
		if got := play(t, base); got.Kind != max(info.Kind, receiver.Recording) || got.Remote != info.Remote {
			t.Errorf("a recording of %+v is %+v", info, got.Info)
		}
	}
}

func TestARecordingThatWasNeverClosedOpensWhereverItsFilesAreCut(t *testing.T) {
	r, base := create(t, receiver.Info{})
	defer r.Close()
	newAir(tenMHz).record(t, r, 1.5)
	if got := play(t, base); got.DurationS < 1.35 || len(got.latenessS) < 10 {
		t.Fatalf("%v s of 1.5 are on the disk, with %d arrivals", got.DurationS, len(got.latenessS))
	}
	for _, suffix := range []string{sigmf.JournalSuffix, sigmf.DataSuffix} {
		stat, err := os.Stat(base + suffix)
		check(t, err)
		for cut := int64(1); cut < 100; cut += 7 {
			check(t, os.Truncate(base+suffix, stat.Size()-cut))
			if got := play(t, base); got.err != nil || len(got.values) < 2*1.3*storedHz {
				t.Fatalf("with %d bytes off %s, %d values come, and then %v", cut, suffix, len(got.values), got.err)
			}
		}
	}
}

func TestAnEditedJournalReplaysOrNamesItsDamagedLine(t *testing.T) {
	r, base := create(t, receiver.Info{})
	recordStory(t, r)
	journal, err := os.ReadFile(base + sigmf.JournalSuffix)
	check(t, err)
	check(t, os.WriteFile(base+sigmf.JournalSuffix, append([]byte("\ufeff"), bytes.ReplaceAll(journal, []byte("\n"), []byte("\r\n\r\n"))...), 0o600))
	wantStory(t, play(t, base))

	check(t, os.WriteFile(base+sigmf.JournalSuffix, bytes.ReplaceAll(journal, []byte("\n"), []byte("\r")), 0o600))
	sourcetest.WantError(t, play(t, base).err, "line 1")

	lines := bytes.SplitAfter(journal, []byte("\n"))
	lines[2] = lines[2][5:]
	check(t, os.WriteFile(base+sigmf.JournalSuffix, bytes.Join(lines, nil), 0o600))
	sourcetest.WantError(t, play(t, base).err, "line 3", "delete that line")
}

func TestARecordingNeverReplacesAFileNorLeavesAnEmptyOne(t *testing.T) {
	t.Chdir(t.TempDir())
	wantFiles := func(want ...string) {
		t.Helper()
		if got, _ := filepath.Glob("*"); !slices.Equal(got, want) {
			t.Errorf("the files are %q; want %q", got, want)
		}
	}
	for _, name := range []string{"x.sigmf-meta", "x.sigmf-data", "x.tickscope.jsonl"} {
		check(t, os.WriteFile(name, []byte("precious"), 0o600))
		_, err := sigmf.Create("x.sigmf-data", receiver.Info{})
		sourcetest.WantError(t, err, name, "exists")
		if kept, _ := os.ReadFile(name); string(kept) != "precious" || !errors.Is(err, fs.ErrExist) {
			t.Errorf("%s now holds %q", name, kept)
		}
		wantFiles(name)
		check(t, os.Remove(name))
	}
	now := time.Date(2027, 1, 2, 3, 4, 5, 0, time.UTC)
	first, err := sigmf.CreateDated(now, receiver.Info{})
	check(t, err)
	second, err := sigmf.CreateDated(now, receiver.Info{})
	check(t, err)
	if name, _, _ := second.Status(); name != "tickscope-20270102T030405Z-2.sigmf-meta" {
		t.Errorf("the second recording of a second is %q", name)
	}
	sourcetest.WantError(t, first.Close(), "nothing was saved")
	sourcetest.WantError(t, second.Close(), "nothing was saved")
	wantFiles()
}

func TestAReplyBeforeTheFirstSampleIsNoBreak(t *testing.T) {
	r, base := create(t, receiver.Info{})
	check(t, r.Exchange(ntp.Exchange{Peer: "early", Sent: epoch, Received: epoch}))
	newAir(tenMHz).record(t, r, 0.2)
	check(t, r.Close())
	source, err := file.Open(t.Context(), base, file.Options{})
	check(t, err)
	defer source.Close()
	chunks, _ := sourcetest.All(t.Context(), source) // a failure leaves no start
	starts := slices.DeleteFunc(slices.Clone(chunks), func(c *receiver.Chunk) bool { return !c.Start })
	if len(starts) != 1 || starts[0].Format.StationHz != 10e6 || len(chunks[0].Exchanges) != 1 {
		t.Errorf("%d of %d chunks start a stream", len(starts), len(chunks))
	}
}
