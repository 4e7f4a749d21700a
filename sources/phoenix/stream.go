package phoenix

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"tickscope/engine/wwv"
	"tickscope/sources/internal/pcm"
)

// The magic numbers spell PHXI, IQDQ and META, and are sent with the low byte first.
const (
	streamMagic = "IXHP"
	frameMagic  = "QDQI"
	updateMagic = "ATEM"

	version          = 1
	headerBytes      = 32 // of the stream, and of an update
	frameHeaderBytes = 16
	readBytes        = 64 << 10

	maxFrameCount        = 1 << 22
	minRateHz, maxRateHz = 4000, 20e6
	maxCenterHz          = 100e9
	usableBand           = 0.4 // of the rate, either side of the centre
)

// A server that leaves the format at 0 sends the usual one.
var encodings = map[uint32]pcm.Encoding{0: pcm.S16, 1: pcm.S16, 2: pcm.F32, 3: pcm.U8}

// settings is what the server says of its samples.
type settings struct {
	rateHz, centerHz float64
	encoding         pcm.Encoding
}

func (s settings) covers(hz float64) bool { return math.Abs(hz-s.centerHz) <= usableBand*s.rateHz }

// station returns the station nearest the centre, or 0 if none is in the band.
func (s settings) station() (nearestHz float64) {
	for _, hz := range wwv.FrequenciesHz() {
		if s.covers(hz) && (nearestHz == 0 || math.Abs(hz-s.centerHz) < math.Abs(nearestHz-s.centerHz)) {
			nearestHz = hz
		}
	}
	return nearestHz
}

func parseHeader(header [headerBytes]byte) (settings, error) {
	if v := binary.LittleEndian.Uint32(header[4:]); v > version {
		return settings{}, fmt.Errorf("the server speaks version %d of Phoenix's protocol, and only version %d is known", v, version)
	}
	return parseSettings(header[8:])
}

// parseSettings reads a rate, a format and a frequency.
func parseSettings(b []byte) (settings, error) {
	format := binary.LittleEndian.Uint32(b[4:])
	encoding, known := encodings[format]
	s := settings{rateHz: float64(binary.LittleEndian.Uint32(b)), centerHz: float64(binary.LittleEndian.Uint64(b[8:])), encoding: encoding}
	if !known || s.rateHz < minRateHz || s.rateHz > maxRateHz || s.centerHz > maxCenterHz {
		return s, fmt.Errorf("the server's header is not believable, with a rate of %.0f, format %d and a centre of %.0f Hz; check its settings", s.rateHz, format, s.centerHz)
	}
	return s, nil
}

// listener takes what a stream holds.
type listener interface {
	announce(settings)
	write(samples []byte)
	lost()
}

// readFrames passes on samples and updates until r fails or stops making sense.
func readFrames(r io.Reader, now settings, out listener) error {
	buffer := make([]byte, readBytes)
	var next uint32
	for flowing := false; ; {
		if _, err := io.ReadFull(r, buffer[:frameHeaderBytes]); err != nil {
			return err
		}
		switch string(buffer[:len(frameMagic)]) {
		case updateMagic:
			_, err := io.ReadFull(r, buffer[frameHeaderBytes:headerBytes])
			if err == nil {
				now, err = parseSettings(buffer[len(updateMagic):])
			}
			if err != nil {
				return err
			}
			out.announce(now)
		case frameMagic:
			sequence, count := binary.LittleEndian.Uint32(buffer[4:]), binary.LittleEndian.Uint32(buffer[8:])
			if count > maxFrameCount {
				return fmt.Errorf("the server claims a frame of %d samples", count)
			}
			if flowing && sequence > next { // the usual server counts only what it sends, but a relay may skip
				out.lost()
			}
			next, flowing = sequence+1, true
			for left := 2 * int(count) * now.encoding.Bytes; left > 0; left -= readBytes {
				part := buffer[:min(left, readBytes)]
				if _, err := io.ReadFull(r, part); err != nil {
					return err
				}
				out.write(part)
			}
		default:
			return errors.New("the server's stream lost its framing")
		}
	}
}
