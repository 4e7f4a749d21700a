package rtl

import (
	"fmt"
	"math"

	"tickscope/engine/sample"
	"tickscope/sources/internal/live"
	"tickscope/sources/internal/pcm"
	"tickscope/sources/receiver"
)

// command is a setting, by its number in rtl_tcp's protocol. Two are left out
// on purpose: offset tuning, which some drivers take to mean the bias tee, and
// frequency correction, which knows only whole ppm.
type command uint8

const (
	setFrequency      command = 1
	setRate           command = 2
	setManualGain     command = 3
	setGain           command = 4
	setDigitalAGC     command = 8
	setDirectSampling command = 9
	setBiasTee        command = 14
)

var directSamplingModes = map[HF]uint32{Tuner: 0, IBranch: 1, QBranch: 2}

// model is what is known of a dongle.
type model struct {
	name       string
	tuner      tunerType
	upconverts bool // by itself, as the Blog V4 does
}

// dongle keeps a dongle's settings, whichever way they reach it.
type dongle struct {
	plan
	model
	send   func(command, uint32) error
	staleS float64 // how long the samples lag behind a command
	sink   *live.Sink

	applied receiver.Tuning
}

func (d *dongle) hf() HF {
	switch {
	case d.HF != "":
		return d.HF
	case d.upconverts, d.UpconverterHz != 0:
		return Tuner
	}
	return QBranch
}

type setting struct {
	command command
	value   uint32
}

func (d *dongle) apply(settings ...setting) error {
	for _, s := range settings {
		if err := d.send(s.command, s.value); err != nil {
			return err
		}
	}
	return nil
}

// start sets everything. Direct sampling comes first, because it resets the gain.
func (d *dongle) start(t receiver.Tuning) error {
	settings := []setting{{setDirectSampling, directSamplingModes[d.hf()]}, {setRate, uint32(d.RateHz)}, d.frequency(t)}
	settings = append(append(settings, d.gain(t)...), onOff(setDigitalAGC, t.DigitalAGC))
	if d.BiasTee {
		settings = append(settings, onOff(setBiasTee, true))
	}
	d.applied = t
	d.sink.Begin(d.stream(t), 0)
	return d.apply(settings...)
}

// Tune sets what has changed.
func (d *dongle) Tune(t receiver.Tuning) error {
	var settings []setting
	if t.StationHz != d.applied.StationHz {
		settings = append(settings, d.frequency(t))
	}
	if t.AutoGain != d.applied.AutoGain || t.GainDB != d.applied.GainDB {
		settings = append(settings, d.gain(t)...)
	}
	if t.DigitalAGC != d.applied.DigitalAGC {
		settings = append(settings, onOff(setDigitalAGC, t.DigitalAGC))
	}
	d.applied = t
	d.sink.Begin(d.stream(t), d.staleS)
	return d.apply(settings...)
}

// powerDown turns off the bias tee, if it was turned on.
func (d *dongle) powerDown() error {
	if !d.BiasTee {
		return nil
	}
	if err := d.send(setBiasTee, 0); err != nil {
		return fmt.Errorf("the bias tee may still be on: %w", err)
	}
	return nil
}

func (d *dongle) frequency(t receiver.Tuning) setting {
	return setting{setFrequency, uint32(d.centerHz(t.StationHz) + d.UpconverterHz)}
}

func (d *dongle) gain(t receiver.Tuning) []setting {
	steps := d.tuner.gainsDB()
	switch {
	case t.AutoGain:
		return []setting{onOff(setManualGain, false)}
	case len(steps) == 0:
		return nil
	}
	tenths := int32(math.Round(10 * receiver.NearestGainDB(steps, t.GainDB)))
	return []setting{onOff(setManualGain, true), {setGain, uint32(tenths)}}
}

func onOff(c command, on bool) setting {
	if on {
		return setting{c, 1}
	}
	return setting{c, 0}
}

func (d *dongle) stream(t receiver.Tuning) live.Stream {
	format := sample.Format{RateHz: trueRateHz(d.RateHz), IQ: true, CenterHz: d.centerHz(t.StationHz), StationHz: t.StationHz}
	return live.Stream{Format: format, Encoding: pcm.U8}
}

func (d *dongle) describe() live.Description {
	about := live.Description{Detail: d.name, Controls: receiver.Controls{DigitalAGC: true, LagS: d.staleS}}
	switch hf := d.hf(); {
	case hf != Tuner:
		about.Detail += map[HF]string{IBranch: ", direct sampling (I)", QBranch: ", direct sampling (Q)"}[hf]
		about.Controls.GainNote = "direct sampling bypasses the tuner's gain; use the digital AGC"
	case d.UpconverterHz != 0:
		about.Detail += fmt.Sprintf(", upconverter at %.10g MHz", d.UpconverterHz/1e6)
		fallthrough
	default:
		if about.Controls.GainsDB = d.tuner.gainsDB(); len(about.Controls.GainsDB) == 0 {
			about.Controls.GainNote = "this tuner has no gain steps; use the digital AGC"
		}
	}
	switch {
	case d.RateHz > losslessHz:
		about.Note = "a dongle loses samples above 2.4 MS/s; lower --rate"
	case d.Gain.Set && about.Controls.GainNote != "":
		about.Note = "--gain does nothing here: " + about.Controls.GainNote + " (--agc)"
	}
	return about
}
