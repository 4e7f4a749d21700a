package cli

// sourceFlags say how to open a SOURCE.
type sourceFlags struct {
	Freq   hertz  `placeholder:"HZ" help:"The station's frequency, such as 10M. A receiver tunes to 10 MHz by default; a file uses whichever station lies in its band."`
	Gain   gain   `placeholder:"DB" help:"The tuner's gain in dB, or auto."`
	Center hertz  `placeholder:"HZ" help:"The centre frequency of an IQ file."`
	Rate   hertz  `placeholder:"HZ" help:"Samples a second, for a raw file or a dongle."`
	Format string `placeholder:"FORMAT" enum:",cu8,cs8,cs16,cf32,s16,f32" default:"" help:"The samples of a raw file: cu8, cs8, cs16, cf32, s16 or f32."`
	IQ     bool   `name:"iq" xor:"kind" help:"Take two channels as I and Q."`
	Audio  bool   `xor:"kind" help:"Take the samples as demodulated audio."`
}
