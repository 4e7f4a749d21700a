package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"tickscope/engine/hostclock"
)

// hertz is a frequency or a sample rate: 10M, 10MHz, 10000k or 10e6. Zero means
// that it was not given.
type hertz float64

// maxHertz is far above any receiver's tuning range.
const maxHertz = 1e11

func (h *hertz) UnmarshalText(text []byte) error {
	number := strings.ToLower(strings.TrimSpace(string(text)))
	for _, unit := range []string{"hz", "sps", "s/s"} {
		number = strings.TrimSuffix(number, unit)
	}
	// An exponent keeps 2.048M exact, where a product would be rounded.
	for prefix, exponent := range map[string]string{"k": "e3", "m": "e6", "g": "e9"} {
		if digits, ok := strings.CutSuffix(number, prefix); ok {
			number = strings.TrimSpace(digits) + exponent
		}
	}
	hz, ok := parseFinite(number)
	if !ok || hz <= 0 || hz > maxHertz {
		return fmt.Errorf("%q is not a frequency; write it like 10M, 10000k or 10e6", text)
	}
	*h = hertz(hz)
	return nil
}

// duration is a length of time, not negative: 30s, 2m30s, 100ms, 2d, or a bare
// number of seconds.
type duration time.Duration

// maxDuration leaves room to add a duration to any time in int64 nanoseconds.
const maxDuration = 100 * 365 * 24 * time.Hour

func (d *duration) UnmarshalText(text []byte) error {
	value, ok := parseDuration(strings.ReplaceAll(string(text), " ", ""))
	if !ok || value < 0 || value > maxDuration {
		return fmt.Errorf("%q is not a length of time; write it like 100ms, 30s, 5m or 2h", text)
	}
	*d = duration(value)
	return nil
}

func parseDuration(text string) (time.Duration, bool) {
	number, unit := text, time.Second
	if days, ok := strings.CutSuffix(text, "d"); ok {
		number, unit = days, 24*time.Hour
	}
	if count, ok := parseFinite(number); ok {
		ns := math.Round(count * float64(unit))
		return time.Duration(ns), math.Abs(ns) <= float64(maxDuration)
	}
	value, err := time.ParseDuration(strings.Replace(text, "min", "m", 1))
	return value, err == nil
}

func (d duration) std() time.Duration { return time.Duration(d) }
func (d duration) seconds() float64   { return d.std().Seconds() }
func (d duration) String() string     { return d.std().String() }

// gain is a tuner gain in dB, or "auto". The zero gain was not given.
type gain struct {
	set, auto bool
	db        float64
}

// maxGainDB is well beyond any tuner, and catches a gain given in tenths of a dB.
const maxGainDB = 100

func (g *gain) UnmarshalText(text []byte) error {
	word := strings.ToLower(strings.TrimSpace(string(text)))
	if word == "auto" {
		*g = gain{set: true, auto: true}
		return nil
	}
	db, ok := parseFinite(strings.TrimSuffix(word, "db"))
	if !ok || math.Abs(db) > maxGainDB {
		return fmt.Errorf("%q is not a gain; give dB, such as 28.0, or auto", text)
	}
	*g = gain{set: true, db: db}
	return nil
}

// latency is a receiver's delay. A measured one may be slightly negative. The
// zero latency was not given.
type latency struct{ value *time.Duration }

// maxLatency is beyond any stream across the internet, and catches milliseconds given as a bare number.
const maxLatency = 10 * time.Second

func (l *latency) UnmarshalText(text []byte) error {
	value, ok := parseDuration(strings.ReplaceAll(string(text), " ", ""))
	if !ok || value.Abs() > maxLatency {
		return fmt.Errorf("%q is not a latency; give up to %v with its unit, such as 12.5ms", text, maxLatency)
	}
	l.value = &value
	return nil
}

// locator is a place on the Earth. The zero locator was not given.
type locator struct{ place *hostclock.Location }

func (l *locator) UnmarshalText(text []byte) error {
	place, err := hostclock.ParseLocator(string(text))
	if err == nil {
		l.place = &place
	}
	return err
}

// speed is a multiple of real time: 4, 4x, or 0 or "max" for as fast as it goes.
// The zero speed was not given.
type speed struct {
	set    bool
	factor float64
}

// minSpeed keeps the wait for one block within bounds.
const minSpeed = 0.01

func (s *speed) UnmarshalText(text []byte) error {
	word := strings.ToLower(strings.TrimSpace(string(text)))
	factor, ok := parseFinite(strings.TrimSuffix(word, "x"))
	if word != "max" && (!ok || factor != 0 && factor < minSpeed) {
		return fmt.Errorf("%q is not a speed; give a multiple of real time from %v up, such as 4, or max", text, minSpeed)
	}
	*s = speed{set: true, factor: factor}
	return nil
}

// or returns the factor, or fallback when none was given.
func (s speed) or(fallback float64) float64 {
	if s.set {
		return s.factor
	}
	return fallback
}

// parseFinite reads a number, and refuses NaN and the infinities.
func parseFinite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}
