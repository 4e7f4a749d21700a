package kiwi

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"

	"tickscope/engine/sample"
	"tickscope/sources/internal/live"
	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

// server is a KiwiSDR that answers the password with its greeting, and the mode with its sound.
type server struct {
	greeting []string
	sound    [][]byte

	mu    sync.Mutex
	heard []string
}

var welcome = []string{"MSG badp=0", "MSG load_cfg=" + strings.Repeat("%20", 50000), "MSG audio_init=0 audio_rate=12000", "MSG sample_rate=12001.135"}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.hear(r.URL.Path)
	socket, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer func() { _ = socket.CloseNow() }()
	for ctx := context.Background(); ; {
		_, text, err := socket.Read(ctx)
		if err != nil {
			return
		}
		switch s.hear(string(text)); {
		case strings.HasPrefix(string(text), "SET auth"):
			for _, message := range s.greeting {
				_ = socket.Write(ctx, websocket.MessageBinary, []byte(message))
			}
		case strings.HasPrefix(string(text), "SET mod"):
			for _, message := range s.sound {
				_ = socket.Write(ctx, websocket.MessageBinary, message)
			}
		}
	}
}

func (s *server) hear(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.heard = append(s.heard, text)
}

func (s *server) log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return strings.Join(s.heard, "\n")
}

func sound(sequence uint32, values ...int16) []byte {
	message := binary.LittleEndian.AppendUint32([]byte("SND\x08"), sequence)
	message, _ = binary.Append(append(message, "smGPSGPSGPSG"...), binary.BigEndian, values)
	return message
}

func open(t *testing.T, handler http.Handler, options Options) (receiver.Source, error) {
	web := httptest.NewServer(handler)
	t.Cleanup(web.Close)
	source, err := Open(t.Context(), "kiwi", strings.TrimPrefix(web.URL, "http:")+"/?f=10000", options)
	if err == nil {
		t.Cleanup(func() { source.Close() })
	}
	return source, err
}

func TestAVisitIsAnnouncedTunedAndKeptAlive(t *testing.T) {
	s := &server{greeting: welcome, sound: [][]byte{sound(7, 16384, -8192), sound(8, 0, 0), sound(10, 0, 0)}}
	source, err := open(t, s, Options{StationHz: 2.5e6, Password: "open sesame"})
	if err != nil {
		t.Fatal(err)
	}
	first := sourcetest.Next(t, source)
	if want := (sample.Format{RateHz: 12001.135, IQ: true, CenterHz: 2.5e6, StationHz: 2.5e6}); first.Format != want || !slices.Equal(first.Block.F32, []float32{0.5, -0.25}) {
		t.Errorf("the first chunk is %+v", first)
	}
	if second, third := sourcetest.Next(t, source), sourcetest.Next(t, source); second.Gap != "" || third.Gap == "" {
		t.Errorf("the gaps are %q and %q; want one, where a sequence number is missing", second.Gap, third.Gap)
	}
	if !source.Info().Remote {
		t.Error("its delay is taken as known")
	}
	if err := source.(receiver.Tuner).Tune(receiver.Tuning{StationHz: 15e6}); err != nil {
		t.Fatal(err)
	}
	sourcetest.Eventually(t, "a retune and a second keepalive", func() bool {
		return strings.Contains(s.log(), "freq=15000.000") && strings.Count(s.log(), "SET keepalive") > 1
	})
	want := `(?s)^/\d{10}/SND\nSET auth t=kiwi p=open%20sesame\nSET AR OK in=12000 out=44100\n` +
		`SET mod=iq low_cut=-5000 high_cut=5000 freq=2500.000\nSET agc=1 .*SET ident_user=tickscope\n`
	if !regexp.MustCompile(want).MatchString(s.log()) {
		t.Errorf("the server heard:\n%s", s.log())
	}
}

func TestARefusalIsRespected(t *testing.T) {
	for _, test := range []struct {
		notice, want string
		final        bool
	}{
		{"too_busy=4", "busy", false},
		{"down", "down", false},
		{"badp=5", "second connection", false},
		{"badp=1", "password", true},
		{"redirect=http%3A%2F%2Fother.example%1B", `"http://other.example\x1b"`, true},
		{"ip_limit=60", "limits the time", true},
		{"sample_rate=NaN", "sample rate", true},
	} {
		s := &server{greeting: []string{"MSG " + test.notice}}
		_, err := open(t, s, Options{})
		sourcetest.WantError(t, err, test.want)
		if _, final := errors.AsType[live.Refusal](err); final != test.final || strings.Count(s.log(), "/SND") != 1 {
			t.Errorf("after %s, final is %v, and the server heard:\n%s", test.notice, final, s.log())
		}
	}
}

func TestBeingSentAwayEndsTheSource(t *testing.T) {
	source, err := open(t, &server{greeting: welcome, sound: [][]byte{sound(1, 0, 0), []byte("MSG inactivity_timeout=30")}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	chunks, err := sourcetest.All(t.Context(), source)
	if sourcetest.WantError(t, err, "limits the time"); len(chunks) != 1 {
		t.Errorf("%d chunks came before; want 1", len(chunks))
	}
}

func TestAServerThatIsNoKiwiIsRefused(t *testing.T) {
	_, err := open(t, http.NotFoundHandler(), Options{})
	sourcetest.WantError(t, err, "HTTP 404", "not a KiwiSDR")

	_, err = open(t, http.RedirectHandler("/elsewhere", http.StatusFound), Options{})
	sourcetest.WantError(t, err, `redirects to "/elsewhere"`)

	address := sourcetest.Serve(t, sourcetest.Listen(t), func(_ int, conn net.Conn) {
		_, _ = io.WriteString(conn, "RTL0\x00\x00\x00\x05")
		sourcetest.Hold(conn)
	})
	_, err = Open(t.Context(), "kiwi", address, Options{})
	sourcetest.WantError(t, err, "not a KiwiSDR", "rtltcp://")
}

func FuzzMessage(f *testing.F) {
	f.Add([]byte("audio_rate=12000 sample_rate=12001.135 badp=0 redirect=a%20b"))
	f.Add(sound(1, 2, 3)[tagBytes:])
	f.Fuzz(func(t *testing.T, body []byte) {
		if n, err := parseNotice(string(body)); err != nil {
			sourcetest.WantError(t, err)
		} else if n.rateHz != 0 && !(n.rateHz >= minRateHz && n.rateHz <= maxRateHz) {
			t.Errorf("a rate of %v was believed", n.rateHz)
		}
		if _, samples, ok := parseSound(body); ok && (len(samples) == 0 || len(samples)%frameBytes != 0) {
			t.Errorf("%d bytes were taken for whole frames", len(samples))
		}
	})
}
