package kiwi

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"

	"github.com/coder/websocket"

	"tickscope/sources/internal/live"
)

const kind = "a KiwiSDR"

// httpOnly is a connection that speaks first, and fails at once if the answer is not HTTP.
type httpOnly struct {
	net.Conn
	asked   chan struct{} // closed by the first Write, or by Close
	ask     func()
	checked bool
}

func newHTTPOnly(conn net.Conn) *httpOnly {
	asked := make(chan struct{})
	return &httpOnly{Conn: conn, asked: asked, ask: sync.OnceFunc(func() { close(asked) })}
}

// notHTTP is the start of such an answer.
type notHTTP string

func (head notHTTP) Error() string { return live.Stranger(kind, []byte(head)).Error() }

func (c *httpOnly) Write(p []byte) (int, error) {
	defer c.ask()
	return c.Conn.Write(p)
}

func (c *httpOnly) Close() error {
	c.ask()
	return c.Conn.Close()
}

// Read waits for the request, as net/http would log a greeting that came before it.
func (c *httpOnly) Read(p []byte) (int, error) {
	const start, shownBytes = "HTTP/", 12
	<-c.asked
	n, err := c.Conn.Read(p)
	if !c.checked && n > 0 {
		if c.checked = true; !strings.HasPrefix(start, string(p[:min(n, len(start))])) {
			return 0, notHTTP(p[:min(n, shownBytes)])
		}
	}
	return n, err
}

func explainHandshake(response *http.Response, err error) error {
	if head, ok := errors.AsType[notHTTP](err); ok {
		return head
	}
	if response == nil {
		return fmt.Errorf("%w when asked for sound; check that this is %s and its port", plain(err), kind)
	}
	if target := response.Header.Get("Location"); target != "" {
		return live.Refusal(fmt.Sprintf("the server redirects to %.100q; name that host and port if you wish", target))
	}
	text := fmt.Sprintf("the server answers HTTP %d when asked for sound: it is not %s, or it refuses us; check the address", response.StatusCode, kind)
	if response.StatusCode >= http.StatusInternalServerError { // a proxy that has lost its receiver for now
		return errors.New(text)
	}
	return live.Refusal(text)
}

func plain(err error) error {
	if websocket.CloseStatus(err) != -1 {
		return errors.New("the server hung up")
	}
	return live.Plain(err)
}
