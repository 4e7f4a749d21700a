package file

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"tickscope/sources/internal/pcm"
)

// Limits on what a header may claim, set above real use. The engine has
// narrower limits of its own on the rate.
const (
	minRateHz   = 1000
	maxRateHz   = 100e6
	maxCenterHz = 100e9
	maxChannels = 64
)

var errNoSamples = errors.New("there are no samples in it; check the program that wrote it")

// track is a container with its wrapping taken off.
type track struct {
	container  string
	data       io.Reader // frames of one value a channel
	dataBytes  int64     // as near as is known; 0 or less when not
	compressed bool      // data is a decoder's output
	decoder    io.Closer // if that is a program, which runs from the first read
	encoding   pcm.Encoding
	channels   int
	rateHz     float64
	centerHz   float64
	layout     Layout // as the container or a flag states it
	likely     Layout // as the name or the habits of the container suggest
}

func (t *track) Close() error {
	if t.decoder == nil {
		return nil
	}
	return t.decoder.Close()
}

func (t *track) frameBytes() int { return t.channels * t.encoding.Bytes }

func (t *track) bytesPerSecond() float64 { return float64(t.frameBytes()) * t.rateHz }

// readTrack parses a header, fills in from the name, and lets the flags override.
func readTrack(in input, options Options, parse parser) (*track, error) {
	if _, err := in.Peek(1); errors.Is(err, io.EOF) {
		return nil, errors.New("it is empty; check the program that wrote it")
	} else if err != nil {
		return nil, err
	}
	t, err := parse(in, options)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("it ends inside its header; copy or record it again")
	} else if err != nil {
		return nil, err
	}
	named := parseName(in.name)
	t.rateHz = cmp.Or(options.RateHz, t.rateHz, named.rateHz)
	t.centerHz = cmp.Or(options.CenterHz, t.centerHz, named.centerHz)
	t.likely = cmp.Or(t.likely, named.layout)
	if t.likely == Detect && t.centerHz != 0 {
		t.likely = IQ
	}
	if err := t.override(options); err != nil {
		return nil, err
	}
	return t, t.check()
}

func (t *track) override(options Options) error {
	if options.Format != "" && !t.compressed {
		format, err := rawFormatNamed(options.Format)
		if err != nil {
			return err
		}
		t.encoding = format.encoding
		if format.layout == IQ {
			t.channels, t.layout = 2, IQ
		}
	}
	if options.Channel != 0 {
		t.layout = Audio
	}
	t.layout = cmp.Or(options.Layout, t.layout)
	if options.Channel < 0 || options.Channel > max(t.channels, 0) {
		return fmt.Errorf("there is no channel %d; give --channel from 1 to %d", options.Channel, t.channels)
	}
	return nil
}

func (t *track) check() error {
	switch {
	case t.channels < 1 || t.channels > maxChannels:
		return fmt.Errorf("its header claims %d channels, and 1 to %d are read; the file is damaged", t.channels, maxChannels)
	case t.rateHz == 0:
		return errors.New("it does not say its sample rate; give --rate")
	case !(t.rateHz >= minRateHz && t.rateHz <= maxRateHz):
		return fmt.Errorf("a sample rate of %.10g a second is not believable; give the true one with --rate", t.rateHz)
	case !(t.centerHz >= 0 && t.centerHz <= maxCenterHz):
		return fmt.Errorf("a centre of %.10g Hz is not believable; give the true one with --center", t.centerHz)
	case t.layout == IQ && t.channels < 2:
		return errors.New("it has one channel and IQ needs two; leave out --iq")
	}
	return nil
}
