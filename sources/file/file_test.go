package file

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"tickscope/engine/sample"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

var (
	mono16   = formatChunk(tagPCM, 1, 8000, 16)
	stereo16 = formatChunk(tagPCM, 2, 12000, 16)
	counts   = le([]int16{16384, -8192, 4096, -2048, 1024, -512})
	levels   = []float32{1.0 / 2, -1.0 / 4, 1.0 / 8, -1.0 / 16, 1.0 / 32, -1.0 / 64}
)

func iqr(rateHz, centerHz float64, samples []byte) []byte {
	return le("IQR1", uint32(1), rateHz, centerHz, make([]byte, 40), samples)
}

// dialects are the same six values, as one program or accident after another leaves them.
func dialects() map[string][]byte {
	stamp := chunk("kiwi", make([]byte, 10))
	return map[string][]byte{
		"plain":             wav(mono16, chunk("data", counts)),
		"odd chunks about":  wav(chunk("JUNK", []byte("odd")), mono16, chunk("data", counts), chunk("LIST", []byte("INFOx"))),
		"a forgotten pad":   wav(le("note", uint32(3), "odd"), mono16, chunk("data", counts)),
		"sizes of zero":     le("RIFF", uint32(0), "WAVE", mono16, "data", uint32(0), counts),
		"a size that wraps": wav(mono16, le("data", uint32(2), counts)),
		"sizes of a pipe":   le("RIFF", ^uint32(0), "WAVE", mono16, "data", ^uint32(0), counts),
		"a cut last sample": le("RIFF", uint32(999), "WAVE", mono16, "data", uint32(900), counts, "x"),
		"RF64": le("RF64", ^uint32(0), "WAVE", chunk("ds64", le(uint64(0), uint64(len(counts)), uint64(6), uint32(0))),
			mono16, "data", ^uint32(0), counts, chunk("LIST", []byte("INFO"))),
		"RIFX": []byte("RIFX\x00\x00\x00\x30WAVEfmt \x00\x00\x00\x10\x00\x01\x00\x01\x00\x00\x1f\x40\x00\x00\x3e\x80\x00\x02\x00\x10" +
			"data\x00\x00\x00\x0c\x40\x00\xe0\x00\x10\x00\xf8\x00\x04\x00\xfe\x00"),
		"EXTENSIBLE": wav(chunk("fmt ", le(uint16(tagExtensible), uint16(1), uint32(8000), uint32(32000), uint16(4), uint16(32),
			uint16(22), uint16(32), uint32(4), uint32(tagFloat), make([]byte, 12))), chunk("data", le(levels))),
		"KiwiSDR": wav(stereo16, stamp, chunk("data", counts[:4]), stamp, chunk("data", counts[4:8]), stamp, chunk("data", counts[8:])),
		"Phoenix": iqr(2e6, 10e6, counts),
	}
}

func TestEveryDialectGivesTheSameSamplesFromAFileOrAPipe(t *testing.T) {
	for name, data := range dialects() {
		if got := playBytes(t, "x", data, Options{}).values; !slices.Equal(got, levels) {
			t.Errorf("%s gives %v", name, got)
		}
		source, err := openPiped(t.Context(), bytes.NewReader(data), "-", Options{}, parse)
		if got := play(t, source, err).values; !slices.Equal(got, levels) {
			t.Errorf("%s through a pipe gives %v", name, got)
		}
	}
}

func TestContentComesFirstThenTheNameAndFlagsOverrideBoth(t *testing.T) {
	iq := chunk("data", le(stereo(0.01, carrier(1000))))
	float := formatChunk(tagFloat, 2, 8000, 32)
	auxi := chunk("auxi", le(make([]byte, 32), uint32(5e6), make([]byte, 28)))
	xml, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0"?><Definition RadioCenterFreq="15000000"/>`)
	dongle := bytes.Repeat([]byte{120, 135, 135, 120}, 100)
	for _, test := range []struct {
		name             string
		data             []byte
		options          Options
		rateHz, centerHz float64
	}{
		{"SDRSharp_20260101_120000Z_9999000Hz_IQ.wav", wav(float, iq), Options{}, 8000, 9999e3},
		{"HDSDR_20260101_120000Z_4999kHz_RF.wav", wav(float, iq), Options{}, 8000, 4999e3},
		{"SDRuno_20260101_120000Z_2500kHz.wav", wav(float, iq), Options{}, 8000, 2.5e6},
		{"baseband_20000000Hz_12-00-00_01-01-2026.wav", wav(float, iq), Options{}, 8000, 20e6},
		{"20260101T120000Z_10000000_home_iq.wav", wav(float, iq), Options{}, 8000, 10e6},
		{"gqrx_20260101_120000_9900000_1800000_fc.raw", le(levels), Options{}, 1.8e6, 9.9e6},
		{"x_10M_250k.cu8", dongle, Options{}, 250e3, 10e6},
		{"x_10M_250k.cu8", dongle, Options{RateHz: 240e3, CenterHz: 9.9e6}, 240e3, 9.9e6},
		{"capture.bin", dongle, Options{RateHz: 2.048e6}, 2.048e6, 0},
		{"renamed_10000000Hz.mp3", wav(float, auxi, iq), Options{}, 8000, 5e6},
		{"x.wav", wav(float, auxi, iq), Options{CenterHz: 10e6}, 8000, 10e6},
		{"console.wav", wav(float, chunk("auxi", []byte(xml)), iq), Options{}, 8000, 15e6},
		{"x_5000kHz.iqr", iqr(2e6, 15e6, counts), Options{}, 2e6, 15e6},
	} {
		got := playBytes(t, test.name, test.data, test.options).chunks[0].Format
		if want := (sample.Format{RateHz: test.rateHz, IQ: true, CenterHz: test.centerHz}); got != want {
			t.Errorf("%s with %+v is %+v; want %+v", test.name, test.options, got, want)
		}
	}
}

func TestTheSamplesTellIQFromStereo(t *testing.T) {
	const left, right, both = 0, 1, -1
	for _, test := range []struct {
		what, name string
		values     []float32
		options    Options
		want       int
		guess      bool
	}{
		{"a carrier above the centre", "x.wav", stereo(0.1, carrier(1000)), Options{}, both, false},
		{"a carrier near the centre", "x.wav", stereo(0.05, carrier(-3)), Options{}, both, false},
		{"a carrier at the centre", "x_10000000Hz_IQ.wav", stereo(0.05, carrier(0)), Options{}, both, false},
		{"audio named like IQ", "x_10000000Hz.wav", stereo(0, func(s float64) (_, _ float64) { return tone(s), tone(s) }), Options{}, left, false},
		{"audio on the right", "x.wav", stereo(1e-4, func(s float64) (_, _ float64) { return 0, tone(s) }), Options{}, right, false},
		{"audio with DC and hiss", "x.wav", stereo(0.02, func(s float64) (_, _ float64) { return 0.5 + tone(s), 0.4 - tone(s)/2 }), Options{}, left, false},
		{"noise", "x.wav", stereo(0.1, func(float64) (_, _ float64) { return 0, 0 }), Options{}, both, true},
		{"IQ with --channel", "x.wav", stereo(0.1, carrier(1000)), Options{Channel: 2}, right, false},
		{"audio with --iq", "x.wav", stereo(0, func(s float64) (_, _ float64) { return tone(s), 0 }), Options{Layout: IQ}, both, false},
	} {
		got := playBytes(t, test.name, floatWAV(2, 8000, test.values), test.options)
		want := test.values
		if test.want != both {
			want = nil
			for frame := range slices.Chunk(test.values, 2) {
				want = append(want, frame[test.want])
			}
		}
		if !slices.Equal(got.values, want) || got.Note != "" != test.guess {
			t.Errorf("%s is read as %s, with the note %q", test.what, got.Detail, got.Note)
		}
	}
}

func TestWhatCannotBeReadIsRefusedInOneLineAndLittleMemory(t *testing.T) {
	data := chunk("data", counts)
	for _, test := range []struct {
		name    string
		data    []byte
		options Options
		want    string
	}{
		{"x.wav", nil, Options{}, "empty"},
		{"x.wav", wav(mono16, chunk("data", nil)), Options{}, "no samples"},
		{"x.wav", wav(mono16)[:30], Options{}, "ends inside its header"},
		{"x.wav", wav(data), Options{}, "no format chunk"},
		{"x.wav", wav(formatChunk(tagPCM, 65535, 8000, 16), data), Options{}, "65535 channels"},
		{"x.wav", wav(formatChunk(tagPCM, 0, 8000, 16), data), Options{}, "0 channels"},
		{"x.wav", wav(formatChunk(tagPCM, 1, 4e9, 16), data), Options{}, "4000000000"},
		{"x.wav", wav(formatChunk(tagPCM, 1, 0, 16), data), Options{}, "--rate"},
		{"x.wav", wav(formatChunk(tagPCM, 1, 8000, 999), data), Options{}, "999 bits"},
		{"x.wav", wav(formatChunk(0x11, 1, 8000, 4), data), Options{}, "ffmpeg"},
		{"x.wav", wav(le("\x1b[2J", uint32(4e9))), Options{}, "4000000000 bytes"},
		{"x.wav", wav(mono16, data), Options{Layout: IQ}, "leave out --iq"},
		{"x.wav", wav(mono16, data), Options{Channel: 2}, "no channel 2"},
		{"x.wav", []byte("<html>Not found</html>"), Options{}, "no such header"},
		{"x.cu8", counts, Options{}, "give --rate"},
		{"x.raw", counts, Options{RateHz: 8000}, "give --format"},
		{"x.iqr", iqr(math.NaN(), 10e6, counts), Options{}, "NaN"},
		{"x.flac", []byte("fLaC\x84\xff\xff\xff"), Options{}, "FLAC header"},
		{"it's.ogg", []byte("OggS\x00\x02 and so on"), Options{}, `it'\''s.ogg' -f wav - | tickscope decode -`},
		{"new\nline.ogg", []byte("OggS\x00\x02 and so on"), Options{}, "-i FILE"},
		{"x.sigmf-data", counts, Options{}, "description is missing"},
		{"x.sigmf-meta", []byte(`{"global": {"core:datatype": "ci16_le"}}`), Options{}, "samples are missing"},
	} {
		path := save(t, t.TempDir(), test.name, test.data)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Open(t.Context(), path, test.options)
		runtime.ReadMemStats(&after)
		if sourcetest.WantError(t, err, test.want); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%v took %d bytes", err, after.TotalAlloc-before.TotalAlloc)
		}
	}
	_, err := Open(t.Context(), t.TempDir(), Options{})
	sourcetest.WantError(t, err, "directory")
}

func TestAHugeFileOpensAtOnceAndKnowsItsLength(t *testing.T) {
	const size = 5 << 30 // of holes, so it takes no room
	path := save(t, t.TempDir(), "x.wav", wav(mono16, le("data", uint32(size%sizeWrap), counts)))
	if err := os.Truncate(path, 44+size); err != nil {
		t.Fatal(err)
	}
	source, err := Open(t.Context(), path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	if got, want := source.Info().DurationS, size/16000.0; got != want {
		t.Errorf("it lasts %v s; want %v", got, want)
	}
}

// The counts are by each file's size, and agree with ffprobe where that reads the whole.
func TestEveryContainerOfTheCorpusOpensForItsWholeLength(t *testing.T) {
	corpus := os.Getenv("TICKSCOPE_CORPUS")
	if corpus == "" {
		t.Skip("TICKSCOPE_CORPUS is not set")
	}
	frames := map[string]int{
		"20171127T104156Z_77500_HB9RYZ_iq.wav": 691 * 512, "sigmf_logo.sigmf-data": 288000, "sigmf_logo.sigmf-meta": 288000,
		"test-44100Hz-2ch-32bit-float-be.wav": 441, "test-44100Hz-2ch-32bit-float-le.wav": 441,
		"test-44100Hz-le-1ch-4bytes-early-eof.wav": 236, "test-44100Hz-le-1ch-4bytes-rf64.wav": 4410, "test-44100Hz-le-1ch-4bytes.wav": 4410,
		"test-48000Hz-2ch-64bit-float-le-wavex.wav": 480, "test-8000Hz-le-1ch-1byte-ulaw.wav": 9, "test-8000Hz-le-2ch-1byteu.wav": 800,
		"test-8000Hz-le-3ch-5S-24bit-rf64.wav": 5, "test-8000Hz-le-3ch-5S-24bit.wav": 5,
	}
	for name, want := range frames {
		p := playPath(t, filepath.Join(corpus, "containers", name), Options{})
		got := 0
		for _, c := range p.chunks {
			got += c.Block.Frames(c.Format)
		}
		if told := p.DurationS * p.chunks[0].Format.RateHz; got != want || math.Abs(told-float64(want)) > 0.001*float64(want) {
			t.Errorf("%s gives %d frames and tells of %.0f; want %d", name, got, told, want)
		}
	}
}

func TestAHurriedFileGivesTheSameSamplesInFewerChunks(t *testing.T) {
	path := save(t, t.TempDir(), "x.wav", floatWAV(2, 8000, stereo(0.1, carrier(1000))))
	source, err := Open(t.Context(), path, Options{})
	source.(receiver.Hurrier).Hurry()
	if hurried, paced := play(t, source, err), playPath(t, path, Options{}); len(hurried.chunks) != 2 || !slices.Equal(hurried.values, paced.values) {
		t.Errorf("two seconds came in %d chunks, of %d values", len(hurried.chunks), len(hurried.values))
	}
}
