//go:build linux && !static

package rtl

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"tickscope/engine/sample"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
	"tickscope/sources/rtl/rtltest"
)

func newBench(t *testing.T, flags ...string) *rtltest.Bench {
	bench := rtltest.NewBench(t, flags...)
	t.Setenv("TICKSCOPE_LIBRTLSDR", bench.Library())
	return bench
}

func openUSB(t *testing.T, which string, options Options) receiver.Tuner {
	t.Helper()
	source, err := OpenUSB(t.Context(), "rtlsdr", which, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.Close() })
	return source.(receiver.Tuner)
}

func wantCalls(t *testing.T, got []string, want string) {
	t.Helper()
	if joined := strings.Join(got, ", "); joined != want {
		t.Errorf("the calls were\n%s\nwant\n%s", joined, want)
	}
}

func TestEachModelIsSetUpInOrder(t *testing.T) {
	v4l, astrometa := rtltest.V4(), rtltest.V3()
	v4l.Product, v4l.Tuner, astrometa.Tuner = "Blog V4L", 5, 6
	const (
		tuned  = "set_sample_rate 240000, set_center_freq 9956250, "
		manual = "set_tuner_gain_mode 1, set_tuner_gain 280, set_agc_mode 0, "
		read   = "reset_buffer 0, read_async 9216, cancel_async 0, "
	)
	for _, test := range []struct {
		name      string
		dongle    rtltest.Dongle
		options   Options
		calls     string
		gainWorks bool
	}{
		{"V3", rtltest.V3(), Options{}, "set_direct_sampling 2, " + tuned + manual + read, false},
		{"V4", rtltest.V4(), Options{}, "set_direct_sampling 0, " + tuned + manual + read, true},
		{"V4L", v4l, Options{}, "set_direct_sampling 0, " + tuned + manual + read, true},
		{"an R828D that is no V4", astrometa, Options{}, "set_direct_sampling 2, " + tuned + manual + read, false},
		{"the I branch", rtltest.V3(), Options{HF: IBranch}, "set_direct_sampling 1, " + tuned + manual + read, false},
		{
			"an upconverter", rtltest.V3(), Options{UpconverterHz: 125e6, Gain: receiver.Gain{Set: true, DB: 20}},
			"set_direct_sampling 0, set_sample_rate 240000, set_center_freq 134956250, set_tuner_gain_mode 1, set_tuner_gain 197, set_agc_mode 0, " + read, true,
		},
		{
			"automatic gain and the bias tee", rtltest.V4(), Options{Gain: receiver.Gain{Set: true, Auto: true}, DigitalAGC: true, BiasTee: true},
			"set_direct_sampling 0, " + tuned + "set_tuner_gain_mode 0, set_agc_mode 1, set_bias_tee 1, " + read + "set_bias_tee 0, ", true,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			bench := newBench(t)
			bench.Plug(test.dongle)
			source := openUSB(t, "", test.options)
			first := sourcetest.Next(t, source)
			if want := (sample.Format{RateHz: 240e3, IQ: true, CenterHz: 9956250, StationHz: 10e6}); !first.Start || first.Gap != "" || first.Format != want {
				t.Errorf("the first chunk has Start %v, gap %q and %+v; want the start of %+v", first.Start, first.Gap, first.Format, want)
			}
			if c := source.Controls(); len(c.GainsDB) > 0 != test.gainWorks || strings.Contains(c.GainNote, "digital AGC") == test.gainWorks {
				t.Errorf("the controls are %+v, where gain works is %v", c, test.gainWorks)
			}
			if note := source.Info().Note; note != "" {
				t.Errorf("a sound set-up has the note %q", note)
			}
			if err := source.Close(); err != nil {
				t.Error(err)
			}
			wantCalls(t, bench.Calls(), "open 0, "+test.calls+"close 0")
		})
	}
}

func TestSettingsChangeLive(t *testing.T) {
	bench := newBench(t)
	bench.Plug(rtltest.V4())
	source := openUSB(t, "", Options{})
	sourcetest.Next(t, source)
	before := len(bench.Calls())
	for _, step := range []struct {
		tuning receiver.Tuning
		last   string
	}{
		{receiver.Tuning{StationHz: 10e6, GainDB: 40}, "set_tuner_gain 402"},
		{receiver.Tuning{StationHz: 10e6, GainDB: 40, DigitalAGC: true}, "set_agc_mode 1"},
		{receiver.Tuning{StationHz: 15e6, GainDB: 40, DigitalAGC: true}, "set_center_freq 14962500"},
	} {
		if err := source.Tune(step.tuning); err != nil {
			t.Fatal(err)
		}
		sourcetest.Eventually(t, step.last, func() bool { return slices.Contains(bench.Calls(), step.last) })
	}
	wantCalls(t, bench.Calls()[before:], "set_tuner_gain_mode 1, set_tuner_gain 402, set_agc_mode 1, set_center_freq 14962500")
	chunk := sourcetest.Until(t, source, func(c *receiver.Chunk) bool { return c.Start || c.Gap != "" })
	if !chunk.Start || chunk.Gap != "retuned to 15 MHz" || chunk.Format.CenterHz != 14962500 {
		t.Errorf("the first break has gap %q and %+v; want the retune alone", chunk.Gap, chunk.Format)
	}
	if got := source.Tuning().GainDB; got != 40.2 {
		t.Errorf("the gain reads %v dB, and the tuner has 40.2", got)
	}
}

func TestAReplugFindsTheSameDongleWithTheLatestSettings(t *testing.T) {
	bench := newBench(t)
	bench.Plug(rtltest.V4())
	source := openUSB(t, "", Options{})
	sourcetest.Next(t, source)
	before := len(bench.Calls())

	bench.Unplug()
	sourcetest.Eventually(t, "word of the unplug", func() bool { return strings.HasPrefix(source.Info().Link, "reconnecting") })
	if err := source.Tune(receiver.Tuning{StationHz: 5e6, GainDB: 12.5}); err != nil {
		t.Fatal(err)
	}
	bench.Plug(rtltest.V3(), rtltest.V4())
	chunk := sourcetest.NextStart(t, source)
	if info := source.Info(); chunk.Gap != "reconnected: the dongle was unplugged" || info.Link != "" || info.Restarts != 1 {
		t.Errorf("after the replug the gap is %q, with %+v", chunk.Gap, info)
	}
	wantCalls(t, bench.Calls()[before:], "close 0, open 1, set_direct_sampling 0, set_sample_rate 240000, set_center_freq 4950000, "+
		"set_tuner_gain_mode 1, set_tuner_gain 125, set_agc_mode 0, reset_buffer 0, read_async 9216")
}

func TestAStalledDongleIsOpenedAgain(t *testing.T) {
	bench := newBench(t)
	bench.Plug(rtltest.V3())
	source := openUSB(t, "", Options{})
	sourcetest.Next(t, source)
	resume := bench.Stall()
	sourcetest.Eventually(t, "the watchdog", func() bool { return slices.Contains(bench.Calls(), "close 0") })
	resume()
	if gap := sourcetest.NextStart(t, source).Gap; !strings.Contains(gap, "no samples came") {
		t.Errorf("the gap is %q", gap)
	}
}

func TestADongleIsChosenBySerialNumberOrIndex(t *testing.T) {
	bench := newBench(t)
	bench.Plug(rtltest.V3(), rtltest.V4())
	for which, product := range map[string]string{"": "RTL2838", "0": "RTL2838", "1": "V4", "00000001": "RTL2838", "00000004": "V4"} {
		source := openUSB(t, which, Options{})
		if detail := source.Info().Detail; !strings.Contains(detail, product) {
			t.Errorf("rtlsdr:%s is %q; want the %s", which, detail, product)
		}
		source.Close()
	}
	for _, which := range []string{"2", "-1", "00000000", "attic"} {
		_, err := OpenUSB(t.Context(), "rtlsdr", which, Options{})
		sourcetest.WantError(t, err, "no such dongle", `rtlsdr:1 (serial "00000004")`)
	}
}

func TestADongleThatDoesNotOpenSaysWhy(t *testing.T) {
	bench := newBench(t)
	_, err := OpenUSB(t.Context(), "rtlsdr", "", Options{})
	if sourcetest.WantError(t, err, "no dongle"); HasDongle() {
		t.Error("HasDongle is true of an empty bus")
	}
	for code, words := range map[int][]string{-3: {"permission", "udevadm"}, -6: {"in use", "dvb_usb_rtl28xxu"}, -1: {"USB error -1"}} {
		dongle := rtltest.V3()
		dongle.OpenError = code
		bench.Plug(dongle)
		_, err := OpenUSB(t.Context(), "rtlsdr", "", Options{})
		sourcetest.WantError(t, err, words...)
		if f := finding(t, Diagnose(), "permissions"); f.Verdict != Problem || !strings.HasSuffix(err.Error(), f.Fix) {
			t.Errorf("for USB error %d, the finding is %+v", code, f)
		}
	}
}

func TestASetUpThatCannotWorkIsNoted(t *testing.T) {
	for _, test := range []struct {
		dongle  rtltest.Dongle
		options Options
		note    string
	}{
		{rtltest.V4(), Options{}, "too old for the Blog V4"},
		{rtltest.V3(), Options{HF: Tuner}, "cannot reach this frequency"},
		{rtltest.V3(), Options{Gain: receiver.Gain{Set: true, DB: 30}}, "--gain does nothing here"},
		{rtltest.V3(), Options{RateHz: 3.2e6}, "loses samples"},
	} {
		newBench(t, "-DBEFORE_V4").Plug(test.dongle)
		source := openUSB(t, "", test.options)
		if note := source.Info().Note; !strings.Contains(note, test.note) {
			t.Errorf("the note is %q; want %q in it", note, test.note)
		}
		source.Close()
	}
}

func finding(t *testing.T, findings []Finding, check string) Finding {
	t.Helper()
	at := slices.IndexFunc(findings, func(f Finding) bool { return f.Check == check })
	if at < 0 {
		t.Fatalf("no check of %s in %+v", check, findings)
	}
	if f := findings[at]; (f.Fix == "") != (f.Verdict == OK) {
		t.Errorf("a fix should come with a fault and only then: %+v", f)
	}
	return findings[at]
}

func TestAnOldLibraryIsAProblemOnlyWithAV4(t *testing.T) {
	for _, test := range []struct {
		flags  []string
		dongle rtltest.Dongle
		want   Verdict
	}{{nil, rtltest.V4(), OK}, {[]string{"-DBEFORE_V4"}, rtltest.V3(), Warning}, {[]string{"-DBEFORE_V4"}, rtltest.V4(), Problem}} {
		newBench(t, test.flags...).Plug(test.dongle)
		findings := Diagnose()
		if got := finding(t, findings, "V4 support").Verdict; got != test.want || finding(t, findings, "permissions").Verdict != OK {
			t.Errorf("a %s on a library built with %q gives %+v", test.dongle.Product, test.flags, findings)
		}
	}
}

func TestWithoutTheLibraryTheErrorSaysWhatToInstall(t *testing.T) {
	t.Setenv("TICKSCOPE_LIBRTLSDR", filepath.Join(t.TempDir(), "absent.so"))
	_, err := OpenUSB(t.Context(), "rtlsdr", "", Options{})
	sourcetest.WantError(t, err, "librtlsdr is not installed", "install")
	if f := finding(t, Diagnose(), "library"); f.Verdict != Problem || HasDongle() {
		t.Errorf("the finding is %+v, and HasDongle is %v", f, HasDongle())
	}
}

func TestLinuxTellsOfTheDongleAndTheTelevisionDriver(t *testing.T) {
	bare := fstest.MapFS{"sys/bus/usb/devices/1-1/idVendor": {Data: []byte("0bda\n")}, "sys/bus/usb/devices/1-1/idProduct": {Data: []byte("8153\n")}}
	taken := fstest.MapFS{
		"sys/bus/usb/devices/1-2/idVendor": {Data: []byte("0bda\n")}, "sys/bus/usb/devices/1-2/idProduct": {Data: []byte("2838\n")},
		"sys/module/dvb_usb_rtl28xxu/refcnt": {},
	}
	var got []Verdict
	for _, f := range slices.Concat(checkBus(bare), checkBus(taken), checkDVB(bare, true), checkDVB(taken, false), checkDVB(taken, true)) {
		got = append(got, f.Verdict)
	}
	if want := []Verdict{Problem, OK, OK, Warning, Problem}; !slices.Equal(got, want) {
		t.Errorf("the verdicts are %v; want %v", got, want)
	}
}
