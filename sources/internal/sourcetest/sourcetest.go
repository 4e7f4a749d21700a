// Package sourcetest is what the tests of the sources share.
package sourcetest

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"tickscope/sources/receiver"
)

// Patience is how long to wait for something that should come at once, on a loaded machine.
const Patience = time.Minute

// Next reads one chunk.
func Next(t testing.TB, source receiver.Source) *receiver.Chunk {
	t.Helper()
	return Until(t, source, func(*receiver.Chunk) bool { return true })
}

// Until reads up to the chunk for which done is true, and returns it.
func Until(t testing.TB, source receiver.Source, done func(*receiver.Chunk) bool) *receiver.Chunk {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	defer cancel()
	for chunk := new(receiver.Chunk); ; {
		if err := source.Read(ctx, chunk); err != nil {
			t.Fatalf("reading: %v", err)
		}
		if done(chunk) {
			return chunk
		}
	}
}

// NextStart reads up to the start of a stream.
func NextStart(t testing.TB, source receiver.Source) *receiver.Chunk {
	t.Helper()
	return Until(t, source, func(c *receiver.Chunk) bool { return c.Start })
}

// All reads to the end, and returns the chunks and any error but io.EOF.
func All(ctx context.Context, source receiver.Source) (chunks []*receiver.Chunk, err error) {
	ctx, cancel := context.WithTimeout(ctx, Patience)
	defer cancel()
	for {
		chunk := new(receiver.Chunk)
		if err := source.Read(ctx, chunk); errors.Is(err, io.EOF) {
			return chunks, nil
		} else if err != nil {
			return chunks, err
		}
		chunks = append(chunks, chunk)
	}
}

// Eventually waits until done returns true.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	limit := time.After(Patience)
	for !done() {
		select {
		case <-time.After(5 * time.Millisecond):
		case <-limit:
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// WantError asserts an error of one line that holds each of the words.
func WantError(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error; want one with %q", words)
	}
	if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
		t.Errorf("%q is not one line of text", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q is not in %q", word, err)
		}
	}
}

// Listen opens a port on loopback until the test ends.
func Listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

// Serve handles each connection, counted from 0, and closes it. It returns the address.
func Serve(t testing.TB, listener net.Listener, handle func(number int, conn net.Conn)) string {
	var running sync.WaitGroup
	running.Go(func() {
		for number := 0; ; number++ {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			context.AfterFunc(t.Context(), func() { conn.Close() })
			running.Go(func() {
				defer conn.Close()
				handle(number, conn)
			})
		}
	})
	t.Cleanup(func() {
		listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

// Hold keeps a connection open until the client leaves.
func Hold(conn net.Conn) { _, _ = io.Copy(io.Discard, conn) } // any end will do
