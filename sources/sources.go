// Package sources opens whatever the user names as a SOURCE: a dongle, a
// server, the simulator, a file or standard input. Each kind has a package
// below this one, and all of them keep the contract in package receiver.
package sources

import (
	"context"
	"fmt"
	"os"
	"strings"

	"tickscope/sources/file"
	"tickscope/sources/kiwi"
	"tickscope/sources/phoenix"
	"tickscope/sources/receiver"
	"tickscope/sources/rtl"
)

// Options is what the user said about a source. The zero value leaves
// everything to the source, and each source ignores what does not concern it.
type Options struct {
	StationHz float64 // 0: 10 MHz for a receiver, whichever is in the band for a file
	CenterHz  float64
	RateHz    float64

	Format  string // of bare samples: cu8, cs8, cs16, cf32, s16 or f32
	Layout  file.Layout
	Channel int // of audio, from 1

	Gain       receiver.Gain
	DigitalAGC bool

	HF            rtl.HF
	UpconverterHz float64
	BiasTee       bool
}

// Open opens the source that spec names. The context bounds the opening alone.
// A receiver that cannot be reached now is an error; one that is lost later is
// reconnected.
func Open(ctx context.Context, spec string, options Options) (receiver.Source, error) {
	if spec == "-" {
		return file.OpenStdin(ctx, os.Stdin, options.file())
	}
	kind, rest, _ := strings.Cut(spec, ":")
	switch kind {
	case "rtlsdr":
		return rtl.OpenUSB(ctx, spec, rest, options.rtl())
	case "rtltcp", "rtl_tcp":
		return rtl.OpenTCP(ctx, spec, rest, options.rtl())
	case "kiwi":
		return kiwi.Open(ctx, spec, rest, kiwi.Options{StationHz: options.StationHz, Password: os.Getenv("TICKSCOPE_KIWI_PASSWORD")})
	case "phoenix":
		return phoenix.Open(ctx, spec, rest, options.StationHz)
	case "sim":
		return openSimulator(rest, options)
	}
	if strings.HasPrefix(rest, "//") {
		return nil, fmt.Errorf("%q: there is no such kind of source; name a server as rtltcp://HOST, kiwi://HOST or phoenix://HOST", spec)
	}
	return file.Open(ctx, spec, options.file())
}

func (o Options) file() file.Options {
	return file.Options{StationHz: o.StationHz, CenterHz: o.CenterHz, RateHz: o.RateHz, Format: o.Format, Layout: o.Layout, Channel: o.Channel}
}

func (o Options) rtl() rtl.Options {
	return rtl.Options{
		StationHz: o.StationHz, CenterHz: o.CenterHz, RateHz: o.RateHz, Gain: o.Gain, DigitalAGC: o.DigitalAGC,
		HF: o.HF, UpconverterHz: o.UpconverterHz, BiasTee: o.BiasTee,
	}
}

// HasDongle reports whether a dongle is plugged in, with the library to drive it.
func HasDongle() bool { return rtl.HasDongle() }
