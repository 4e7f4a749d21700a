package file

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"testing"

	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

// wantSane reads a source that may be nonsense. It must end, or keep giving
// whole frames of numbers; and a refusal must be one line.
func wantSane(t *testing.T, s *source, err error) {
	if err != nil {
		sourcetest.WantError(t, err)
		return
	}
	defer s.Close()
	if d := s.Info().DurationS; !(d >= 0) || math.IsInf(d, 0) {
		t.Errorf("it lasts %v s", d)
	}
	const enough = 200 // a few bytes of FLAC can be hours of silence
	var chunk receiver.Chunk
	for range enough {
		if err := s.Read(t.Context(), &chunk); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			sourcetest.WantError(t, err)
			return
		}
		if values := len(chunk.Block.F32) + len(chunk.Block.CU8); !(chunk.Format.RateHz >= minRateHz) || chunk.Format.IQ && values%2 != 0 {
			t.Fatalf("%d values came as %+v", values, chunk.Format)
		}
		for _, v := range chunk.Block.F32 {
			if v-v != 0 {
				t.Fatalf("a sample is %v", v)
			}
		}
	}
}

func fuzzContainer(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := openStored(bytes.NewReader(data), int64(len(data)), "x", Options{}, parse)
		wantSane(t, s, err)
	})
}

// The tones in testdata are 600 Hz, from ffmpeg's sine source.
func testdata(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func FuzzWAV(f *testing.F) {
	seeds := [][]byte{wav(stereo16, chunk("auxi", make([]byte, 40)), chunk("data", counts))}
	for _, data := range dialects() {
		seeds = append(seeds, data)
	}
	fuzzContainer(f, seeds...)
}

func FuzzIQR(f *testing.F)  { fuzzContainer(f, iqr(2e6, 10e6, counts)) }
func FuzzFLAC(f *testing.F) { fuzzContainer(f, testdata(f, "tone.flac")) }
func FuzzMP3(f *testing.F) {
	fuzzContainer(f, testdata(f, "tone.mp3"), bytes.Repeat(le("\xff\xf3\x10\xc0", make([]byte, 22)), 5))
}

func FuzzName(f *testing.F) {
	f.Add("x_10M_250k.cu8", counts)
	f.Add("gqrx_20260101_120000_9900000_1800000_fc.raw", le(levels))
	f.Add("x_9999kHz_48ksps_IQ.s16", counts)
	f.Fuzz(func(t *testing.T, name string, data []byte) {
		s, err := openStored(bytes.NewReader(data), int64(len(data)), name, Options{}, parse)
		wantSane(t, s, err)
	})
}

func FuzzSigMF(f *testing.F) {
	f.Add(foreignMeta, "")
	f.Add(`{"global":{"core:datatype":"rf32_le","core:sample_rate":8000,"tickscope:format":1}}`,
		`{"sample":0,"start":{"center_hz":1e7}}`+"\n"+`{"sample":1,"arrival":{"wall_ns":1,"mono_ns":1}}`+"\n"+`{"sample":2,"gap":"x","ntp":{"peer":"a"}}`)
	folder := f.TempDir()
	save(f, folder, "x.sigmf-data", foreignData)
	f.Fuzz(func(t *testing.T, meta, journal string) {
		save(t, folder, "x.tickscope.jsonl", []byte(journal))
		s, err := openPath(t.Context(), save(t, folder, "x.sigmf-meta", []byte(meta)), Options{})
		wantSane(t, s, err)
	})
}
