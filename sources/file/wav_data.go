package file

import (
	"encoding/binary"
	"io"
)

// sizeWrap is where a chunk's 32-bit size starts again from zero.
const sizeWrap = 1 << 32

// wavData reads the samples of a WAV file. The size of a data chunk is believed
// only if another chunk follows it: it is 0 after a crash, a guess in a pipe,
// and wraps past 4 GiB. Later data chunks, as a KiwiSDR writes them, are joined.
type wavData struct {
	in     input
	order  binary.ByteOrder
	left   int64 // bytes until the next place where a chunk may begin
	padded bool
}

func (w *wavData) begin(size int64) { w.left, w.padded = size, size%2 == 1 }

func (w *wavData) Read(p []byte) (int, error) {
	for w.left == 0 {
		if err := w.nextChunk(); err != nil {
			return 0, err
		}
	}
	n, err := w.in.Read(p[:min(int64(len(p)), w.left)])
	w.left -= int64(n)
	return n, err
}

func (w *wavData) nextChunk() error {
	for first := true; ; first = false {
		head, err := w.in.Peek(chunkHeaderBytes + 1)
		if len(head) < chunkHeaderBytes {
			return err
		}
		headerBytes, size, ok := w.chunkAt(head, w.in.left())
		if !ok && first {
			w.left = sizeWrap
			return nil
		} else if !ok {
			return io.EOF
		}
		if string(head[headerBytes-chunkHeaderBytes:][:4]) == "data" {
			w.begin(size)
			_, err = w.in.Discard(headerBytes)
			return err
		}
		w.padded = size%2 == 1
		if _, err := w.in.Discard(headerBytes + int(size)); err != nil {
			return err
		}
	}
}

// chunkAt reports whether head starts with a believable chunk header, after any
// padding. room is the number of bytes from there on, or -1.
func (w *wavData) chunkAt(head []byte, room int64) (headerBytes int, size int64, ok bool) {
	headerBytes = chunkHeaderBytes
	if w.padded && len(head) > 0 && head[0] == 0 {
		head = head[1:]
		headerBytes++
	}
	if len(head) < chunkHeaderBytes {
		return 0, 0, false
	}
	for _, c := range head[:4] {
		if c < ' ' || c > 'z' {
			return 0, 0, false
		}
	}
	id, size := string(head[:4]), int64(w.order.Uint32(head[4:]))
	fits := size <= maxChunkBytes && (room < 0 || size <= room)
	return headerBytes, size, fits || id == "data" || id == "kiwi"
}

// length returns the number of bytes of samples in a stored file, before any are read.
func (w *wavData) length() int64 {
	left := w.in.left()
	if left <= w.left {
		return left
	}
	var head [chunkHeaderBytes + 1]byte
	n, _ := w.in.stored.ReadAt(head[:], w.in.stored.Size()-left+w.left)
	if _, _, ok := w.chunkAt(head[:n], left-w.left); n < chunkHeaderBytes || ok && string(head[:4]) != "data" {
		return w.left
	}
	return left
}
