package cli

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tickscope/cmd/internal/testkit"
)

const (
	utahRateHz      = 8000
	utahDecodedS    = 75 // a little past where its time is known
	plainWAVHeading = 44
)

var utahFirstSample = time.Date(2021, 8, 10, 15, 28, 7, 780_700_000, time.UTC)

func utahAudio(t *testing.T, lengthS int) []byte {
	whole, err := os.ReadFile(testkit.Corpus(t, "radio/wwv-5mhz-utah.wav"))
	if err != nil {
		t.Fatal(err)
	}
	return whole[plainWAVHeading:][:2*utahRateHz*lengthS]
}

// heard is a line of decode --json, as far as the tests of sources look.
type heard struct {
	Event      string
	TS         float64 `json:"t_s"`
	Reason     string
	State      string
	UTC        time.Time
	UTCAtStart time.Time `json:"utc_at_start"`
	RadioS     *float64  `json:"radio_offset_s"`
	NTPS       *float64  `json:"ntp_offset_s"`
	PPM        float64   `json:"clock_ppm"`
	StreamS    float64   `json:"stream_s"`
	Simulated  bool
}

// hear runs a command that must succeed, and returns its lines and what it said besides.
func hear(t *testing.T, cmd *exec.Cmd) (lines []heard, said string) {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	return jsonLines[heard](t, string(output)), stderr.String()
}

func wantUtahTime(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	lines, said := hear(t, cmd)
	got := lines[len(lines)-1].UTCAtStart
	if got.Sub(utahFirstSample).Abs() > time.Millisecond || said != "" {
		t.Errorf("the first sample is at %v, and it says %q; want %v and nothing", got, said, utahFirstSample)
	}
	t.Logf("off by %v", got.Sub(utahFirstSample))
}

func TestTheUtahAudioGivesTheSameTimeInEveryContainer(t *testing.T) {
	audio, ffmpeg := utahAudio(t, utahDecodedS), testkit.Program(t, "ffmpeg")
	zeroSizes := func(wav []byte) {
		clear(wav[4:8])
		clear(wav[bytes.Index(wav, []byte("data"))+4:][:4])
	}
	toRIFX := func(wav []byte) {
		copy(wav, "RIFX")
		for _, field := range [][2]int{{4, 8}, {16, 20}, {20, 22}, {22, 24}, {24, 28}, {28, 32}, {32, 34}, {34, 36}, {40, 44}} {
			slices.Reverse(wav[field[0]:field[1]])
		}
		for sample := range slices.Chunk(wav[plainWAVHeading:], 2) {
			slices.Reverse(sample)
		}
	}
	for _, test := range []struct {
		name, encode, flags string
		edit                func([]byte)
	}{
		{name: "8 bits, 7119 a second.wav", encode: "-c:a pcm_u8 -ar 7119"},
		{name: "24 bits, 50 dB too quiet.wav", encode: "-c:a pcm_s24le -ar 48000 -af volume=-50dB"},
		{name: "16 bits, 50 dB too quiet.wav", encode: "-af volume=-50dB"},
		{name: "32 bits, RF64.wav", encode: "-c:a pcm_s32le -rf64 always"},
		{name: "floats on a carrier's DC.wav", encode: "-c:a pcm_f32le -af volume=0.01,dcshift=0.5"},
		{name: "µ-law, écouté à Zürich.wav", encode: "-c:a pcm_mulaw"},
		{name: "a silent left.wav", encode: "-ar 11025 -af pan=stereo|c1=c0"},
		{name: "sizes of zero.wav", edit: zeroSizes},
		{name: "big-endian.wav", encode: "-bitexact", edit: toRIFX},
		{name: "x.flac", encode: "-ac 2"},
		{name: "22 kHz.mp3", encode: "-ar 22050 -compression_level 9"},
		{name: "8 kHz.mp3", encode: "-b:a 24k -compression_level 9"},
		{name: "x.f32", encode: "-f f32le", flags: "--rate 8000"},
	} {
		t.Run(test.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), test.name)
			encode := exec.Command(ffmpeg, append(strings.Fields("-v error -f s16le -ar 8000 -i - "+test.encode), path)...)
			encode.Stdin = bytes.NewReader(audio)
			if output, err := encode.CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, output)
			}
			if test.edit != nil {
				data, _ := os.ReadFile(path)
				test.edit(data)
				path = testkit.WriteFile(t, test.name, string(data))
			}
			wantUtahTime(t, testkit.Command(t, append([]string{"decode", "--json", path}, strings.Fields(test.flags)...)...))
		})
	}
}

// modulated calls emit with I and Q of a carrier at 3/16 of the rate, which the audio modulates.
func modulated(audio []byte, rateHz int, emit func(i, q float64)) {
	level := func(n int) float64 { return float64(int16(binary.LittleEndian.Uint16(audio[2*n:]))) / (1 << 15) }
	noise := rand.New(rand.NewPCG(1, 2))
	for n := range (len(audio)/2 - 1) * rateHz / utahRateHz {
		at, part := n*utahRateHz/rateHz, float64(n*utahRateHz%rateHz)/float64(rateHz)
		envelope := 0.4 * (1 + (1-part)*level(at) + part*level(at+1))
		q, i := math.Sincos(2 * math.Pi * float64(3*n%16) / 16)
		emit(envelope*i+0.01*(noise.Float64()-0.5), envelope*q+0.01*(noise.Float64()-0.5))
	}
}

func packed(values ...any) (b []byte) {
	for _, v := range values {
		if text, ok := v.(string); ok {
			v = []byte(text)
		}
		b, _ = binary.Append(b, binary.LittleEndian, v)
	}
	return b
}

func TestTheUtahSignalGivesTheSameTimeInEveryIQContainer(t *testing.T) {
	const rateHz, centerHz = 12000, 5e6 - 2250
	var cu8, cs8, cs16, cf32 []byte
	modulated(utahAudio(t, utahDecodedS), rateHz, func(i, q float64) {
		for _, v := range [2]float64{i, q} {
			cu8, cs8 = append(cu8, byte(128+127*v)), append(cs8, byte(int8(math.Round(127*v))))
			cs16 = binary.LittleEndian.AppendUint16(cs16, uint16(int16(32767*v)))
			cf32 = binary.LittleEndian.AppendUint32(cf32, math.Float32bits(float32(v)))
		}
	})
	heading := packed("RIFF", uint32(0), "WAVEfmt ", uint32(16), uint16(1), uint16(2), uint32(rateHz), uint32(4*rateHz), uint16(4), uint16(16))
	kiwi := slices.Clone(heading)
	for block := range slices.Chunk(cs16, 2048) {
		kiwi = append(kiwi, packed("kiwi", uint32(10), make([]byte, 10), "data", uint32(len(block)), block)...)
	}
	for _, test := range []struct {
		name, flags string
		data        []byte
	}{
		{name: "no hint.wav", data: packed(heading, "data", uint32(len(cs16)), cs16)},
		{name: "auxi.wav", data: packed(heading, "auxi", uint32(36), make([]byte, 32), uint32(centerHz), "data", uint32(0), cs16)},
		{name: "20210810T152807Z_4997750_utah_iq.wav", data: kiwi},
		{name: "x.iqr", data: packed("IQR1", uint32(1), float64(rateHz), float64(centerHz), make([]byte, 40), cs16)},
		{name: "gqrx_20210810_152807_4997750_12000_fc.raw", data: cf32},
		{name: "x_4997.75k_12k.cu8", data: cu8},
		{name: "x.bin", flags: "--format cs8 --rate 12k", data: cs8},
		{name: "x.sigmf-data", data: cs16},
	} {
		t.Run(test.name, func(t *testing.T) {
			path := testkit.WriteFile(t, test.name, string(test.data))
			const meta = `{"global": {"core:datatype": "ci16_le", "core:sample_rate": 12000}, "captures": [{"core:sample_start": 0, "core:frequency": 4997750}]}`
			if err := os.WriteFile(filepath.Join(filepath.Dir(path), "x.sigmf-meta"), []byte(meta), 0o600); err != nil {
				t.Fatal(err)
			}
			wantUtahTime(t, testkit.Command(t, append([]string{"decode", "--json", path}, strings.Fields(test.flags)...)...))
		})
	}
}

func TestTheUtahSignalGivesTheSameTimeAtADonglesFullRateThroughAPipe(t *testing.T) {
	const turns = 2_400_000 / utahRateHz / 4 // of a carrier at a quarter of the rate, in one audio sample
	audio := utahAudio(t, utahDecodedS)
	var held [128][]byte // by the carrier's level
	for level := range held {
		above, below := byte(128+level), byte(127-level)
		held[level] = bytes.Repeat([]byte{above, 128, 127, above, below, 127, 128, below}, turns)
	}
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	go func() {
		defer w.Close()
		out := bufio.NewWriterSize(w, 64<<10)
		for sample := range slices.Chunk(audio, 2) {
			_, _ = out.Write(held[64+int16(binary.LittleEndian.Uint16(sample))>>9])
		}
		_ = out.Flush() // a stream cut short gives no time
	}()
	cmd := testkit.Command(t, "decode", "--json", "-", "--format", "cu8", "--rate", "2.4M", "--center", "4.4M")
	cmd.Stdin = r
	wantUtahTime(t, cmd)
}
