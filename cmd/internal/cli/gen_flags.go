package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

// These flags change a scenario's signal, so each tells "not given" from zero.

// broadcastFlags say what the station sends.
type broadcastFlags struct {
	Start      instant  `placeholder:"UTC" help:"The time of the first sample, such as 2027-03-14T15:09:26.5Z (now)."`
	Station    string   `placeholder:"NAME" enum:",wwv,wwvh,none,WWV,WWVH" default:"" help:"wwv, wwvh or none (wwv)."`
	Code       string   `placeholder:"CODE" enum:",time,zeros,ones,none" default:"" help:"What the time code sends: time, zeros, ones or none (time)."`
	CodeLevel  *float64 `placeholder:"DB" xor:"code" help:"Raise the time code, or with a minus weaken it."`
	DUT1       *float64 `name:"dut1" placeholder:"SECONDS" help:"UT1 minus UTC, from -0.7 to 0.7 in tenths (0)."`
	DST        string   `name:"dst" placeholder:"STATE" enum:",on,off,begins,ends" default:"" help:"Daylight saving time: on, off, begins or ends (by the date)."`
	LeapSecond bool     `help:"Warn of a leap second, and end the month with one."`
	NoTicks    bool     `help:"Mask the ticks and keep the markers."`
	NoTones    bool     `help:"Send no tones, voice or test signal."`
}

// propagationFlags describe the way to the antenna.
type propagationFlags struct {
	SNR        *float64  `name:"snr" placeholder:"DB" help:"The tick's power over the noise in 3 kHz, or inf (20)."`
	Delay      *duration `placeholder:"TIME" help:"The path's delay (0)."`
	Fading     string    `placeholder:"PATH" enum:",none,good,moderate,poor" default:"" help:"Two rays: good (0.5 ms, 0.1 Hz), moderate (1 ms, 0.5 Hz), poor (2 ms, 1 Hz) or none."`
	DeepFade   *float64  `placeholder:"DB" help:"Sink slowly by this much and return, again and again."`
	FadePeriod duration  `placeholder:"TIME" help:"The period of that fade (40s)."`
	Dropout    []span    `placeholder:"SPAN" sep:"none" help:"The stations vanish and the noise stays. Repeat the flag for each."`
	Other      *float64  `placeholder:"DB" help:"Add the other station at this level, such as -6."`
	OtherDelay *duration `placeholder:"TIME" help:"The other station's path delay (14ms more than the first's)."`
}

// interferenceFlags add what is not the station.
type interferenceFlags struct {
	Crashes       *float64 `placeholder:"RATE" help:"Static crashes a second."`
	CrashLevel    *float64 `placeholder:"DB" help:"The level of the median crash (10)."`
	Hum           *tone    `placeholder:"HZ[:DB]" help:"Mains hum and its harmonics, such as 50:-6."`
	Carrier       tones    `placeholder:"HZ[:DB]" help:"A carrier this far from the station's, such as 240:28. Repeat the flag for each."`
	Intruder      string   `placeholder:"KIND" enum:",none,speech,chu,bpm,rwm,dcf77,msf" default:"" help:"Another programme: speech, or the pips of chu, bpm, rwm, dcf77 or msf."`
	IntruderLevel *float64 `placeholder:"DB" help:"Its level (0)."`
}

// faultFlags are the faults of the receiver.
type faultFlags struct {
	PPM          *float64 `name:"ppm" placeholder:"PPM" help:"The sample clock's error; positive is fast (0)."`
	Wander       *float64 `placeholder:"PPM" help:"The RMS of that clock's slow wander (0)."`
	Lose         []span   `placeholder:"SPAN" sep:"none" help:"Samples vanish without a sign. Repeat the flag for each."`
	Leakage      bool     `xor:"code" help:"The 497 ms fault from 100 Hz pulses strong enough to leak through a filter."`
	Harmonic     *float64 `placeholder:"RATIO" help:"The 497 ms fault from a true harmonic of the time code, with this amplitude against the tick, such as 0.5."`
	ToneHarmonic *float64 `placeholder:"RATIO" help:"The same for the second harmonic of the 500 and 600 Hz tones."`
	Level        *float64 `placeholder:"DB" help:"Make everything louder, until it clips, or with a minus quieter."`
	DCSpike      *float64 `name:"dc-spike" placeholder:"RATIO" help:"A spike at the centre of the IQ band, with this amplitude against the carrier."`
	Invert       bool     `help:"Invert the audio."`
	Shift        *float64 `placeholder:"HZ" help:"Audio from an SSB receiver that is tuned this far off."`
}

func override[T any](setting, flag *T) {
	if flag != nil {
		*setting = *flag
	}
}

// pick sets a setting to the choice that a flag names, if it names one.
func pick[T any](setting *T, name string, choices map[string]T) {
	if choice, ok := choices[strings.ToLower(name)]; ok {
		*setting = choice
	}
}

func (f broadcastFlags) apply(s *sim.Signal, dated bool) {
	if !f.Start.IsZero() {
		s.Start, dated = f.Start.Time, true
	}
	pick(&s.Station, f.Station, map[string]wwv.Station{"wwv": wwv.WWV, "wwvh": wwv.WWVH})
	pick(&s.OffAir, f.Station, map[string]bool{"wwv": false, "wwvh": false, "none": true})
	pick(&s.Code, f.Code, map[string]sim.Code{"time": sim.RealTime, "zeros": sim.AllZeros, "ones": sim.AllOnes, "none": sim.NoCode})
	override(&s.CodeBoostDB, f.CodeLevel)
	if f.DUT1 != nil {
		s.Flags.DUT1Tenths = int(math.Round(10 * *f.DUT1))
	}
	if dated {
		s.Flags.DSTAtStart, s.Flags.DSTAtEnd = sim.DST(s.Start)
	}
	if f.DST != "" {
		s.Flags.DSTAtStart, s.Flags.DSTAtEnd = f.DST == "on" || f.DST == "ends", f.DST == "on" || f.DST == "begins"
	}
	s.Flags.LeapWarning = s.Flags.LeapWarning || f.LeapSecond
	s.MaskTicks, s.Bare = s.MaskTicks || f.NoTicks, s.Bare || f.NoTones
}

func (f propagationFlags) apply(s *sim.Signal) {
	const fadePeriodS, otherLaterS, otherDB = 40, 0.014, -6
	override(&s.SNRDB, f.SNR)
	if f.Delay != nil {
		s.Path.DelayS = f.Delay.seconds()
	}
	pick(&s.Path.Fading, f.Fading, map[string]sim.Fading{"none": {}, "good": sim.GoodPath(), "moderate": sim.ModeratePath(), "poor": sim.PoorPath()})
	override(&s.Path.Deep.DepthDB, f.DeepFade)
	s.Path.Deep.PeriodS = cmp.Or(f.FadePeriod.seconds(), s.Path.Deep.PeriodS, fadePeriodS)
	for _, dropout := range f.Dropout {
		s.Dropouts = append(s.Dropouts, sim.Span(dropout))
	}
	if f.Other == nil && f.OtherDelay == nil {
		return
	}
	if s.Other == nil {
		s.Other = &sim.Path{LevelDB: otherDB, DelayS: s.Path.DelayS + otherLaterS, Fading: s.Path.Fading}
	}
	override(&s.Other.LevelDB, f.Other)
	if f.OtherDelay != nil {
		s.Other.DelayS = f.OtherDelay.seconds()
	}
}

func (f interferenceFlags) apply(s *sim.Signal) {
	const crashDB = 10
	override(&s.Crashes.PerS, f.Crashes)
	s.Crashes.LevelDB = cmp.Or(s.Crashes.LevelDB, crashDB)
	override(&s.Crashes.LevelDB, f.CrashLevel)
	override(&s.Hum, (*sim.Tone)(f.Hum))
	s.Carriers = append(s.Carriers, f.Carrier.list...)
	for intruder := range sim.Intruder(sim.Intruders) {
		if intruder.String() == f.Intruder {
			s.Intruder = intruder
		}
	}
	override(&s.IntruderDB, f.IntruderLevel)
}

func (f faultFlags) apply(s *sim.Signal) {
	override(&s.ClockPPM, f.PPM)
	override(&s.WanderPPM, f.Wander)
	for _, loss := range f.Lose {
		s.Losses = append(s.Losses, sim.Span(loss))
	}
	if f.Leakage {
		s.CodeBoostDB = sim.LeakageDB
	}
	override(&s.Harmonic, f.Harmonic)
	override(&s.ToneHarmonic, f.ToneHarmonic)
	override(&s.LevelDB, f.Level)
	override(&s.DCSpike, f.DCSpike)
	override(&s.ShiftHz, f.Shift)
	s.Invert, s.Sideband = s.Invert || f.Invert, s.Sideband || f.Shift != nil
}

// nearestStationHz returns the station frequency that is closest to a centre, or the usual one for 0.
func nearestStationHz(centerHz float64) float64 {
	if centerHz == 0 {
		return receiver.DefaultStationHz
	}
	stations := wwv.FrequenciesHz()
	return slices.MinFunc(stations[:], func(a, b float64) int { return cmp.Compare(math.Abs(a-centerHz), math.Abs(b-centerHz)) })
}

// instant is a date and time, which is UTC unless it names an offset.
type instant struct{ time.Time }

func (i *instant) UnmarshalText(text []byte) error {
	word := strings.Replace(strings.ToUpper(strings.TrimSpace(string(text))), " ", "T", 1)
	if word == "NOW" {
		i.Time = time.Now().UTC()
		return nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, word); err == nil && !t.IsZero() {
			i.Time = t.UTC()
			return nil
		}
	}
	return fmt.Errorf("%q is not a time; write it like 2027-03-14T15:09:26Z", text)
}

// span is START:LENGTH or START:LENGTH:EVERY.
type span sim.Span

func (s *span) UnmarshalText(text []byte) error {
	var parts [3]duration
	words := strings.Split(string(text), ":")
	ok := len(words) == 2 || len(words) == len(parts)
	for i, word := range words {
		ok = ok && parts[i].UnmarshalText([]byte(word)) == nil
	}
	if !ok {
		return fmt.Errorf("%q is not a span; write START:LENGTH or START:LENGTH:EVERY, like 1m:20s", text)
	}
	*s = span{StartS: parts[0].seconds(), LengthS: parts[1].seconds(), EveryS: parts[2].seconds()}
	return nil
}

// tone is HZ or HZ:DB.
type tone sim.Tone

func (t *tone) UnmarshalText(text []byte) error {
	hzText, dbText, _ := strings.Cut(strings.ToLower(string(text)), ":")
	hz, hzOK := parseFinite(strings.TrimSuffix(hzText, "hz"))
	db, dbOK := parseFinite(cmp.Or(strings.TrimSuffix(dbText, "db"), "0"))
	if !hzOK || !dbOK {
		return fmt.Errorf("%q is not a tone; write HZ or HZ:DB, like 240:20", text)
	}
	*t = tone{Hz: hz, LevelDB: db}
	return nil
}

// tones gathers a repeated flag. The parser's own lists refuse a value that begins with a minus.
type tones struct{ list []sim.Tone }

func (t *tones) UnmarshalText(text []byte) error {
	var one tone
	err := one.UnmarshalText(text)
	t.list = append(t.list, sim.Tone(one))
	return err
}
