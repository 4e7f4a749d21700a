package file

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/hajimehoshi/go-mp3"

	"tickscope/sources/internal/pcm"
)

const (
	mp3HeaderBytes   = 4
	mp3MaxFrameBytes = 1441
	mp3SlowestHz     = 8000 // left to ffmpeg
	mp3DecodedBytes  = 4    // the decoder gives 16-bit stereo whatever the file holds
	mp3DecoderDelay  = 529  // samples, in the filter banks of any decoder
	mp3UsualDelay    = 576  // samples that most encoders put first
)

// mp3Header is the start of one Layer III frame.
type mp3Header struct {
	rateHz, bitsPerS int
	samples, bytes   int
	mono             bool
}

var (
	mpeg1Kbps = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	mpeg2Kbps = [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
	// By the header's version field: MPEG 2.5, reserved, MPEG 2, MPEG 1.
	mpegRatesHz = [4][4]int{{11025, 12000, 8000}, {}, {22050, 24000, 16000}, {44100, 48000, 32000}}
)

func parseMP3Header(b []byte) (h mp3Header, ok bool) {
	const syncAndLayer, layerIII, mpeg1, singleChannel = 0xe6, 0xe2, 3, 3
	if len(b) < mp3HeaderBytes || b[0] != 0xff || b[1]&syncAndLayer != layerIII {
		return h, false
	}
	version := b[1] >> 3 & 3
	h = mp3Header{rateHz: mpegRatesHz[version][b[2]>>2&3], bitsPerS: 1000 * mpeg2Kbps[b[2]>>4], samples: 576, mono: b[3]>>6 == singleChannel}
	if version == mpeg1 {
		h.bitsPerS, h.samples = 1000*mpeg1Kbps[b[2]>>4], 1152
	}
	if h.rateHz == 0 || h.bitsPerS == 0 {
		return h, false
	}
	h.bytes = h.samples/8*h.bitsPerS/h.rateHz + int(b[2]>>1&1)
	return h, true
}

// findMP3 looks for a chain of frames, since a lone header turns up in any
// noise, and moves to the first. A capture of a stream starts inside a frame.
func findMP3(in input) bool {
	const chain = 4
	head, _ := in.Peek(headBytes)
	for start := range min(len(head), mp3MaxFrameBytes) {
		first, _ := parseMP3Header(head[start:])
		links := 0
		for at := start; links < chain && at < len(head); links++ {
			h, ok := parseMP3Header(head[at:])
			if !ok || h.rateHz != first.rateHz {
				break
			}
			at += h.bytes
		}
		if links == chain {
			return in.skip(int64(start)) == nil
		}
	}
	return false
}

func parseMP3(in input) (*track, error) {
	head, _ := in.Peek(mp3MaxFrameBytes)
	first, _ := parseMP3Header(head)
	samples := in.left() * 8 * int64(first.rateHz) / int64(first.bitsPerS)
	frames := &mp3Frames{in: in, first: first, skipBytes: (mp3UsualDelay + mp3DecoderDelay) * mp3DecodedBytes}
	if count, delay, ok := parseXing(head[:first.bytes]); ok {
		if count > 0 {
			samples = count * int64(first.samples)
		}
		frames.skipBytes = (delay + mp3DecoderDelay) * mp3DecodedBytes
		if err := in.skip(int64(first.bytes)); err != nil {
			return nil, err
		}
	}
	head, _ = in.Peek(mp3HeaderBytes)
	if sound, ok := parseMP3Header(head); ok { // the Xing frame may have a bit rate of its own
		frames.repacker.rateHz = repacksAs(sound)
	}
	t := &track{
		container: "MP3", data: &decoded{next: frames.next}, dataBytes: samples * mp3DecodedBytes, compressed: true,
		encoding: pcm.S16, channels: 2, rateHz: float64(first.rateHz), likely: Audio,
	}
	if first.mono {
		t.layout = Audio
	}
	if first.rateHz == mp3SlowestHz {
		slow, err := newSlowMP3(in, first.mono, frames.skipBytes)
		if err != nil {
			return nil, err
		}
		t.data, t.decoder = slow, slow
	}
	return t, nil
}

// parseXing reads the silent first frame in which encoders note the number of
// frames, and how many samples they put before the sound.
func parseXing(frame []byte) (frames int64, delay int, ok bool) {
	const searchBytes, delayOffset = 42, 21
	start := frame[:min(len(frame), searchBytes)]
	at := max(bytes.Index(start, []byte("Xing")), bytes.Index(start, []byte("Info")))
	if at < 0 || len(frame) < at+12 {
		return 0, 0, false
	}
	flags := frame[at+7]
	at += 8
	if flags&1 != 0 {
		frames = int64(binary.BigEndian.Uint32(frame[at:]))
	}
	for bit, fieldBytes := range []int{4, 4, 100, 4} { // frames, bytes, seek table, quality
		at += fieldBytes * int(flags>>bit&1)
	}
	if len(frame) < at+delayOffset+2 || frame[at] != 'L' { // LAME, Lavc or Lavf
		return frames, mp3UsualDelay, true
	}
	return frames, int(binary.BigEndian.Uint16(frame[at+delayOffset:]) >> 4), true
}

// mp3Frames hands the decoder one whole frame at a time, so that tags and junk
// between frames never reach it.
type mp3Frames struct {
	in        input
	first     mp3Header
	frame     bytes.Buffer // not a Seeker, or the decoder would index the whole file
	repacker  repacker
	decoder   *mp3.Decoder
	skipBytes int
}

func (m *mp3Frames) next(dst []byte) ([]byte, error) {
	if err := m.load(); err != nil {
		return dst, err
	}
	size := m.first.samples * mp3DecodedBytes
	dst = slices.Grow(dst, size)[:size]
	if !m.decode(dst) {
		clear(dst) // silence of the same length keeps the time
		m.decoder = nil
	}
	skipped := min(m.skipBytes, size)
	m.skipBytes -= skipped
	return dst[:copy(dst, dst[skipped:])], nil
}

func (m *mp3Frames) load() error {
	for {
		if _, err := skipID3(m.in); err != nil {
			return err
		}
		head, err := m.in.Peek(mp3HeaderBytes)
		if err != nil {
			return err
		}
		size := 1
		h, ok := parseMP3Header(head)
		if ok = ok && h.rateHz == m.first.rateHz; ok {
			frame, err := m.in.Peek(h.bytes)
			if err != nil {
				return err
			}
			m.frame.Reset()
			if size = h.bytes; m.repacker.rateHz != 0 {
				frame = m.repacker.repack(frame, h)
			}
			m.frame.Write(frame)
		}
		if _, err := m.in.Discard(size); ok || err != nil {
			return err
		}
	}
}

func (m *mp3Frames) decode(dst []byte) (ok bool) {
	defer func() { _ = recover() }() // a damaged frame can index past the decoder's tables
	var err error
	if m.decoder == nil {
		if m.decoder, err = mp3.NewDecoder(&m.frame); err != nil {
			return false
		}
	}
	_, err = io.ReadFull(m.decoder, dst)
	return err == nil
}
