package rtl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tickscope/engine/wwv"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

func greeting(tuner byte) []byte { return []byte{'R', 'T', 'L', '0', 0, 0, 0, tuner, 0, 0, 0, 29} }

func openTCP(t *testing.T, options Options, handle func(int, net.Conn)) (receiver.Source, error) {
	source, err := OpenTCP(t.Context(), "rtltcp", "//"+sourcetest.Serve(t, sourcetest.Listen(t), handle), options)
	if err == nil {
		t.Cleanup(func() { source.Close() })
	}
	return source, err
}

func TestTheServersTunerDecidesTheCommands(t *testing.T) {
	for _, test := range []struct {
		tuner   byte
		options Options
		want    string
	}{
		{5, Options{}, "9=2 2=240000 1=9956250 3=1 4=280 8=0"},
		{6, Options{StationHz: 25e6}, "9=0 2=240000 1=24946875 3=1 4=280 8=0"},
		{5, Options{HF: Tuner, BiasTee: true}, "9=0 2=240000 1=9956250 3=1 4=280 8=0 14=1 14=0"},
		{1, Options{UpconverterHz: 100e6, Gain: receiver.Gain{Set: true, DB: -1}}, "9=0 2=240000 1=109956250 3=1 4=-10 8=0"},
		{0, Options{RateHz: 2.048e6, CenterHz: 4.9e6}, "9=2 2=2048000 1=4900000 8=0"},
	} {
		heard := make(chan []byte, 1)
		source, err := openTCP(t, test.options, func(_ int, conn net.Conn) {
			_, _ = conn.Write(greeting(test.tuner))
			all, _ := io.ReadAll(conn)
			heard <- all
		})
		if err != nil {
			t.Fatal(err)
		}
		source.Close()
		var commands []string
		for all := bytes.TrimPrefix(<-heard, []byte("?\r\n\r\n")); len(all) >= 5; all = all[5:] { // a slow greeting is prompted
			commands = append(commands, fmt.Sprintf("%d=%d", all[0], int32(binary.BigEndian.Uint32(all[1:]))))
		}
		if got := strings.Join(commands, " "); got != test.want {
			t.Errorf("tuner %d with %+v got %s; want %s", test.tuner, test.options, got, test.want)
		}
	}
}

func TestAServerThatIgnoresCommandsAndHurriesLosesNothing(t *testing.T) {
	sent := make([]byte, 30*2*defaultRateHz) // many times what the queue holds
	for i := range sent {
		sent[i] = byte(i % 251)
	}
	source, err := openTCP(t, Options{}, func(_ int, conn net.Conn) {
		_, _ = conn.Write(append(greeting(5), sent[:1001]...)) // and so splits a frame
		_, _ = conn.Write(sent[1001:])
		sourcetest.Hold(conn)
	})
	if err != nil {
		t.Fatal(err)
	}
	var got []byte
	last := sourcetest.Until(t, source, func(c *receiver.Chunk) bool {
		if c.Gap != "" || len(c.Block.CU8)%2 != 0 {
			t.Fatalf("after %d bytes came %d, with the gap %q", len(got), len(c.Block.CU8), c.Gap)
		}
		got = append(got, c.Block.CU8...)
		return len(got) >= len(sent)
	})
	if !bytes.Equal(got, sent) || last.Format.RateHz != defaultRateHz {
		t.Error("the samples are not those that were sent")
	}
}

func TestAServerOfAnotherProtocolIsRefused(t *testing.T) {
	for name, test := range map[string]struct {
		waits      bool
		says, want string
	}{
		"SSH":     {false, "SSH-2.0-OpenSSH_9.2\r\n", "speaks SSH"},
		"Phoenix": {false, "IXHP\x01\x00\x00\x00", "phoenix://"},
		"HTTP":    {true, "HTTP/1.1 400 Bad Request\r\n", "speaks HTTP"},
		"escapes": {false, "\x1b[2J\xff", `"\x1b[2J\xff"`},
		"silence": {false, "", "busy with another client"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := openTCP(t, Options{}, func(_ int, conn net.Conn) {
				if test.waits {
					_, _ = conn.Read(make([]byte, 1))
				}
				_, _ = io.WriteString(conn, test.says)
				sourcetest.Hold(conn)
			})
			sourcetest.WantError(t, err, "not rtl_tcp", test.want)
		})
	}
}

func TestWrongOptionsAreRefusedBeforeTheDongleIsTouched(t *testing.T) {
	for want, options := range map[string]Options{
		"cannot take 500000":   {RateHz: 500e3},
		"cannot take 225000":   {RateHz: 225e3},
		"leave out --hf":       {HF: QBranch, UpconverterHz: 125e6},
		"outside the band":     {StationHz: 10e6, CenterHz: 9e6},
		"135 MHz is not on HF": {StationHz: 135e6},
		"not believable":       {UpconverterHz: 5e9},
	} {
		_, err := openTCP(t, options, func(int, net.Conn) { t.Errorf("%+v reached the server", options) })
		sourcetest.WantError(t, err, want)
	}
}

func TestTheRateIsTheOneThatTheDividerMakes(t *testing.T) {
	exact := map[float64]float64{240e3: 240e3, 288e3: 288e3, 960e3: 960e3, 1.024e6: 1.024e6, 2.048e6: 2.048e6, 2.4e6: 2.4e6}
	exact[250e3], exact[1e6], exact[2e6] = 250000.000414, 1000000.026491, 2000000.052982 // as librtlsdr prints them
	for asked, want := range exact {
		if got := trueRateHz(asked); math.Abs(got-want) > 1e-6 {
			t.Errorf("asked for %.0f, the rate is %f; want %f", asked, got, want)
		}
	}
}

func TestEveryStationLiesClearOfTheCentreAndTheEdge(t *testing.T) {
	stations := wwv.FrequenciesHz()
	rapid.Check(t, func(t *rapid.T) {
		stationHz := rapid.OneOf(rapid.SampledFrom(stations[:]), rapid.Float64Range(minStationHz, maxStationHz)).Draw(t, "station")
		centerHz := plan{}.centerHz(stationHz)
		if offsetHz := stationHz - centerHz; offsetHz < 20e3 || offsetHz > 0.3*225e3 || math.Mod(centerHz, exactStepHz) != 0 {
			t.Errorf("the centre is %v", centerHz)
		}
	})
}
