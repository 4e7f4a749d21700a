package file

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"

	"tickscope/sources/internal/pcm"
)

func parseFLAC(in input) (*track, error) {
	info, err := readFLACHeader(in)
	if err != nil {
		return nil, err
	}
	if info.SampleRate == 24000 || info.SampleRate == 176400 {
		log.SetOutput(io.Discard) // at these rates the decoder logs a plea for test files with every frame
	}
	frames := &flacFrames{in: in, info: info}
	return &track{
		container: "FLAC", data: &decoded{next: frames.next}, compressed: true, encoding: pcm.S32,
		channels: int(info.NChannels), rateHz: float64(info.SampleRate),
		dataBytes: int64(info.NSamples) * int64(info.NChannels) * int64(pcm.S32.Bytes),
	}, nil
}

// readFLACHeader parses the stream's description and passes over all other metadata.
func readFLACHeader(in input) (*meta.StreamInfo, error) {
	if err := in.skip(int64(len("fLaC"))); err != nil {
		return nil, err
	}
	var info *meta.StreamInfo
	for last := false; !last; {
		block, err := meta.New(in)
		if err != nil && !errors.Is(err, meta.ErrReservedType) {
			return nil, err
		}
		if last = block.IsLast; info != nil {
			err = block.Skip()
		} else if block.Type != meta.TypeStreamInfo {
			err = errors.New("no stream description")
		} else if err = block.Parse(); err == nil {
			info, _ = block.Body.(*meta.StreamInfo)
		}
		if err != nil {
			return nil, fmt.Errorf("its FLAC header is damaged: %w", err)
		}
	}
	return info, nil
}

type flacFrames struct {
	in   input
	info *meta.StreamInfo
}

// next appends one frame as 32-bit values. A cut frame, or a tag after the last, ends the stream.
func (f *flacFrames) next(dst []byte) ([]byte, error) {
	if tag, _ := f.in.Peek(3); string(tag) == "TAG" {
		return dst, io.EOF
	}
	parsed, err := frame.New(f.in)
	if err == nil {
		if parsed.BitsPerSample == 0 {
			parsed.BitsPerSample = f.info.BitsPerSample
		}
		err = parsed.Parse()
	}
	if err != nil {
		return dst, err
	}
	if len(parsed.Subframes) != int(f.info.NChannels) {
		return dst, errors.New("the number of channels changes")
	}
	shift := 32 - parsed.BitsPerSample
	for i := range int(parsed.BlockSize) {
		for _, channel := range parsed.Subframes {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(channel.Samples[i])<<shift)
		}
	}
	return dst, nil
}
