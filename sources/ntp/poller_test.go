package ntp

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"tickscope/engine/ntp"
)

var loopback = netip.MustParseAddr("127.0.0.1")

// mock answers on loopback with the given time, after edit has had its way with the packet.
func mock(t testing.TB, now func() time.Time, edit func(packet []byte) []byte) netip.AddrPort {
	t.Helper()
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: loopback.AsSlice()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	go func() {
		for {
			request := make([]byte, packetBytes)
			_, client, err := conn.ReadFromUDPAddrPort(request)
			if err != nil {
				return
			}
			reply := append([]byte("\x24\x01\x06\xec\x00\x00\x80\x00\x00\x00\x40\x00GPS\x00"), make([]byte, 32)...)
			copy(reply[originAt:], request[transmitAt:])
			at := now()
			stamp := uint64(at.Unix()+2208988800)<<32 | uint64(at.Nanosecond())<<32/1e9
			binary.BigEndian.PutUint64(reply[receiveAt:], stamp)
			binary.BigEndian.PutUint64(reply[transmitAt:], stamp)
			if reply = edit(reply); reply != nil {
				_, _ = conn.WriteToUDPAddrPort(reply, client)
			}
		}
	}()
	return netip.AddrPortFrom(loopback, uint16(conn.LocalAddr().(*net.UDPAddr).Port))
}

const (
	receiveAt = 32
	patience  = time.Minute
)

func unchanged(packet []byte) []byte { return packet }

// put returns an edit that writes text at each of the places.
func put(texts map[int]string) func([]byte) []byte {
	return func(packet []byte) []byte {
		for at, text := range texts {
			copy(packet[at:], text)
		}
		return packet
	}
}

func TestReplyIsReadWhole(t *testing.T) {
	x := query(t.Context(), mock(t, time.Now, unchanged), patience)
	if x.Missed || x.Stratum != 1 || x.RefID != "GPS" || x.RootDelayS != 0.5 || x.RootDispersionS != 0.25 || math.Abs(x.PrecisionS-0x1p-20) > 1e-9 {
		t.Errorf("got %+v", x)
	}
	if order := []int64{x.Sent.WallNs, x.ServerReceivedNs + 1, x.ServerSentNs + 1, x.Received.WallNs + 1}; !slices.IsSorted(order) {
		t.Errorf("the timestamps are out of order: %v", order)
	}
}

func TestServerTimeIsRightInBothEras(t *testing.T) {
	for _, year := range []int{1971, 2035, 2037, 2100} {
		want := time.Date(year, 1, 1, 0, 0, 0, 5e8, time.UTC)
		if x := query(t.Context(), mock(t, func() time.Time { return want }, unchanged), patience); x.ServerSentNs != want.UnixNano() {
			t.Errorf("%v was read as %v", want, time.Unix(0, x.ServerSentNs).UTC())
		}
	}
}

func TestOddReplies(t *testing.T) {
	noTimes := strings.Repeat("\x00", 16)
	for name, c := range map[string]struct {
		edit                 func([]byte) []byte
		kiss, refID, failure string
	}{
		"a kiss":                    {edit: put(map[int]string{stratumAt: "\x00", refIDAt: "RATE"}), kiss: "RATE", refID: "RATE"},
		"a kiss with no timestamps": {edit: put(map[int]string{stratumAt: "\x00", refIDAt: "DENY", receiveAt: noTimes}), kiss: "DENY", refID: "DENY"},
		"a kiss for someone else":   {edit: put(map[int]string{stratumAt: "\x00", refIDAt: "DENY", originAt: "whatever"}), failure: "another request"},
		"control characters":        {edit: put(map[int]string{refIDAt: "\x1b[2J"}), refID: "[2J"},
		"a local clock":             {edit: put(map[int]string{refIDAt: "\x7f\x7f\x01\x01"}), refID: "127.127.1.1"},
		"stratum 2":                 {edit: put(map[int]string{stratumAt: "\x02", refIDAt: "\xc0\x00\x02\x01"}), refID: "192.0.2.1"},
		"no timestamps":             {edit: put(map[int]string{receiveAt: noTimes}), failure: "impossible"},
		"an echo":                   {edit: put(map[int]string{0: "\x23"}), failure: "not from an NTP server"},
		"a short packet":            {edit: func(packet []byte) []byte { return packet[:10] }, failure: "not from an NTP server"},
	} {
		x := query(t.Context(), mock(t, time.Now, c.edit), patience)
		if x.Kiss != c.kiss || x.RefID != c.refID || x.Missed != (c.failure != "") || !strings.Contains(x.Failure, c.failure) {
			t.Errorf("%s gave %+v", name, x)
		}
		if c.kiss != "" && x.ServerSentNs != 0 {
			t.Errorf("%s passed on its timestamps", name)
		}
	}
}

func TestNegativeDelayIsNotHidden(t *testing.T) {
	x := query(t.Context(), mock(t, time.Now, func(packet []byte) []byte {
		binary.BigEndian.PutUint32(packet[transmitAt:], binary.BigEndian.Uint32(packet[transmitAt:])+100)
		return packet
	}), patience)
	if heldNs := x.ServerSentNs - x.ServerReceivedNs; heldNs != 100e9 {
		t.Errorf("the server claimed 100 s, and the exchange says %d ns", heldNs)
	}
}

func TestSilenceIsAMissAndCancellingEndsTheWait(t *testing.T) {
	silent := mock(t, time.Now, func([]byte) []byte { return nil })
	if x := query(t.Context(), silent, 20*time.Millisecond); !x.Missed || x.Failure != "no reply" {
		t.Errorf("got %+v", x)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if x := query(ctx, silent, patience); !x.Missed || x.Failure == "no reply" {
		t.Errorf("got %+v", x)
	}
}

// names is a resolver that gives its answers in turn, and then the last for ever. "" is a failure.
type names struct {
	answers []string
	lookups int
}

func (n *names) LookupNetIP(context.Context, string, string) (ips []netip.Addr, err error) {
	answer := n.answers[min(n.lookups, len(n.answers)-1)]
	if n.lookups++; answer == "" {
		return nil, &net.DNSError{IsTemporary: true}
	}
	for _, text := range strings.Fields(answer) {
		ips = append(ips, netip.MustParseAddr(text))
	}
	return ips, nil
}

func TestFailedLookupIsRetriedAndTheAddressThenPinned(t *testing.T) {
	_, port, _ := net.SplitHostPort(mock(t, time.Now, unchanged).String())
	resolver := &names{answers: []string{"", "", "127.0.0.1"}}
	pollers, err := newPollers(t.Context(), ntp.Config{Peers: []string{"ntp.test:" + port}}, resolver)
	if err != nil {
		t.Fatal(err)
	}
	const gap = 5 * time.Millisecond
	var missed []bool
	var last ntp.Exchange
	pollers[0].Run(t.Context(), func(x ntp.Exchange) ntp.Poll {
		if x.Peer != "ntp.test:"+port || len(missed) > 0 && x.Sent.SecondsSince(last.Sent) < gap.Seconds() {
			t.Errorf("after %+v came %+v", last, x)
		}
		missed, last = append(missed, x.Missed), x
		return ntp.Poll{After: gap, Stop: len(missed) == 5}
	})
	if !slices.Equal(missed, []bool{true, true, false, false, false}) || resolver.lookups != 3 {
		t.Errorf("misses %v, with %d lookups", missed, resolver.lookups)
	}
}

func TestAddressMovesOnOnlyWhenItFails(t *testing.T) {
	a := address{hostname: "pool.test", resolver: &names{answers: []string{"::1 127.0.0.1 127.0.0.2"}}}
	for _, c := range []struct {
		answers, misses int
		want            string
	}{{0, 0, "127.0.0.1"}, {0, 1, "127.0.0.2"}, {1, missesToMove - 1, "127.0.0.2"}, {0, 1, "::1"}} {
		for i := range c.answers + c.misses {
			a.note(i < c.answers)
		}
		if got, err := a.get(t.Context()); err != nil || got.Addr().String() != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

// No poller is run here, so nothing is sent.
func TestFastPollingIsForPrivateAddresses(t *testing.T) {
	for server, private := range map[string]bool{
		"127.0.0.1": true, "10.1.2.3:1123": true, "[fd00::1]:123": true, "100.64.0.1": true,
		"192.0.2.1": false, "2001:db8::1": false, "::ffff:192.0.2.1": false, "public.test": false,
	} {
		for _, poll := range []time.Duration{15 * time.Second, 16 * time.Second} {
			_, err := newPollers(t.Context(), ntp.Config{Peers: []string{server}, MinPoll: poll}, &names{answers: []string{"192.0.2.1"}})
			if want := !private && poll < leastPublicPoll; errors.Is(err, errTooFast) != want || !want && err != nil {
				t.Errorf("%s every %v: %v", server, poll, err)
			}
		}
	}
	late := address{hostname: "public.test", fast: true, resolver: &names{answers: []string{"192.0.2.1"}}}
	if _, err := late.get(t.Context()); !errors.Is(err, errTooFast) {
		t.Errorf("a name that turns out to be public gave %v", err)
	}
}

func TestServerNames(t *testing.T) {
	for name, want := range map[string]address{
		"ntp.test": {hostname: "ntp.test", port: 123}, "ntp.test:1123": {hostname: "ntp.test", port: 1123},
		"::1": {hostname: "::1", port: 123}, "[::1]": {hostname: "::1", port: 123}, "[fe80::1%eth0]:9": {hostname: "fe80::1%eth0", port: 9},
		"": {}, ":123": {}, "a:0": {}, "a:65536": {}, "a:": {}, "a b": {}, "ntp://a": {}, "a\x1b": {},
	} {
		if hostname, port, err := splitServer(name); hostname != want.hostname || port != want.port || (err != nil) != (want.port == 0) {
			t.Errorf("%q gave %q, %d, %v", name, hostname, port, err)
		}
	}
}

func FuzzKissHeader(f *testing.F) {
	f.Add(append([]byte("\xe4\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00R\nT\xff"), make([]byte, 32)...))
	f.Fuzz(func(t *testing.T, packet []byte) {
		var seen header
		if err := seen.ProcessResponse(packet); err != nil || strings.ContainsFunc(seen.code, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Errorf("got %q, %v", seen.code, err)
		}
	})
}
