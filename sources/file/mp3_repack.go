package file

// The decoder refuses MPEG 2.5, and at 22.05 kHz it takes a padded frame of some
// bit rates for a byte shorter than it is, which garbles all that follows. Both
// are got round by moving each frame's data into a large MPEG 2 frame with no
// padding that borrows nothing from the frames before it.

// repacksAs returns the MPEG 2 rate that a stream is repacked as, or 0 if it is not.
func repacksAs(first mp3Header) int {
	switch first.rateHz {
	case 11025, 12000:
		return 16000 // which divides its spectrum into the same bands
	case 22050:
		if 144*first.bitsPerS/first.rateHz%2 == 0 {
			return 22050
		}
	}
	return 0
}

type repacker struct {
	rateHz    int
	reservoir []byte // the data of earlier frames
	packed    []byte
}

// repack returns a frame that is valid until the next call, or none if its data lies before the stream's start.
func (r *repacker) repack(frame []byte, h mp3Header) []byte {
	const (
		mpeg2WithoutCRC = 0xf3
		topBitrate      = 14
		maxBorrowed     = 255
		crcBytes        = 2
	)
	sideAt, sideBytes := mp3HeaderBytes, 17
	if frame[1]&1 == 0 {
		sideAt += crcBytes
	}
	if h.mono {
		sideBytes = 9
	}
	if len(frame) < sideAt+sideBytes {
		return nil
	}
	side, data := frame[sideAt:][:sideBytes], frame[sideAt+sideBytes:]
	r.reservoir = append(r.reservoir[:copy(r.reservoir, r.reservoir[max(len(r.reservoir)-maxBorrowed, 0):])], data...)
	start := len(r.reservoir) - len(data) - int(side[0])
	if start < 0 {
		return nil
	}
	rates := map[int]byte{22050: 0, 16000: 2}
	r.packed = append(r.packed[:0], 0xff, mpeg2WithoutCRC, topBitrate<<4|rates[r.rateHz]<<2, frame[3], 0)
	r.packed = append(append(r.packed, side[1:]...), r.reservoir[start:]...)
	// What does not fit is nearly always the next frame's; if not, it is the highest tones.
	large, _ := parseMP3Header(r.packed)
	r.packed = append(r.packed, make([]byte, max(large.bytes-len(r.packed), 0))...)
	return r.packed[:large.bytes]
}
