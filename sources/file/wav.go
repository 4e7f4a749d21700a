package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"

	"tickscope/sources/internal/pcm"
)

// Format tags of the fmt chunk.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe
)

const (
	chunkHeaderBytes = 8
	maxChunkBytes    = 64 << 20 // of anything but samples; cover art is the largest
	maxHeaderChunks  = 1000
	kiwiStampBytes   = 10
)

// wavHeader gathers the chunks that come before the samples.
type wavHeader struct {
	in        input
	order     binary.ByteOrder
	track     track
	longBytes int64 // the size of the data by RF64's ds64 chunk
	kiwi      bool
}

func parseWAV(in input) (*track, error) {
	var riff [12]byte
	if _, err := io.ReadFull(in, riff[:]); err != nil {
		return nil, err
	}
	if string(riff[8:]) != "WAVE" {
		return nil, needsFFmpeg(in.name, "a RIFF file that is not WAV")
	}
	h := wavHeader{in: in, order: binary.LittleEndian, track: track{container: "WAV"}}
	if string(riff[:4]) == "RIFX" {
		h.order = binary.BigEndian
	}
	for range maxHeaderChunks {
		var header [chunkHeaderBytes]byte
		if _, err := io.ReadFull(in, header[:]); err != nil {
			return nil, err
		}
		id, size := string(header[:4]), int64(h.order.Uint32(header[4:]))
		if id == "data" {
			return h.finish(size)
		}
		if err := h.readChunk(id, size); err != nil {
			return nil, err
		}
	}
	return nil, errors.New("its WAV header leads to no data chunk; the file is damaged")
}

func (h *wavHeader) readChunk(id string, size int64) error {
	if size > maxChunkBytes {
		return fmt.Errorf("its WAV header claims a %q chunk of %d bytes; the file is damaged", id, size)
	}
	body, err := h.in.Peek(int(min(size, headBytes)))
	if err != nil {
		return err
	}
	switch id {
	case "fmt ":
		if err := h.readFormat(body); err != nil {
			return err
		}
	case "ds64":
		if len(body) >= 16 {
			h.longBytes = int64(h.order.Uint64(body[8:]))
		}
	case "auxi":
		h.track.centerHz = auxiCenterHz(body)
	case "kiwi":
		h.kiwi = true
	}
	if err := h.in.skip(size); err != nil {
		return err
	}
	// An odd chunk is padded with a zero, except by writers that forget.
	if pad, _ := h.in.Peek(1); size%2 == 1 && len(pad) == 1 && pad[0] <= ' ' {
		return h.in.skip(1)
	}
	return nil
}

func (h *wavHeader) readFormat(body []byte) error {
	if len(body) < 16 {
		return errors.New("its WAV format chunk is too short; the file is damaged")
	}
	tag, bits := h.order.Uint16(body), int(h.order.Uint16(body[14:]))
	if tag == tagExtensible && len(body) >= 28 {
		tag = h.order.Uint16(body[24:]) | h.order.Uint16(body[26:]) // writers of RIFX differ on which half
	}
	t := &h.track
	t.channels, t.rateHz = int(h.order.Uint16(body[2:])), float64(h.order.Uint32(body[4:]))
	t.encoding = pcm.Encoding{Bytes: (bits + 7) / 8}
	if frameBytes := int(h.order.Uint16(body[12:])); bits == 24 && frameBytes == 4*t.channels {
		t.encoding.Bytes = 4
	}
	t.encoding.BigEndian = h.order == binary.BigEndian && t.encoding.Bytes > 1
	switch tag {
	case tagPCM:
		if t.encoding.Bytes == 1 {
			t.encoding.Kind = pcm.Unsigned
		}
	case tagFloat:
		t.encoding.Kind = pcm.Float
	case tagALaw:
		t.encoding.Kind = pcm.ALaw
	case tagMuLaw:
		t.encoding.Kind = pcm.MuLaw
	default:
		return needsFFmpeg(h.in.name, fmt.Sprintf("WAV encoding %#x", tag))
	}
	if !t.encoding.Valid() {
		return fmt.Errorf("its WAV header claims %d bits a sample; the file is damaged", bits)
	}
	return nil
}

func (h *wavHeader) finish(size int64) (*track, error) {
	t := &h.track
	if t.encoding.Bytes == 0 {
		return nil, errors.New("its WAV header has no format chunk; the file is damaged")
	}
	if h.longBytes > 0 {
		size = h.longBytes
	}
	data := &wavData{in: h.in, order: h.order}
	data.begin(size)
	t.data, t.dataBytes = data, data.length()
	if h.kiwi {
		t.container, t.layout = "KiwiSDR WAV", IQ
		t.dataBytes = h.in.left() * size / (size + 2*chunkHeaderBytes + kiwiStampBytes)
	}
	return t, nil
}

var xmlCenter = regexp.MustCompile(`RadioCenterFreq="(\d{1,11})"`)

// auxiCenterHz reads the chunk that SDR programs add: two times of 16 bytes and
// then the centre, or from SDR Console, XML in UTF-16.
func auxiCenterHz(body []byte) float64 {
	const centerOffset = 32
	text := bytes.TrimLeft(bytes.ReplaceAll(body, []byte{0}, nil), "\xff\xfe")
	if bytes.HasPrefix(text, []byte("<")) {
		if m := xmlCenter.FindSubmatch(text); m != nil {
			return scaled(string(m[1]), "")
		}
		return 0
	}
	if len(body) < centerOffset+4 {
		return 0
	}
	return float64(binary.LittleEndian.Uint32(body[centerOffset:]))
}
