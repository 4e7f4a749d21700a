package file

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"tickscope/sources/internal/pcm"
)

// The header of a Phoenix SDR recording. Its count of samples is not used,
// being 0 after a crash.
const (
	iqrHeaderBytes   = 64
	iqrVersionOffset = 4
	iqrRateOffset    = 8
	iqrCenterOffset  = 16
	iqrVersion       = 1
)

func parseIQR(in input) (*track, error) {
	var header [iqrHeaderBytes]byte
	if _, err := io.ReadFull(in, header[:]); err != nil {
		return nil, err
	}
	if version := binary.LittleEndian.Uint32(header[iqrVersionOffset:]); version > iqrVersion {
		return nil, fmt.Errorf("it claims version %d of the .iqr format, and only version %d is known", version, iqrVersion)
	}
	float := func(offset int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(header[offset:])) }
	return &track{
		container: "Phoenix .iqr", data: in, dataBytes: in.left(), encoding: pcm.S16, channels: 2, layout: IQ,
		rateHz: float(iqrRateOffset), centerHz: float(iqrCenterOffset),
	}, nil
}
