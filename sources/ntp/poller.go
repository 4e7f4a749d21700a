// Package ntp polls NTP servers. It only sends and receives: what a reply means,
// and when to ask again, is for engine/ntp to say.
package ntp

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"tickscope/engine/ntp"
	"tickscope/sources/host"
)

// The wait for a reply is the poll interval, within these limits. A round trip
// longer than the greater one is of no use for time.
const (
	leastWait = 500 * time.Millisecond
	mostWait  = 2 * time.Second
)

// Poller polls one server.
type Poller struct {
	name    string // as the user typed it
	address address
	wait    time.Duration
}

// NewPollers returns a Poller for each of config's peers. It refuses a malformed
// name, and fast polling of a public server. It sends no NTP packet.
func NewPollers(ctx context.Context, config ntp.Config) ([]*Poller, error) {
	return newPollers(ctx, config, net.DefaultResolver)
}

func newPollers(ctx context.Context, config ntp.Config, resolver resolver) ([]*Poller, error) {
	interval, _ := config.PollRange()
	var pollers []*Poller
	for i, name := range config.Peers {
		if slices.Contains(config.Peers[:i], name) {
			continue
		}
		hostname, port, err := splitServer(name)
		if err != nil {
			return nil, err
		}
		p := &Poller{name: name, wait: min(max(interval, leastWait), mostWait)}
		p.address = address{hostname: hostname, port: port, resolver: resolver, fast: interval < leastPublicPoll}
		// Any other failure of the lookup may pass, and Run tries again.
		if p.address.fast {
			if _, err := p.address.get(ctx); errors.Is(err, errTooFast) {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		pollers = append(pollers, p)
	}
	return pollers, nil
}

// Run polls until ctx ends or advise says to stop. It passes every exchange to
// advise, answered or not, and takes from it the time of the next.
func (p *Poller) Run(ctx context.Context, advise func(ntp.Exchange) ntp.Poll) {
	for {
		began := time.Now()
		exchange := p.poll(ctx)
		if ctx.Err() != nil {
			return
		}
		next := advise(exchange)
		if next.Stop {
			return
		}
		// A slow lookup must not shorten the interval that the server sees.
		lookup := time.Duration(exchange.Sent.MonoNs - host.At(began).MonoNs)
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(began.Add(lookup + next.After))):
		}
	}
}

func (p *Poller) poll(ctx context.Context) ntp.Exchange {
	server, err := p.address.get(ctx)
	if err != nil {
		now := host.Now()
		return ntp.Exchange{Peer: p.name, Sent: now, Received: now, Missed: true, Failure: err.Error()}
	}
	exchange := query(ctx, server, p.wait)
	exchange.Peer = p.name
	p.address.note(!exchange.Missed)
	return exchange
}
