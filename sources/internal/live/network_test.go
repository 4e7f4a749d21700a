package live

import (
	"net"
	"strconv"
	"strings"
	"testing"

	"tickscope/sources/internal/sourcetest"
)

func TestAddress(t *testing.T) {
	for text, want := range map[string]string{
		"//pi.lan": "pi.lan:1234", "//pi.lan:99/": "pi.lan:99", "pi.lan": "pi.lan:1234",
		"//[::1]": "[::1]:1234", "//::1": "[::1]:1234", "//[::1]:99": "[::1]:99",
		"": "", "//": "", "//:99": "", "//pi.lan:": "", "//pi.lan:0": "", "//pi.lan:65536": "", "//pi.lan:http": "", "//pi.lan/x": "", "//me@pi.lan": "", "//a b": "", "//[::1%a/b]": "",
	} {
		if got, err := Address(text, 1234); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q and %v; want %q", text, got, err, want)
		}
	}
}

func FuzzAddress(f *testing.F) {
	f.Add("//[::1]:99")
	f.Add("//pi.lan/")
	f.Fuzz(func(t *testing.T, text string) {
		address, err := Address(text, 1234)
		if err != nil {
			sourcetest.WantError(t, err)
			return
		}
		_, port, err := net.SplitHostPort(address)
		if number, _ := strconv.Atoi(port); err != nil || number < 1 || number > 65535 || strings.ContainsAny(address, "/@?# ") {
			t.Errorf("%q gives %q", text, address)
		}
	})
}

func FuzzGreeting(f *testing.F) {
	f.Add([]byte("RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"))
	f.Add([]byte("HTTP/1.1 400"))
	f.Fuzz(func(t *testing.T, sent []byte) {
		client, server := net.Pipe()
		defer client.Close()
		go func() {
			_, _ = server.Write(sent)
			server.Close()
		}()
		err := Greeting(t.Context(), client, "rtl_tcp", "RTL0", make([]byte, 12))
		if len(sent) < 12 || string(sent[:4]) != "RTL0" {
			sourcetest.WantError(t, err, "not rtl_tcp")
		} else if err != nil {
			t.Error(err)
		}
	})
}
