package file

import (
	"errors"
	"fmt"
	"io"
)

// decoded reads the output of a decoder that works a frame at a time.
type decoded struct {
	next    func(dst []byte) ([]byte, error)
	frame   []byte
	pending []byte
	err     error
}

func (d *decoded) Read(p []byte) (int, error) {
	for len(d.pending) == 0 {
		if d.err != nil {
			return 0, d.err
		}
		d.err = d.decodeFrame()
	}
	n := copy(p, d.pending)
	d.pending = d.pending[n:]
	return n, nil
}

func (d *decoded) decodeFrame() (err error) {
	defer func() {
		// The decoders index their tables with what they read, unchecked.
		if recover() != nil {
			err = errors.New("a compressed frame is damaged; ffmpeg may read past it")
		}
	}()
	d.frame, err = d.next(d.frame[:0])
	switch {
	case err == nil:
		d.pending = d.frame
		return nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return io.EOF
	default:
		return fmt.Errorf("a compressed frame is damaged (%w); ffmpeg may read past it", err)
	}
}
