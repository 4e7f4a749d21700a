package live

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	dialTimeout = 5 * time.Second

	// A server that has not greeted after promptAfter may be waiting for a
	// request in some other protocol. A prompt makes it give itself away.
	promptAfter  = 400 * time.Millisecond
	greetTimeout = 3 * time.Second

	// WriteTimeout bounds the sending of a command.
	WriteTimeout = 2 * time.Second
)

// prompt is a bad request to a text protocol, and one whole command of no meaning to rtl_tcp.
const prompt = "?\r\n\r\n"

// Address returns HOST:PORT from the //HOST[:PORT] of a source's name.
func Address(text string, defaultPort int) (string, error) {
	text = strings.TrimSuffix(strings.TrimPrefix(text, "//"), "/")
	name, port, err := net.SplitHostPort(text)
	if err != nil {
		name, port = strings.Trim(text, "[]"), strconv.Itoa(defaultPort)
	}
	word := name
	if ip, err := netip.ParseAddr(name); err == nil {
		word = ip.Zone()
	}
	if name == "" || strings.ContainsFunc(word, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`:/\@?#[]%`, r) }) {
		return "", errors.New("name the server as HOST or HOST:PORT, with nothing after it")
	}
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
		return "", fmt.Errorf("%q is not a port; give a number from 1 to 65535", port)
	}
	return net.JoinHostPort(name, port), nil
}

// Dial connects to a server. The advice is for when nothing listens there.
func Dial(ctx context.Context, address, advice string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", address)
	if err == nil {
		return conn, nil
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return nil, errors.New("no host of that name was found; check the spelling")
	}
	if errors.Is(err, syscall.ECONNREFUSED) {
		return nil, errors.New("connection refused; " + advice)
	}
	return nil, fmt.Errorf("cannot connect: %w; check the address and the network", Plain(err))
}

// Plain strips a network error of its operation and addresses.
func Plain(err error) error {
	errno, isErrno := errors.AsType[syscall.Errno](err)
	timeout, isNet := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errno == syscall.ECONNRESET, errno == syscall.EPIPE:
		return errors.New("the server hung up")
	case isErrno:
		return errno
	case isNet && timeout.Timeout():
		return errors.New("no answer")
	}
	return err
}

// Interrupt makes conn's reads fail when ctx ends, until stop is called.
func Interrupt(ctx context.Context, conn net.Conn) (stop func() bool) {
	return context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Unix(1, 0)) }) // a closed conn fails anyway
}

// Greeting reads the header that a server of the named kind sends first, and
// which starts with magic. Any other server is refused at its first wrong byte.
func Greeting(ctx context.Context, conn net.Conn, kind, magic string, header []byte) error {
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	_ = conn.SetDeadline(time.Now().Add(greetTimeout)) // a closed conn fails below
	defer func() { _ = conn.SetDeadline(time.Time{}) }()
	prompter := time.AfterFunc(promptAfter, func() { _, _ = io.WriteString(conn, prompt) }) // the read tells of any failure
	defer prompter.Stop()
	for n := 0; n < len(header); {
		more, err := conn.Read(header[n:])
		n += more
		switch {
		case !strings.HasPrefix(magic, string(header[:min(n, len(magic))])):
			return Stranger(kind, header[:n])
		case err == nil:
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, os.ErrDeadlineExceeded):
			return fmt.Errorf("the server sends no header: it is busy with another client, or it is not %s", kind)
		default:
			return fmt.Errorf("%w before its header: it is busy with another client, or it is not %s", Plain(err), kind)
		}
	}
	return nil
}

// Stranger is the error for a server that began with head, and so is not of the named kind.
func Stranger(kind string, head []byte) error {
	known := []struct{ start, advice string }{
		{"RTL0", "it is rtl_tcp; name it as rtltcp://HOST"},
		{"IXHP", "it is a Phoenix SDR server; name it as phoenix://HOST"},
		{"HTTP", "it speaks HTTP; check the port, or name a KiwiSDR as kiwi://HOST"},
		{"<", "it speaks HTTP; check the port, or name a KiwiSDR as kiwi://HOST"},
		{"SSH-", "it speaks SSH; check the port"},
	}
	for _, server := range known {
		if bytes.HasPrefix(head, []byte(server.start)) {
			return fmt.Errorf("the server is not %s: %s", kind, server.advice)
		}
	}
	return fmt.Errorf("the server is not %s: it speaks another protocol, beginning %+q; check the port", kind, head)
}
