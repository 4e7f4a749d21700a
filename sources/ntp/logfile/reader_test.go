package logfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"golang.org/x/text/encoding/unicode"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

const (
	times      = "60000 10.020 192.0.2.1 192.0.2.9 3886272010.000000001 3886272010.011000002 3886272010.011500003 3886272010.020000004"
	later      = "60000 74.020 192.0.2.1 192.0.2.9 3886272074.000000001 3886272074.011000002 3886272074.011500003 3886272074.020000004"
	headerPart = " 1 4 4 2 6 -20 0.015000 0.002500 192.0.2.7"
	banner     = "=====================\n   Date (UTC) Time     IP Address   L St 123 567 ABCD  LP RP Score\n=====================\n"
	oldChrony  = "2023-02-25 00:00:10 192.0.2.1   +  2 1111 111 1111  6  6 0.00 -1.250e-03  2.000e-02  3.000e-06  1.500e-02  2.500e-03"
	newChrony  = "2023-02-25 00:01:14 192.0.2.1   N  1 111 111 1111  6  6 0.00 -1.250e-03  2.000e-02  3.000e-06  1.500e-02  2.500e-03 47505300 4B K K"
)

var dayNs = time.Date(2023, 2, 25, 0, 0, 0, 0, time.UTC).UnixNano()

func readAll(input io.Reader) (exchanges []ntp.Exchange, tally Tally, err error) {
	r, err := NewReader(input)
	if err != nil {
		return nil, tally, err
	}
	for {
		x, err := r.Next()
		if errors.Is(err, io.EOF) {
			return exchanges, r.Tally(), nil
		} else if err != nil {
			return exchanges, r.Tally(), err
		}
		exchanges = append(exchanges, x)
	}
}

func read(t *testing.T, text string) ([]ntp.Exchange, Tally) {
	t.Helper()
	exchanges, tally, err := readAll(iotest.OneByteReader(strings.NewReader(text)))
	if err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return exchanges, tally
}

func TestLinesAreReadToTheNanosecond(t *testing.T) {
	bare := ntp.Exchange{
		Peer: "192.0.2.1", Sent: wall(dayNs + 10_000000001), ServerReceivedNs: dayNs + 10_011000002, ServerSentNs: dayNs + 10_011500003,
		Received: measure.HostTime{WallNs: dayNs + 10_020000004, MonoNs: 20000003}, TimesOnly: true,
	}
	full := bare
	full.TimesOnly, full.Leap, full.Stratum, full.RefID = false, 1, 2, "192.0.2.7"
	full.PrecisionS, full.RootDelayS, full.RootDispersionS = 0x1p-20, 0.015, 0.0025
	measured := ntp.Exchange{
		Peer: "192.0.2.1", Sent: wall(dayNs + 9_990000000), ServerReceivedNs: dayNs + 9_998750000, ServerSentNs: dayNs + 9_998750000,
		Received: measure.HostTime{WallNs: dayNs + 10_010000000, MonoNs: 20000000},
		Leap:     1, Stratum: 2, PrecisionS: 3e-6, RootDelayS: 0.015, RootDispersionS: 0.0025,
	}
	for line, want := range map[string]ntp.Exchange{
		times: bare, times + headerPart: full, times + headerPart + " 3 1 0": full, times + headerPart + " 4: 0000001f": full, oldChrony: measured,
	} {
		if got, _ := read(t, line+"\n"); !slices.Equal(got, []ntp.Exchange{want}) {
			t.Errorf("%s\ngave %+v\nwant %+v", line, got, want)
		}
	}
}

func TestWhatALineSaysOfItsPacket(t *testing.T) {
	edit := func(line, from, to string) string { return strings.Replace(line, from, to, 1) }
	for line, want := range map[string]string{
		times + headerPart + " 0 0 200":                    "discarded",
		times + edit(headerPart, "4 4", "4 3"):             "discarded",
		edit(times, "3886272010.000000001", "0.000000000"): "discarded",
		times + " 3 4 4 0 6 0 0.0 0.0 .RATE. 0 0 20":       "kiss RATE",
		times + " 0 4 4 1 6 -20 0.0 0.0 .\x1b[2J.":         "[2J",
		newChrony: "GPS",
		edit(newChrony, "111 111 1111", "111 111 1101"):       "GPS",
		edit(newChrony, "111 111 1111", "101 111 1111"):       "discarded",
		edit(newChrony, "111 111 1111", "111 011 1111"):       "discarded",
		edit(oldChrony, "1111 111 1111", "1111 110 1111"):     "",
		edit(oldChrony, "1111 111 1111", "1111 111 0111"):     "discarded",
		edit(newChrony, "N  1 111 111", "?  0 111 101"):       "kiss GPS",
		edit(newChrony, "00:01:14", "23:59:60"):               "GPS",
		edit(newChrony, "-1.250e-03", "NaN"):                  "unreadable",
		edit(times, "3886272010.011000002", "38862720101.01"): "unreadable",
	} {
		exchanges, tally := read(t, times+"\n"+line+"\n")
		got := "unreadable"
		switch last := exchanges[len(exchanges)-1]; {
		case tally.Discarded == 1:
			got = "discarded"
		case last.Kiss != "":
			got = "kiss " + last.Kiss
		case tally.Unreadable == 0:
			got = last.RefID
		}
		if got != want {
			t.Errorf("%q is %q, want %q", line, got, want)
		}
	}
}

func compress(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return packed.String()
}

func TestHoweverALogWasSavedItReadsTheSame(t *testing.T) {
	for _, clean := range []string{times + "\n" + later + "\n", banner + oldChrony + "\n" + newChrony + "\n"} {
		want, _ := read(t, clean)
		utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
		for name, text := range map[string]string{
			"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
			"BOM": "\ufeff" + clean, "UTF-16": utf16, "gzip": compress(clean), "tabs": strings.ReplaceAll(clean, " ", "\t"),
			"no last newline": strings.TrimSpace(clean), "a power cut": strings.ReplaceAll(clean, "\n", "\n\x00\x00"),
			"headings": strings.ReplaceAll(clean, "\n", "\n\n# a note\n\ufeff"+banner),
		} {
			if got, tally := read(t, text); len(got) != 2 || !slices.Equal(got, want) || tally.Unreadable > 0 {
				t.Errorf("%s: got %+v, %v", name, got, tally.FirstFault)
			}
		}
	}
}

func TestCutLastLineIsNeverMisread(t *testing.T) {
	for _, line := range []string{times, times + headerPart, times + headerPart + " 0 0 0", oldChrony, newChrony} {
		whole, _ := read(t, line+"\n"+line+"\n")
		for length := range len(line) {
			got, _ := read(t, line+"\n"+line[:length])
			got[len(got)-1].RefID = whole[0].RefID // nothing shows that a refid is cut, and it is only a label
			if !slices.Equal(got, whole[:len(got)]) {
				t.Errorf("%q was read as %+v", line[:length], got[1])
			}
		}
	}
}

func TestTimesAcrossTheEraAndAClockSetBack(t *testing.T) {
	got, _ := read(t, "64730 23296.0 a b 4294967295.900000000 4294967295.950000000 0.050000000 0.100000000\n"+
		"64730 19760.0 a b 4294963760.000000000 64.100000000 64.100000000 4294963760.200000000\n")
	if want := time.Date(2036, 2, 7, 6, 28, 16, 1e8, time.UTC); got[0].Received.WallNs != want.UnixNano() {
		t.Errorf("the new era begins at %v", time.Unix(0, got[0].Received.WallNs).UTC())
	}
	if got[1].Sent.MonoNs < got[0].Received.MonoNs || got[1].Received.SecondsSince(got[1].Sent) != 0.2 {
		t.Errorf("monotonic time does not run on: %+v", got)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("x"), len(p))), nil }

func TestOtherFilesAreRefusedWithTheCause(t *testing.T) {
	for want, input := range map[string]io.Reader{
		"no exchanges":      strings.NewReader(banner),
		"line 1: it has 7":  strings.NewReader("60000 10.020 0.000100 12.5 0.000020 0.01 6\n"),
		`field 4 is "9614"`: strings.NewReader(strings.Replace(oldChrony, "+", "9614", 1) + "\n"),
		"from peerstats":    strings.NewReader("60000 10.020 192.0.2.1 9614 0.0001 0.02 0.001 0.0002\n"),
		"not an ntpd":       endless{},
		"timeout":           iotest.ErrReader(iotest.ErrTimeout),
	} {
		if _, _, err := readAll(input); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// fuzzReplay requires that whatever is read keeps the engine's numbers finite.
func fuzzReplay(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed + "\n")
	}
	f.Fuzz(func(t *testing.T, text string) {
		exchanges, _, _ := readAll(strings.NewReader(text))
		client, _ := ntp.New(ntp.Config{HuffPuff: time.Hour})
		for _, x := range exchanges {
			for range 9 { // enough for an estimate
				client.Add(x)
			}
			if s := client.Status(x.Received); s.Known && !measure.Of(s.Estimate.OffsetS+s.Estimate.MaxErrorS).OK {
				t.Fatalf("%+v gave %+v", x, s.Estimate)
			}
		}
	})
}

func FuzzRawstats(f *testing.F) {
	fuzzReplay(f, times+"\n"+later, times+headerPart+" 0 0 0\n"+later+headerPart, compress(times))
}

func FuzzMeasurements(f *testing.F) { fuzzReplay(f, banner+oldChrony+"\n"+newChrony) }
