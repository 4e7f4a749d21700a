package sim

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"tickscope/engine/sample"
)

// Encoding is how a file stores each value.
type Encoding uint8

// The encodings, all little-endian.
const (
	S16 Encoding = iota
	F32
	U8
	S8
)

func (e Encoding) bytes() int { return [...]int{2, 4, 1, 1}[e] }

// append adds the values to dst, clipping at full scale all but floats.
func (e Encoding) append(dst []byte, values []float32) []byte {
	if e == U8 {
		return appendCU8(dst, values)
	}
	for _, v := range values {
		switch e {
		case F32:
			dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(v))
		case S16:
			dst = binary.LittleEndian.AppendUint16(dst, uint16(quantize(v, math.MaxInt16+1)))
		default:
			dst = append(dst, byte(quantize(v, math.MaxInt8+1)))
		}
	}
	return dst
}

func quantize(v float32, fullScale float64) int {
	return int(min(max(math.RoundToEven(float64(v)*fullScale), -fullScale), fullScale-1))
}

// File is a stretch of a Signal, ready to be written as a WAV or as bare samples.
type File struct {
	*Generator
	encoding Encoding
	frames   int64
	header   []byte
}

// NewFile returns a File, or says why there can be none.
func NewFile(signal Signal, lengthS float64, encoding Encoding, wav bool) (*File, error) {
	signal.IQ, signal.CU8 = signal.IQ || signal.CU8, false
	g, err := NewGenerator(signal)
	if err != nil {
		return nil, err
	}
	var l limits
	if l.within("the length", lengthS, 0.001, maxSpanS, " s"); l.err != nil {
		return nil, l.err
	}
	f := &File{Generator: g, encoding: encoding, frames: int64(math.Round(lengthS * g.signal.RateHz))}
	if wav {
		if f.header, err = f.wavHeader(); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// Bytes returns the file's size.
func (f *File) Bytes() int64 {
	return int64(len(f.header)) + f.frames*int64(f.channels*f.encoding.bytes())
}

// Write writes the whole file, once. After each block it tells progress the seconds written.
func (f *File) Write(ctx context.Context, w io.Writer, progress func(doneS float64)) error {
	const blockFrames = 1 << 15
	var block sample.Block
	for data := f.header; f.delivered < f.frames; data = data[:0] {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.Next(&block, int(min(blockFrames, f.frames-f.delivered)))
		data = f.encoding.append(data, block.F32)
		if _, err := w.Write(data); err != nil {
			return err
		}
		progress(f.StreamS())
	}
	return nil
}

// wavHeader puts the centre of IQ in an auxi chunk, as SDR programs do, and leaves its times empty.
func (f *File) wavHeader() ([]byte, error) {
	const (
		integerTag, floatTag  = 1, 3
		auxiBytes, auxiCenter = 68, 32
		chunkHeadBytes        = 8
	)
	le, format := binary.LittleEndian, f.Format()
	tag, frameBytes := integerTag, f.channels*f.encoding.bytes()
	if f.encoding == F32 {
		tag = floatTag
	}
	body := le.AppendUint16(le.AppendUint16(nil, uint16(tag)), uint16(f.channels))
	body = le.AppendUint32(le.AppendUint32(body, uint32(format.RateHz)), uint32(format.RateHz)*uint32(frameBytes))
	body = le.AppendUint16(le.AppendUint16(body, uint16(frameBytes)), uint16(8*f.encoding.bytes()))
	if tag == floatTag {
		body = le.AppendUint16(body, 0) // the size of an extension, which all but integers must give
	}
	chunks := append(le.AppendUint32([]byte("WAVEfmt "), uint32(len(body))), body...)
	if format.IQ {
		auxi := make([]byte, auxiBytes)
		le.PutUint32(auxi[auxiCenter:], uint32(math.Round(format.CenterHz)))
		chunks = append(le.AppendUint32(append(chunks, "auxi"...), auxiBytes), auxi...)
	}
	dataBytes := f.frames * int64(frameBytes)
	riffBytes := int64(len(chunks)) + chunkHeadBytes + dataBytes
	switch {
	case f.encoding == S8:
		return nil, errors.New("a WAV cannot hold signed bytes; use cu8, or a name that ends in .cs8")
	case format.RateHz != math.Trunc(format.RateHz):
		return nil, fmt.Errorf("a WAV's rate must be a whole number, not %.10g", format.RateHz)
	case riffBytes > math.MaxUint32:
		return nil, fmt.Errorf("a WAV holds 4 GiB and this needs %.1f; make it shorter, or write bare samples", float64(riffBytes)/(1<<30))
	}
	header := append(le.AppendUint32([]byte("RIFF"), uint32(riffBytes)), chunks...)
	return le.AppendUint32(append(header, "data"...), uint32(dataBytes)), nil
}
