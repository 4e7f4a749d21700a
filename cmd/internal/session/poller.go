package session

import (
	"context"

	"tickscope/engine/ntp"
)

// Poller polls one NTP server until ctx ends, as often as advise tells it to.
type Poller interface {
	Run(ctx context.Context, advise func(ntp.Exchange) ntp.Poll)
}

// reply is an exchange on its way to the engine, which answers on next.
type reply struct {
	exchange ntp.Exchange
	next     chan<- ntp.Poll
}

// poll runs a poller, with the engine's goroutine as its adviser.
func poll(ctx context.Context, poller Poller, replies chan<- reply) {
	next := make(chan ntp.Poll, 1)
	poller.Run(ctx, func(exchange ntp.Exchange) ntp.Poll {
		select {
		case replies <- reply{exchange, next}:
		case <-ctx.Done():
		}
		select {
		case advice := <-next:
			return advice
		case <-ctx.Done():
			return ntp.Poll{Stop: true}
		}
	})
}
