package file

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"tickscope/engine/dsp"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

// le lays out values as a little-endian file has them.
func le(values ...any) (b []byte) {
	for _, v := range values {
		if text, ok := v.(string); ok {
			v = []byte(text)
		}
		var err error
		if b, err = binary.Append(b, binary.LittleEndian, v); err != nil {
			panic(err)
		}
	}
	return b
}

func chunk(id string, body []byte) []byte {
	return le(id, uint32(len(body)), body, make([]byte, len(body)%2))
}

func formatChunk(tag, channels uint16, rateHz uint32, bits uint16) []byte {
	return chunk("fmt ", le(tag, channels, rateHz, rateHz*uint32(channels*bits/8), channels*bits/8, bits))
}

func wav(chunks ...[]byte) []byte {
	return chunk("RIFF", le("WAVE", slices.Concat(chunks...)))
}

func floatWAV(channels uint16, rateHz uint32, values []float32) []byte {
	return wav(formatChunk(tagFloat, channels, rateHz, 32), chunk("data", le(values)))
}

// stereo returns two seconds at 8 kHz, with a little noise of its own in each channel.
func stereo(hiss float64, at func(s float64) (left, right float64)) (values []float32) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 16000 {
		left, right := at(float64(i) / 8000)
		values = append(values, float32(left+hiss*random.NormFloat64()), float32(right+hiss*random.NormFloat64()))
	}
	return values
}

func tone(s float64) float64 { return 0.3 * math.Sin(2*math.Pi*600*s) }

func carrier(hz float64) func(float64) (float64, float64) {
	return func(s float64) (i, q float64) {
		q, i = math.Sincos(2*math.Pi*hz*s + 1)
		return i * (0.5 + tone(s)/2), q * (0.5 + tone(s)/2)
	}
}

func save(t testing.TB, folder, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// played is a source read to its end.
type played struct {
	receiver.Info
	chunks []*receiver.Chunk
	values []float32
}

func play(t testing.TB, source receiver.Source, err error) played {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	p := played{Info: source.Info()}
	if p.chunks, err = sourcetest.All(t.Context(), source); err != nil {
		t.Fatal(err)
	}
	for _, c := range p.chunks {
		p.values = append(p.values, c.Block.F32...)
		for _, b := range c.Block.CU8 {
			p.values = append(p.values, dsp.FromCU8(b))
		}
	}
	return p
}

func playPath(t testing.TB, path string, options Options) played {
	t.Helper()
	source, err := Open(t.Context(), path, options)
	return play(t, source, err)
}

func playBytes(t testing.TB, name string, data []byte, options Options) played {
	t.Helper()
	return playPath(t, save(t, t.TempDir(), name, data), options)
}
