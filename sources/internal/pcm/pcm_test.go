package pcm

import (
	"slices"
	"testing"
)

func TestEveryEncodingHasTheSameScale(t *testing.T) {
	for _, test := range []struct {
		encoding Encoding
		stored   string
		want     []float32
	}{
		{U8, "\xc0\x00\x80", []float32{0.5, -1, 0}},
		{S8, "\x40\x80", []float32{0.5, -1}},
		{S16, "\x00\x40\x00\x80\x01", []float32{0.5, -1}},
		{S16BE, "\x40\x00\x80\x00", []float32{0.5, -1}},
		{Encoding{Kind: Unsigned, Bytes: 2}, "\x00\xc0", []float32{0.5}},
		{Encoding{Kind: Signed, Bytes: 3}, "\x00\x00\xc0", []float32{-0.5}},
		{S32, "\x00\x00\x00\x40", []float32{0.5}},
		{F32, "\x00\x00\x00\x3f\x00\x00\xc0\x7f\x00\x00\x80\xff", []float32{0.5, 0, 0}}, // then NaN and -Inf
		{Encoding{Kind: Float, Bytes: 8, BigEndian: true}, "\x3f\xe0\x00\x00\x00\x00\x00\x00", []float32{0.5}},
		{Encoding{Kind: MuLaw, Bytes: 1}, "\xff\x80\x00", []float32{0, 32124.0 / 32768, -32124.0 / 32768}},
		{Encoding{Kind: ALaw, Bytes: 1}, "\xd5\xaa\x2a", []float32{8.0 / 32768, 32256.0 / 32768, -32256.0 / 32768}},
	} {
		if got := test.encoding.Decode(nil, []byte(test.stored)); !slices.Equal(got, test.want) {
			t.Errorf("%+v reads %q as %v; want %v", test.encoding, test.stored, got, test.want)
		}
	}
}
