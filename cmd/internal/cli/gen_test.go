package cli

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
	"tickscope/sources"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

func genSignal(t *testing.T, flags string) sim.Signal {
	t.Helper()
	var grammar root
	_, err := newParser(&grammar).Parse(strings.Fields("gen " + flags))
	if err == nil {
		_, err = grammar.Gen.settleFormat()
	}
	signal, signalErr := grammar.Gen.signal()
	if err = errors.Join(err, signalErr); err != nil {
		t.Fatal(err)
	}
	return signal
}

func TestGenFlagsReachTheSignal(t *testing.T) {
	got := genSignal(t, `-o x.wav --start 2027-03-14T17:09:26.5+02:00 --seed 7 --station wwvh --code ones --dut1 -0.3 --leap-second
		--no-ticks --no-tones --snr -10 --delay 9ms --fading poor --deep-fade 20 --dropout 1m:20s:5m --other -3 --crashes 2 --hum 50:-6
		--carrier -240:28 --carrier 900 --intruder chu --intruder-level -9 --ppm -80 --wander 1 --lose 10:137ms --leakage --harmonic 0.5
		--tone-harmonic 0.1 --level -20 --invert --shift 3`)
	want := sim.Signal{
		Start: time.Date(2027, 3, 14, 15, 9, 26, 5e8, time.UTC), Seed: 7, Station: wwv.WWVH, Code: sim.AllOnes, MaskTicks: true, Bare: true,
		Flags: wwv.Flags{DUT1Tenths: -3, DSTAtEnd: true, LeapWarning: true}, SNRDB: -10,
		Path:     sim.Path{DelayS: 0.009, Fading: sim.PoorPath(), Deep: sim.DeepFade{DepthDB: 20, PeriodS: 40}},
		Other:    &sim.Path{LevelDB: -3, DelayS: 0.023, Fading: sim.PoorPath()},
		Dropouts: []sim.Span{{StartS: 60, LengthS: 20, EveryS: 300}}, Losses: []sim.Span{{StartS: 10, LengthS: 0.137}},
		Crashes: sim.Crashes{PerS: 2, LevelDB: 10}, Hum: sim.Tone{Hz: 50, LevelDB: -6}, Carriers: []sim.Tone{{Hz: -240, LevelDB: 28}, {Hz: 900}},
		Intruder: sim.CHU, IntruderDB: -9, ClockPPM: -80, WanderPPM: 1, CodeBoostDB: sim.LeakageDB, Harmonic: 0.5, ToneHarmonic: 0.1,
		LevelDB: -20, Invert: true, Sideband: true, ShiftHz: 3,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v %+v\nwant %+v %+v", got, got.Other, want, want.Other)
	}
	if got := genSignal(t, "-o x_4990000Hz_.wav"); !got.IQ || got.StationHz != 5e6 || got.OffsetHz != 10e3 {
		t.Errorf("a name with a centre gave %+v", got)
	}
	if got := genSignal(t, "-o wwv_5MHz.wav"); got.IQ {
		t.Errorf("a name with the station's frequency gave %+v", got)
	}
	if got := genSignal(t, "weak -o x.wav --ppm 0"); got.SNRDB != -10 || got.ClockPPM != 0 {
		t.Errorf("a scenario with one change gave %+v", got)
	}
}

func readAllSamples(t *testing.T, path string, options sources.Options) (format sample.Format, values []float32) {
	t.Helper()
	source, err := sources.Open(t.Context(), path, options)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	for {
		var chunk receiver.Chunk
		if err := source.Read(t.Context(), &chunk); errors.Is(err, io.EOF) {
			return format, values
		} else if err != nil {
			t.Fatal(err)
		}
		format, values = chunk.Format, append(values, chunk.Block.F32...)
		for _, b := range chunk.Block.CU8 {
			values = append(values, (float32(b)-127.5)/127.5)
		}
	}
}

func TestGenFilesReadBackAsTheSignal(t *testing.T) {
	for _, c := range []struct {
		name, flags string
		step        float64 // of the encoding
		options     sources.Options
	}{
		{"a.wav", "", 1.0 / 32768, sources.Options{}},
		{"a.WAV", "--format f32 --rate 11025", 0, sources.Options{}},
		{"a.wav", "--center 4.99M", 1.0 / 32768, sources.Options{}},
		{"a.wav", "--format cu8 --rate 48k", 1.0 / 64, sources.Options{}},
		{"a_4.99M_48k.cs16", "", 1.0 / 32768, sources.Options{}},
		{"a.cs8", "--rate 48k", 1.0 / 128, sources.Options{RateHz: 48e3, CenterHz: 9.994e6}},
		{"a.bin", "--format cf32", 0, sources.Options{RateHz: 48e3, CenterHz: 9.994e6, Format: "cf32"}},
	} {
		path, flags := filepath.Join(t.TempDir(), c.name), "--start 2027-01-01T00:00:05Z --duration 1s "+c.flags
		succeed(t, append([]string{"gen", "-o", path}, strings.Fields(flags)...)...)
		g, _ := sim.NewGenerator(genSignal(t, "-o "+c.name+" "+flags))
		var want sample.Block
		g.Next(&want, int(g.Format().RateHz))
		format, got := readAllSamples(t, path, c.options)
		if format.StationHz = g.Format().StationHz; format != g.Format() || len(got) != len(want.F32) {
			t.Fatalf("%s %s: %d values of %+v, want %d of %+v", c.name, c.flags, len(got), format, len(want.F32), g.Format())
		}
		for i := range got {
			if math.Abs(float64(got[i]-want.F32[i])) > c.step {
				t.Fatalf("%s %s: value %d is %v, want %v", c.name, c.flags, i, got[i], want.F32[i])
			}
		}
	}
}

func TestSoxReadsWhatGenWrites(t *testing.T) {
	sox := testkit.Program(t, "sox")
	for _, format := range []string{"s16", "f32", "cu8", "cs16", "cf32"} {
		path := filepath.Join(t.TempDir(), "a.wav")
		succeed(t, "gen", "-o", path, "--format", format, "--duration", "0.25s")
		if out, err := exec.Command(sox, "--info", "-D", path).CombinedOutput(); err != nil || string(out) != "0.250000\n" {
			t.Errorf("%s: %v: %s", format, err, out)
		}
	}
}

func TestGenReplacesAFileOnlyByForceAndOnlyWhole(t *testing.T) {
	path := testkit.WriteFile(t, "a.wav", "precious")
	run(t, "gen", "-o", path).wantRefusal(t, exitFailure, "exists", "--force")
	full := func(w io.Writer) error { _, _ = io.WriteString(w, "half"); return io.ErrShortWrite }
	if writeWhole(path, true, full) == nil || writeWhole(path+".new", false, full) == nil {
		t.Error("a failed write gave no error")
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	if kept, _ := os.ReadFile(path); string(kept) != "precious" || len(entries) != 1 {
		t.Fatalf("the file holds %q, among %v", kept, entries)
	}
	succeed(t, "gen", "healthy", "-o", path, "--force", "--duration", "1s")
	if written, _ := os.ReadFile(path); !bytes.Equal(written, []byte(succeed(t, "gen", "healthy", "-o", "-", "--duration", "1s"))) {
		t.Error("the file and standard output differ")
	}
}

func TestGenFillsAnEmptyFile(t *testing.T) {
	path := testkit.WriteFile(t, "a.wav", "")
	succeed(t, "gen", "-o", path, "--duration", "1s")
	if written, _ := os.ReadFile(path); !bytes.HasPrefix(written, []byte("RIFF")) {
		t.Errorf("it holds %d bytes", len(written))
	}
}

func TestGenRefusesWhatItCannotMake(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, words := range map[string]string{
		"-o a.mp3":                           ".wav",
		"-o a.cu8 --format cs16":             "change one",
		"-o a.s16 --iq":                      "both audio and IQ",
		"-o a.wav --format cs8":              "signed bytes",
		"-o a.wav --center 9M":               "outside the band",
		"-o a.wav --iq --duration 1d":        "4 GiB",
		"-o a.wav --duration 0":              "length",
		"-o a.wav --snr nan":                 "SNR",
		"-o a.wav --dut1 nan":                "DUT1",
		"-o a.wav --start yesterday":         "2027-03-14",
		"-o a.wav --start 1999-01-01":        "2000 to 2099",
		"-o a.wav --dropout 5":               "START:LENGTH",
		"-o a.wav --dropout 1:2:3:4":         "START:LENGTH",
		"-o a.wav --hum loud":                "HZ:DB",
		"-o a.wav nonsense":                  "two-stations",
		"-o a.wav --leakage --code-level -3": "together",
	} {
		run(t, strings.Fields("gen "+flags)...).wantRefusal(t, exitUsage, words)
	}
	run(t, "gen", "-o", "nowhere/a.wav").wantRefusal(t, exitFailure, "cannot write nowhere/a.wav")
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("left behind: %v", entries)
	}
}
