package cli

import (
	"encoding"
	"math"
	"strings"
	"testing"
	"time"
)

// wantValues asserts what each text is read as, and that each of bad is refused by name.
func wantValues[T comparable, P interface {
	*T
	encoding.TextUnmarshaler
}](t *testing.T, good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		var got T
		if err := P(&got).UnmarshalText([]byte(text)); err != nil || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range append(bad, "", "NaN", "inf", "ten") {
		var got T
		if err := P(&got).UnmarshalText([]byte(text)); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%q gives %v, %v; want a refusal", text, got, err)
		}
	}
}

func TestFrequencies(t *testing.T) {
	wantValues(t, map[string]hertz{
		"10M": 10e6, "10MHz": 10e6, "10000k": 10e6, "10e6": 10e6, "10 mhz": 10e6, "10000000": 10e6,
		"2.048M": 2_048_000, "2.4MS/s": 2_400_000, "7119": 7119,
	}, "0", "-5M", "10MM", "2,5M", "1e30")
}

func TestDurations(t *testing.T) {
	wantValues(t, map[string]duration{
		"30s": 30e9, "30": 30e9, "0.5": 5e8, "100ms": 1e8, "50µs": 5e4, "2m30s": 150e9, "3 min": 180e9,
		"2d": duration(48 * time.Hour), "0": 0,
	}, "-1s", "1e30", "5 parsecs")
}

func TestGains(t *testing.T) {
	wantValues(t, map[string]gain{
		"28": {set: true, db: 28}, "0": {set: true}, "-9.9dB": {set: true, db: -9.9}, "Auto": {set: true, auto: true},
	}, "496")
}

func TestSpeeds(t *testing.T) {
	wantValues(t, map[string]speed{"4": {true, 4}, "0.5x": {true, 0.5}, "max": {true, 0}, "0": {true, 0}}, "-1", "1e-9")
}

func TestLatencies(t *testing.T) {
	var l latency
	if err := l.UnmarshalText([]byte("-150.0us")); err != nil || *l.value != -150*time.Microsecond {
		t.Errorf("got %v", err)
	}
	wantValues(t, map[string]latency{}, "12") // milliseconds without their unit
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"10MHz", "1e3k", "2m30s", "1e300d", "-9.9dB", "max", "0x1p-1070"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var (
			h hertz
			d duration
			g gain
			s speed
		)
		if h.UnmarshalText(text) == nil && (math.IsNaN(float64(h)) || h <= 0 || h > maxHertz) {
			t.Errorf("a frequency of %v", h)
		}
		if d.UnmarshalText(text) == nil && (d < 0 || d.std() > maxDuration) {
			t.Errorf("a duration of %v", d)
		}
		if g.UnmarshalText(text) == nil && (math.IsNaN(g.db) || math.Abs(g.db) > maxGainDB) {
			t.Errorf("a gain of %v", g)
		}
		if s.UnmarshalText(text) == nil && s.factor != 0 && (math.IsInf(s.factor, 0) || s.factor < minSpeed) {
			t.Errorf("a speed of %v", s)
		}
	})
}
