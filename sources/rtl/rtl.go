// Package rtl drives an RTL-SDR dongle, on USB through librtlsdr or across the
// network through rtl_tcp. Both take the same commands, so one file, dongle.go,
// decides how each model hears HF and in which order it is set up.
package rtl

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// Options is what the user said about a dongle. Zero values leave it to the dongle.
type Options struct {
	StationHz, CenterHz, RateHz float64
	Gain                        receiver.Gain
	DigitalAGC                  bool
	HF                          HF
	UpconverterHz               float64 // the oscillator of an outboard upconverter
	BiasTee                     bool
}

// HF is a dongle's way of hearing short waves.
type HF string

// The ways. The empty HF leaves it to the model.
const (
	QBranch HF = "q"     // direct sampling, as the Blog V3 and most others are wired
	IBranch HF = "i"     // direct sampling, on some modified dongles
	Tuner   HF = "tuner" // behind an upconverter, built in or outboard
)

const (
	crystalHz = 28.8e6

	// defaultRateHz is the lowest exact rate: the least work, and little enough for Wi-Fi.
	defaultRateHz = 240e3
	losslessHz    = 2.4e6 // above it the dongle loses samples
	defaultGainDB = 28

	// exactStepHz is the spacing of the centres that the dongle's mixer reaches without truncation.
	exactStepHz = 28125

	usableBand                 = 0.45 // of the rate, either side of the centre
	minStationHz, maxStationHz = 100e3, 30e6
	maxUpconverterHz           = 1e9
)

// plan is the Options, checked and completed.
type plan struct {
	Options
	first receiver.Tuning
}

func (o Options) check() error {
	switch rate := o.RateHz; {
	case !(rate > 225e3 && rate <= 300e3 || rate > 900e3 && rate <= 3.2e6):
		return fmt.Errorf("a dongle cannot take %.10g samples a second; give a --rate from 225001 to 300k or from 900001 to 3.2M, such as 240k or 2.048M", rate)
	case o.HF != "" && o.HF != QBranch && o.HF != IBranch && o.HF != Tuner:
		return fmt.Errorf("there is no HF mode %q; give --hf q, i or tuner", o.HF)
	case !(o.UpconverterHz >= 0 && o.UpconverterHz <= maxUpconverterHz):
		return fmt.Errorf("an upconverter at %.10g MHz is not believable; give its oscillator, such as --upconverter 125M", o.UpconverterHz/1e6)
	case o.UpconverterHz != 0 && cmp.Or(o.HF, Tuner) != Tuner:
		return errors.New("an upconverter feeds the tuner, which direct sampling bypasses; leave out --hf")
	}
	return nil
}

func newPlan(o Options) (plan, error) {
	o.RateHz = math.Round(cmp.Or(o.RateHz, defaultRateHz))
	if err := o.check(); err != nil {
		return plan{}, err
	}
	inBand := func(hz float64) bool { return o.CenterHz == 0 || math.Abs(hz-o.CenterHz) <= usableBand*o.RateHz }
	if o.StationHz == 0 && !inBand(receiver.DefaultStationHz) {
		for _, hz := range wwv.FrequenciesHz() {
			if inBand(hz) {
				o.StationHz = hz
			}
		}
	}
	if o.StationHz = cmp.Or(o.StationHz, receiver.DefaultStationHz); !inBand(o.StationHz) {
		return plan{}, fmt.Errorf("%.10g MHz is outside the band about a centre of %.10g MHz; leave out --center, or raise --rate", o.StationHz/1e6, o.CenterHz/1e6)
	}
	first := receiver.Tuning{StationHz: o.StationHz, GainDB: defaultGainDB, AutoGain: o.Gain.Auto, DigitalAGC: o.DigitalAGC}
	if o.Gain.Set && !o.Gain.Auto {
		first.GainDB = o.Gain.DB
	}
	return plan{o, first}, nil
}

// Check says why a dongle cannot take the settings.
func (p plan) Check(t receiver.Tuning) error {
	if !(t.StationHz >= minStationHz && t.StationHz <= maxStationHz) {
		return fmt.Errorf("%.10g MHz is not on HF; give the station's own frequency, such as --freq 10M, and any upconverter's with --upconverter", t.StationHz/1e6)
	}
	return nil
}

// centerHz returns where to tune for a station: beside it, clear of the spike at 0 Hz.
func (p plan) centerHz(stationHz float64) float64 {
	if p.CenterHz != 0 && stationHz == p.StationHz {
		return math.Round(p.CenterHz)
	}
	return (math.Floor(stationHz/exactStepHz) - 1) * exactStepHz
}

// trueRateHz returns the rate that the dongle's divider makes of the one asked for.
func trueRateHz(askedHz float64) float64 {
	const scaled = crystalHz * (1 << 22)
	ratio := uint32(scaled/askedHz) & 0x0ffffffc
	ratio |= ratio & 0x08000000 << 1
	return scaled / float64(ratio)
}
