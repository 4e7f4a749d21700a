// Package file reads recordings and pipes: WAV in all its dialects, FLAC, MP3,
// SigMF, Phoenix .iqr and bare samples. Each container is reduced to a track of
// interleaved values, which is streamed and never loaded. What a track is comes
// from its content first, then from its name, and flags override both.
package file

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"

	"tickscope/sources/receiver"
)

// Layout says whether two channels are I and Q.
type Layout uint8

// The layouts.
const (
	Detect Layout = iota
	IQ
	Audio
)

// Options is what the user said about a file. Zero values leave it to the file.
type Options struct {
	StationHz float64
	CenterHz  float64
	RateHz    float64
	Format    string // cu8, cs8, cs16, cf32, s16 or f32
	Layout    Layout
	Channel   int // the audio channel, from 1
}

// Open opens a recording, a named pipe or a device.
func Open(ctx context.Context, path string, options Options) (receiver.Source, error) {
	source, err := openPath(ctx, path, options)
	if err != nil {
		return nil, describe(path, err)
	}
	return source, nil
}

// OpenStdin reads standard input, which it leaves open.
func OpenStdin(ctx context.Context, stdin *os.File, options Options) (receiver.Source, error) {
	source, err := openHandle(ctx, stdin, "-", options, parse)
	if err != nil {
		return nil, describe("-", err)
	}
	return source, nil
}

func openPath(ctx context.Context, path string, options Options) (*source, error) {
	if base, ok := sigmfBase(path); ok {
		return openSigMF(ctx, path, base, options)
	}
	return openFile(ctx, path, options, parse)
}

func openFile(ctx context.Context, path string, options Options, parse parser) (*source, error) {
	f, err := open(ctx, path)
	if err != nil {
		return nil, err
	}
	s, err := openHandle(ctx, f, path, options, parse)
	if err != nil {
		f.Close()
		return nil, err
	}
	s.closers = append(s.closers, f)
	return s, nil
}

// open is os.Open, but gives up with ctx, as a named pipe opens only once it has a writer.
func open(ctx context.Context, path string) (*os.File, error) {
	opened := make(chan *os.File)
	failed := make(chan error, 1)
	go func() {
		f, err := os.Open(path)
		if err != nil {
			failed <- err
			return
		}
		select {
		case opened <- f:
		case <-ctx.Done():
			f.Close()
		}
	}()
	select {
	case f := <-opened:
		return f, nil
	case err := <-failed:
		return nil, err
	case <-ctx.Done():
		return nil, fmt.Errorf("nothing opened it to write: %w", ctx.Err())
	}
}

func openHandle(ctx context.Context, f *os.File, name string, options Options, parse parser) (*source, error) {
	stat, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case stat.IsDir():
		return nil, errors.New("this is a directory; name a recording in it")
	case stat.Mode().IsRegular():
		return openStored(f, stat.Size(), name, options, parse)
	case stat.Mode()&fs.ModeCharDevice != 0 && term.IsTerminal(int(f.Fd())):
		return nil, errors.New("this is a terminal; pipe samples in, as in: arecord -f S16_LE -r 48000 | tickscope -")
	default:
		return openPiped(ctx, f, name, options, parse)
	}
}

// describe puts the file's name before an error, once and as printable text.
func describe(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == name {
		err = pathErr.Err
	}
	if name == "-" {
		return fmt.Errorf("standard input: %w", err)
	}
	return fmt.Errorf("%q: %w", name, err)
}

// input is the bytes of a container.
type input struct {
	*bufio.Reader
	name   string
	stored *io.SectionReader // nil for a pipe
}

// headBytes is how much of the start a parser may look at before it commits:
// enough for several MP3 frames. Larger reads bypass the buffer.
const headBytes = 8192

// left returns the number of unread bytes, or -1 for a pipe.
func (in input) left() int64 {
	if in.stored == nil {
		return -1
	}
	position, _ := in.stored.Seek(0, io.SeekCurrent)
	return in.stored.Size() - position + int64(in.Buffered())
}

func (in input) skip(count int64) error {
	_, err := io.CopyN(io.Discard, in, count)
	return err
}

// A parser reads a container's header and leaves its samples to be read.
type parser func(input, Options) (*track, error)

// openStored parses a file twice, so that the survey of its channels can read
// as far as it needs and keep nothing.
func openStored(f io.ReaderAt, size int64, name string, options Options, parse parser) (*source, error) {
	rewound := func() (*track, error) {
		stored := io.NewSectionReader(f, 0, size)
		return readTrack(input{bufio.NewReaderSize(stored, headBytes), name, stored}, options, parse)
	}
	t, err := rewound()
	if err != nil {
		return nil, err
	}
	choice, err := choose(t, t.data, options)
	t.Close()
	if err != nil {
		return nil, err
	}
	if t, err = rewound(); err != nil {
		return nil, err
	}
	return newSource(name, t, choice, options), nil
}

// openPiped keeps what the survey reads, and plays it first.
func openPiped(ctx context.Context, r io.Reader, name string, options Options, parse parser) (_ *source, err error) {
	p := newPipe(ctx, r)
	defer func() {
		if err != nil {
			p.Close()
		}
	}()
	t, err := readTrack(input{bufio.NewReaderSize(p, headBytes), name, nil}, options, parse)
	if err != nil {
		return nil, err
	}
	surveyBytes := int64(maxAheadBytes)
	live := !t.compressed && p.paced(t.bytesPerSecond())
	if live {
		surveyBytes = min(surveyBytes, int64(t.bytesPerSecond()*paceWindow.Seconds()))
	}
	surveyed := new(bytes.Buffer)
	choice, err := choose(t, io.TeeReader(io.LimitReader(t.data, surveyBytes), surveyed), options)
	if err != nil {
		return nil, err
	}
	s := newSource(name, t, choice, options)
	s.readPipe(p, surveyed, live)
	return s, nil
}
