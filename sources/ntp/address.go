package ntp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const (
	defaultPort     = 123
	leastPublicPoll = 16 * time.Second // RFC 5905's MINPOLL
	lookupWait      = 5 * time.Second
	missesToMove    = 8 // by then the clock filter holds nothing from the old address
)

var errTooFast = fmt.Errorf("a public server may not be polled more often than every %v; "+
	"raise --poll or --min-poll, or name a server on a private network", leastPublicPoll)

// sharedSpace is RFC 6598's range, which overlay networks use as private.
var sharedSpace = netip.MustParsePrefix("100.64.0.0/10")

type resolver interface {
	LookupNetIP(ctx context.Context, network, host string) ([]netip.Addr, error)
}

// address pins a name to one IP address for as long as that one answers: each
// lookup of a pool's name gives another server, with another clock and path.
type address struct {
	hostname string
	port     uint16
	resolver resolver
	fast     bool // polled too often for a public server

	pinned   netip.Addr
	answered bool // the pinned address has
	misses   int  // in a row
	moves    int  // picks the next of the name's addresses
}

// get returns the pinned address, after a lookup if there is none.
func (a *address) get(ctx context.Context) (netip.AddrPort, error) {
	if !a.pinned.IsValid() {
		ip, err := a.lookup(ctx)
		if err != nil {
			return netip.AddrPort{}, err
		}
		if a.fast && !isPrivate(ip) {
			return netip.AddrPort{}, errTooFast
		}
		a.pinned, a.answered, a.misses = ip, false, 0
	}
	return netip.AddrPortFrom(a.pinned, a.port), nil
}

func (a *address) lookup(ctx context.Context) (netip.Addr, error) {
	if ip, err := netip.ParseAddr(a.hostname); err == nil {
		return ip.Unmap(), nil
	}
	ctx, cancel := context.WithTimeout(ctx, lookupWait)
	defer cancel()
	ips, err := a.resolver.LookupNetIP(ctx, "ip", a.hostname)
	if dns, ok := errors.AsType[*net.DNSError](err); ok && dns.IsNotFound {
		return netip.Addr{}, errors.New("no such host; check the name")
	}
	if err != nil || len(ips) == 0 {
		return netip.Addr{}, errors.New("the name lookup failed; check the network")
	}
	// IPv4 first: many hosts have an IPv6 address and no route.
	slices.SortStableFunc(ips, func(x, y netip.Addr) int { return cmp.Compare(x.Unmap().BitLen(), y.Unmap().BitLen()) })
	return ips[a.moves%len(ips)].Unmap(), nil
}

// note records how a poll went, and gives up an address that does not answer.
func (a *address) note(answered bool) {
	if answered {
		a.answered, a.misses = true, 0
		return
	}
	a.misses++
	if !a.answered || a.misses >= missesToMove {
		a.pinned = netip.Addr{}
		a.moves++
	}
}

func isPrivate(ip netip.Addr) bool {
	return ip.IsLoopback() || ip.IsPrivate() || ip.IsLinkLocalUnicast() || sharedSpace.Contains(ip)
}

// splitServer reads HOST, HOST:PORT, an IPv6 address, or one in brackets.
func splitServer(name string) (hostname string, port uint16, err error) {
	hostname, digits, err := net.SplitHostPort(name)
	if err != nil {
		hostname, digits = name, strconv.Itoa(defaultPort)
		if strings.HasPrefix(name, "[") && strings.HasSuffix(name, "]") {
			hostname = name[1 : len(name)-1]
		}
	}
	number, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || number == 0 || !isHost(hostname) {
		return "", 0, fmt.Errorf("%q is not an NTP server; write HOST or HOST:PORT, with a port from 1 to 65535", name)
	}
	return hostname, uint16(number), nil
}

func isHost(text string) bool {
	if _, err := netip.ParseAddr(text); err == nil {
		return true
	}
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_", r)
	})
}
