package file

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"tickscope/sources/internal/pcm"
)

type rawFormat struct {
	encoding pcm.Encoding
	layout   Layout
}

var rawFormats = map[string]rawFormat{
	"cu8":  {pcm.U8, IQ},
	"cs8":  {pcm.S8, IQ},
	"cs16": {pcm.S16, IQ},
	"cf32": {pcm.F32, IQ},
	"s16":  {pcm.S16, Audio},
	"f32":  {pcm.F32, Audio},
}

const rawFormatNames = "cu8, cs8, cs16, cf32, s16 or f32"

func rawFormatNamed(name string) (rawFormat, error) {
	format, ok := rawFormats[name]
	if !ok {
		return format, fmt.Errorf("there is no sample format %q; give --format %s", name, rawFormatNames)
	}
	return format, nil
}

// parseRaw takes input with no header as bare samples.
func parseRaw(in input, options Options) (*track, error) {
	named := parseName(in.name)
	name := cmp.Or(options.Format, named.format)
	if name == "" && named.container != "" {
		return nil, fmt.Errorf("it is named as %s but has no such header; if it holds bare samples give --rate and --format, or else try: %s",
			named.container, ffmpegCommand(in.name))
	}
	if name == "" && looksLikeCU8(in) {
		name = "cu8"
	}
	hasRate := options.RateHz != 0 || named.rateHz != 0
	switch {
	case name == "" && hasRate:
		return nil, errors.New("bare samples do not say their format; give --format " + rawFormatNames)
	case name == "":
		return nil, fmt.Errorf("it has no known header; for bare samples give --rate and --format, for other audio use: %s", ffmpegCommand(in.name))
	case !hasRate:
		return nil, errors.New("bare samples do not say their rate; give --rate, as in --rate 2.048M")
	}
	format, err := rawFormatNamed(name)
	if err != nil {
		return nil, err
	}
	t := &track{container: "raw", data: in, dataBytes: in.left(), encoding: format.encoding, channels: 1, layout: format.layout}
	if format.layout == IQ || options.Layout == IQ {
		t.channels = 2
	}
	return t, nil
}

// looksLikeCU8 recognises rtl_sdr's output: bytes that gather about 127.5, and
// alike at every position. In wider formats the high and low bytes differ, and
// signed bytes gather at the two ends.
func looksLikeCU8(in input) bool {
	const (
		lanes      = 4
		middle     = 127.5
		maxBias    = 24  // counts; text is further off
		maxSpread  = 100 // counts RMS; a full-scale carrier has 90
		maxUnalike = 1.3
	)
	head, _ := in.Peek(headBytes)
	var sum float64
	var spread [lanes]float64
	for i, b := range head {
		sum += float64(b) - middle
		spread[i%lanes] += (float64(b) - middle) * (float64(b) - middle)
	}
	count := float64(len(head))
	widest := math.Sqrt(slices.Max(spread[:]) * lanes / count)
	narrowest := math.Sqrt(slices.Min(spread[:]) * lanes / count)
	return math.Abs(sum/count) < maxBias && widest < maxSpread && widest < maxUnalike*narrowest
}
