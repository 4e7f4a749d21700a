package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"tickscope/cmd/internal/report"
	"tickscope/sources/file"
	"tickscope/sources/sim"
)

type genCmd struct {
	Scenario string   `arg:"" optional:"" help:"Begin with the signal of this scenario; demo --list gives the names. Flags change it."`
	Output   string   `short:"o" required:"" placeholder:"FILE" help:"The file to write: NAME.wav, bare samples in NAME.cu8, .cs8, .cs16, .cf32, .s16 or .f32, or - for standard output."`
	Force    bool     `help:"Replace the file if it exists."`
	Duration duration `placeholder:"TIME" default:"3m" help:"The signal's length (3m)."`
	Seed     *uint64  `placeholder:"N" help:"The seed of all that is random (1)."`

	sampleFlags       `group:"Sample"`
	broadcastFlags    `group:"Broadcast"`
	propagationFlags  `group:"Propagation"`
	interferenceFlags `group:"Interference"`
	faultFlags        `group:"Receiver"`
}

// sampleFlags choose the form of the samples.
type sampleFlags struct {
	IQ     bool   `name:"iq" xor:"kind" help:"Write IQ. --center and an IQ format imply it."`
	Audio  bool   `xor:"kind" help:"Write demodulated audio, which is the default."`
	Format string `placeholder:"FORMAT" enum:",cu8,cs8,cs16,cf32,s16,f32" default:"" help:"cu8, cs8, cs16 or cf32 for IQ, s16 or f32 for audio. A WAV has 16 bits by default."`
	Rate   hertz  `placeholder:"HZ" help:"Samples a second (8k for audio, 48k for IQ, 250k for 8-bit IQ)."`
	Freq   hertz  `placeholder:"HZ" help:"The station's frequency (10M)."`
	Center hertz  `placeholder:"HZ" help:"The centre of the IQ band (an eighth of the rate below the station)."`
}

func (*genCmd) Help() string {
	return `Levels in dB are against the tick. A SPAN is START:LENGTH, or START:LENGTH:EVERY to repeat it. The same flags with --start always give the same file.

Examples:

  tickscope gen -o wwv.wav --start 2027-12-31T23:58:30Z --leap-second
  tickscope gen -o weak.wav --snr -10 --ppm 80 --duration 10m
  tickscope gen -o fault.wav --code ones --harmonic 0.5 --dropout 1m:20s
  tickscope gen -o band.cu8 --rate 2.048M --center 9.9M --fading poor
  tickscope gen two-stations -o - | tickscope decode -`
}

// genFormats are the values of --format.
var genFormats = map[string]struct {
	encoding sim.Encoding
	iq       bool
}{
	"cu8": {sim.U8, true}, "cs8": {sim.S8, true}, "cs16": {sim.S16, true}, "cf32": {sim.F32, true},
	"s16": {sim.S16, false}, "f32": {sim.F32, false},
}

func (c *genCmd) Run(e *env) error {
	wav, err := c.settleFormat()
	if err != nil {
		return usageError(err.Error())
	}
	signal, err := c.signal()
	if err != nil {
		return usageError(err.Error())
	}
	made, err := sim.NewFile(signal, c.Duration.seconds(), genFormats[c.Format].encoding, wav)
	if err != nil {
		return usageError(err.Error())
	}
	if c.Output == "-" {
		if isTerminal(e.stdout) {
			return usageError("samples are not for a terminal; pipe them, or give -o a file's name")
		}
		if err := made.Write(e.ctx, e.stdout, func(float64) {}); err != nil {
			return err
		}
		return c.describe(e.stderr, e.json, &signal, made, wav)
	}
	out := e.newConsole()
	err = writeWhole(c.Output, c.Force, func(w io.Writer) error {
		return made.Write(e.ctx, w, func(doneS float64) {
			if isTerminal(e.stderr) {
				out.showProgress(doneS, c.Duration.seconds())
			}
		})
	})
	if err == nil {
		err = c.describe(out, e.json, &signal, made, wav)
	}
	return out.close(err)
}

// settleFormat fills in what the file's name and the defaults say of the samples.
func (c *genCmd) settleFormat() (wav bool, err error) {
	extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(c.Output)), ".")
	switch _, bare := genFormats[extension]; {
	case bare && c.Format != "" && c.Format != extension:
		return false, fmt.Errorf("the name says %s and --format says %s; change one", extension, c.Format)
	case bare:
		c.Format = extension
	case extension == "wav", extension == "" && c.Format == "":
		wav = true
	case c.Format == "" || extension == "flac" || extension == "mp3":
		return false, fmt.Errorf("cannot write a .%s file; end the name in .wav, or in a format of bare samples such as .cu8", extension)
	}
	c.IQ = c.IQ || c.Center != 0 || genFormats[c.Format].iq
	c.heedName()
	if c.Format == "" {
		if c.Format = "s16"; c.IQ {
			c.Format = "cs16"
		}
	}
	if c.IQ && (c.Audio || !genFormats[c.Format].iq) {
		return false, errors.New("that asks for both audio and IQ; audio is s16 or f32, and has no --center")
	}
	return wav, nil
}

// heedName takes from the file's name whatever a reader would, where no flag
// says otherwise. A station's own frequency in it is no sign of IQ.
func (c *genCmd) heedName() {
	named := file.Named(c.Output)
	if !c.Audio && c.Format == "" && named.Layout != file.Audio {
		c.IQ = c.IQ || named.Layout == file.IQ || named.CenterHz >= 1e6 && named.CenterHz != nearestStationHz(named.CenterHz)
	}
	if c.Rate = cmp.Or(c.Rate, hertz(named.RateHz)); c.IQ {
		c.Center = cmp.Or(c.Center, hertz(named.CenterHz))
	}
}

func (c *genCmd) signal() (sim.Signal, error) {
	s := sim.Signal{Start: time.Now().UTC().Truncate(time.Second), Seed: 1, SNRDB: 20}
	if c.Scenario != "" {
		scenario, err := sim.Lookup(strings.TrimPrefix(c.Scenario, "sim:"))
		if err != nil {
			return s, err
		}
		s = scenario.Signal
	}
	if c.DUT1 != nil && !(math.Abs(*c.DUT1) <= 0.7 && math.Abs(math.Remainder(*c.DUT1, 0.1)) < 1e-9) {
		return s, fmt.Errorf("DUT1 must be from -0.7 to 0.7 s in tenths, not %g", *c.DUT1)
	}
	override(&s.Seed, c.Seed)
	c.sampleFlags.apply(&s)
	c.broadcastFlags.apply(&s, c.Scenario == "")
	c.propagationFlags.apply(&s)
	c.interferenceFlags.apply(&s)
	c.faultFlags.apply(&s)
	if math.Abs(s.OffsetHz) > s.RateHz/2 {
		return s, fmt.Errorf("the station at %.10g Hz lies outside the band; change --freq, --center or --rate", s.StationHz)
	}
	return s, nil
}

func (f sampleFlags) apply(s *sim.Signal) {
	const iqRate, dongleRate, carrierPlace = 48e3, 250e3, 1.0 / 8
	s.IQ, s.RateHz = f.IQ, float64(f.Rate)
	if !f.IQ {
		return
	}
	if encoding := genFormats[f.Format].encoding; encoding == sim.U8 || encoding == sim.S8 {
		s.RateHz = cmp.Or(s.RateHz, dongleRate)
	}
	s.RateHz = cmp.Or(s.RateHz, iqRate)
	s.StationHz = cmp.Or(float64(f.Freq), nearestStationHz(float64(f.Center)))
	if s.OffsetHz = math.Round(carrierPlace * s.RateHz); f.Center != 0 {
		s.OffsetHz = s.StationHz - float64(f.Center)
	}
}

// describe tells the truth about the file, and how to read it where it has no header.
func (c *genCmd) describe(w io.Writer, asJSON bool, s *sim.Signal, made *sim.File, wav bool) error {
	format, start := made.Format(), s.Start.UTC().Format(time.RFC3339Nano)
	if asJSON {
		const decimals = 6
		return report.NewJSON(w).Write(report.Record{
			report.Text("event", "generated"), report.Text("file", c.Output), report.Number("bytes", float64(made.Bytes()), 0),
			report.Text("format", c.Format), report.Number("rate_hz", format.RateHz, decimals), report.Number("center_hz", format.CenterHz, decimals).If(format.IQ),
			report.Number("duration_s", c.Duration.seconds(), decimals), report.Text("start", start), report.Text("station", s.Station.String()).If(!s.OffAir),
			report.Number("snr_db", s.SNRDB, decimals), report.Number("clock_ppm", s.ClockPPM, decimals), report.Number("delay_s", s.Path.DelayS, decimals),
		})
	}
	heard, kind := s.Station.String(), "audio"
	if s.OffAir {
		heard = "no station"
	}
	flags := fmt.Sprintf("--format %s --rate %.10g", c.Format, format.RateHz)
	if format.IQ {
		kind, flags = "IQ", fmt.Sprintf("%s --center %.10g", flags, format.CenterHz)
	}
	line := fmt.Sprintf("Wrote %v of simulated %s to %s: %s from %s, SNR %g dB.\n", c.Duration, kind, report.Printable(c.Output), heard, start, s.SNRDB)
	if !wav {
		line += "Read it with " + flags + "\n"
	}
	_, err := io.WriteString(w, line)
	return err
}
