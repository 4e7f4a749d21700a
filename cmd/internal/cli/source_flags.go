package cli

import (
	"tickscope/sources"
	"tickscope/sources/file"
	"tickscope/sources/receiver"
	"tickscope/sources/rtl"
)

// sourceFlags say how to open a SOURCE.
type sourceFlags struct {
	Freq        hertz  `placeholder:"HZ" help:"The station's frequency, such as 10M. A receiver tunes to 10 MHz by default; a file uses whichever station lies in its band."`
	Gain        gain   `placeholder:"DB" help:"The tuner's gain in dB, or auto."`
	AGC         bool   `name:"agc" help:"Turn on the dongle's digital AGC."`
	HF          string `name:"hf" placeholder:"MODE" enum:",q,i,tuner" default:"" help:"How the dongle hears HF: by direct sampling on the q or i branch, or through its tuner, as a V4 does. By default, by its model."`
	Upconverter hertz  `placeholder:"HZ" help:"The oscillator of an upconverter ahead of the dongle, such as 125M."`
	BiasTee     bool   `help:"Power an active antenna through the dongle's bias tee, until the end of the run."`
	Center      hertz  `placeholder:"HZ" help:"The centre frequency of an IQ file, or where to tune a receiver."`
	Rate        hertz  `placeholder:"HZ" help:"Samples a second, for a raw file or a dongle."`
	Format      string `placeholder:"FORMAT" enum:",cu8,cs8,cs16,cf32,s16,f32" default:"" help:"The samples of a raw file: cu8, cs8, cs16, cf32, s16 or f32."`
	IQ          bool   `name:"iq" xor:"kind" help:"Take two channels as I and Q."`
	Audio       bool   `xor:"kind" help:"Take the samples as demodulated audio."`
	Channel     int    `placeholder:"N" help:"The audio channel to read, from 1. By default, the loudest."`
}

// options returns the flags as sources.Open takes them.
func (f sourceFlags) options() sources.Options {
	options := sources.Options{
		StationHz: float64(f.Freq), CenterHz: float64(f.Center), RateHz: float64(f.Rate),
		Format: f.Format, Channel: f.Channel,
		Gain: receiver.Gain{Set: f.Gain.set, Auto: f.Gain.auto, DB: f.Gain.db}, DigitalAGC: f.AGC,
		HF: rtl.HF(f.HF), UpconverterHz: float64(f.Upconverter), BiasTee: f.BiasTee,
	}
	switch {
	case f.IQ:
		options.Layout = file.IQ
	case f.Audio:
		options.Layout = file.Audio
	}
	return options
}
