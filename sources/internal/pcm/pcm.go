// Package pcm turns stored sample values into floats with a full scale of ±1.
package pcm

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// Kind is how a value's bits are read.
type Kind uint8

// The kinds.
const (
	Signed   Kind = iota
	Unsigned      // about half of full scale
	Float
	MuLaw
	ALaw
)

// Encoding is how one value is stored.
type Encoding struct {
	Kind      Kind
	Bytes     int
	BigEndian bool
}

// The common encodings.
var (
	U8    = Encoding{Kind: Unsigned, Bytes: 1}
	S8    = Encoding{Kind: Signed, Bytes: 1}
	S16   = Encoding{Kind: Signed, Bytes: 2}
	S16BE = Encoding{Kind: Signed, Bytes: 2, BigEndian: true}
	S32   = Encoding{Kind: Signed, Bytes: 4}
	F32   = Encoding{Kind: Float, Bytes: 4}
)

// largestFloat allows for files that hold 32-bit integer counts as floats.
// Anything larger is damage, and would ring in the filters for good.
const largestFloat = 1 << 32

// Valid reports whether Decode can read e.
func (e Encoding) Valid() bool {
	switch e.Kind {
	case Signed, Unsigned:
		return e.Bytes >= 1 && e.Bytes <= 8
	case Float:
		return e.Bytes == 4 || e.Bytes == 8
	default:
		return e.Bytes == 1
	}
}

func (e Encoding) String() string {
	switch e.Kind {
	case MuLaw:
		return "mu-law"
	case ALaw:
		return "A-law"
	case Float:
		return fmt.Sprintf("%d-bit float", 8*e.Bytes)
	default:
		return fmt.Sprintf("%d-bit", 8*e.Bytes)
	}
}

// Decode appends the whole values in src to dst. A float that is no number, or
// absurdly large, becomes 0.
func (e Encoding) Decode(dst []float32, src []byte) []float32 {
	start, count := len(dst), len(src)/e.Bytes
	dst = slices.Grow(dst, count)[:start+count]
	out := dst[start:]
	switch e {
	case S16:
		for i := range out {
			out[i] = float32(int16(binary.LittleEndian.Uint16(src[2*i:]))) / (1 << 15)
		}
	case F32:
		for i := range out {
			out[i] = sane(math.Float32frombits(binary.LittleEndian.Uint32(src[4*i:])))
		}
	default:
		for i := range out {
			out[i] = e.value(src[i*e.Bytes:][:e.Bytes])
		}
	}
	return dst
}

func (e Encoding) value(stored []byte) float32 {
	var bits uint64 // aligned to the top, so that every width has the same scale
	for i, b := range stored {
		if e.BigEndian {
			bits |= uint64(b) << (56 - 8*i)
		} else {
			bits = bits>>8 | uint64(b)<<56
		}
	}
	switch {
	case e.Kind == Signed:
		return float32(int64(bits)) / (1 << 63)
	case e.Kind == Unsigned:
		return float32(int64(bits^1<<63)) / (1 << 63)
	case e.Kind == MuLaw:
		return expandMuLaw(stored[0])
	case e.Kind == ALaw:
		return expandALaw(stored[0])
	case e.Bytes == 4:
		return sane(math.Float32frombits(uint32(bits >> 32)))
	default:
		return sane(float32(math.Float64frombits(bits)))
	}
}

func sane(v float32) float32 {
	if v >= -largestFloat && v <= largestFloat {
		return v
	}
	return 0
}

// expandMuLaw and expandALaw follow ITU-T G.711: a sign, a 3-bit segment and a 4-bit step.
func expandMuLaw(code byte) float32 {
	const bias = 0x84
	code = ^code
	level := (int(code&15)<<3+bias)<<(code>>4&7) - bias
	if code&0x80 != 0 {
		level = -level
	}
	return float32(level) / (1 << 15)
}

func expandALaw(code byte) float32 {
	code ^= 0x55
	level := int(code&15)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		level = (level + 0x100) << (segment - 1)
	}
	if code&0x80 == 0 {
		level = -level
	}
	return float32(level) / (1 << 15)
}
