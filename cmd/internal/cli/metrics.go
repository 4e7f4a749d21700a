package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"tickscope/cmd/internal/report"
	"tickscope/engine"
	"tickscope/sources/receiver"
	"tickscope/tui"
)

const (
	metricsPeriod  = time.Second      // the oldest that a scraped value is
	metricsTimeout = 30 * time.Second // for a client that stalls
	loopback       = "127.0.0.1"
)

// metricsServer serves --metrics. A nil one does nothing.
type metricsServer struct {
	listener net.Listener
	server   http.Server
}

// metricsAddress completes PORT and :PORT to an address on loopback.
func metricsAddress(text string) (string, error) {
	address := text
	if !strings.Contains(text, ":") {
		address = ":" + text
	}
	host, port, err := net.SplitHostPort(address)
	if number, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil || number == 0 {
		return "", usageError(fmt.Sprintf("--metrics: %q is not an address; give a port, such as 9559, or HOST:PORT", text))
	}
	return net.JoinHostPort(cmp.Or(host, loopback), port), nil
}

func listenForMetrics(text string) (*metricsServer, error) {
	if text == "" {
		return nil, nil
	}
	address, err := metricsAddress(text)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--metrics: %w; choose another address", err)
	}
	return &metricsServer{listener: listener}, nil
}

func (m *metricsServer) serve(backend tui.Backend) {
	if m == nil {
		return
	}
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", http.RedirectHandler("/metrics", http.StatusFound))
	mux.Handle("GET /metrics", report.Metrics(func() (*engine.Snapshot, receiver.Info) {
		frame := backend.Frame()
		return frame.Engine, frame.Source
	}))
	m.server.Handler, m.server.ReadTimeout, m.server.WriteTimeout = mux, metricsTimeout, metricsTimeout
	m.server.ErrorLog = log.New(io.Discard, "", 0) // a client's mistakes would be written across the screen
	go func() { _ = m.server.Serve(m.listener) }() // it retries by itself, and returns once closed
}

func (m *metricsServer) close() error {
	if m == nil {
		return nil
	}
	if err := errors.Join(m.server.Close(), m.listener.Close()); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}
