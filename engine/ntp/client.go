package ntp

import (
	"math"
	"time"

	"tickscope/engine/stability"
)

// Client runs the pipeline for a set of peers.
type Client struct {
	config Config
	peers  []*peer
	byName map[string]*peer

	host       hostWatch
	leap       leapWatch
	discipline discipline
	estimator  estimator
	monitor    *stability.Monitor
	steps      int

	selection
	known     bool    // the estimator has an offset
	measuredS float64 // when it last took a reply
	steeredS  float64 // the time of the reading that the discipline last took
}

// New returns a Client, or says which setting is wrong.
func New(config Config) (*Client, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Client{config: config, byName: map[string]*peer{}, monitor: stability.NewHostMonitor()}
	c.discipline.poll = newPollAdapter(config.PollRange())
	c.estimator.bank.init()
	c.waiting, c.steeredS = true, math.Inf(-1)
	for _, name := range config.Peers {
		c.peer(name)
	}
	return c, nil
}

// peer finds or adds a peer. It returns nil when there are too many.
func (c *Client) peer(name string) *peer {
	p := c.byName[name]
	if p == nil && len(c.peers) < MaxPeers {
		p = newPeer(name, c.config)
		c.byName[name], c.peers = p, append(c.peers, p)
	}
	return p
}

// Add takes one exchange and says when to poll that peer again. When the
// exchange was a surviving peer's valid reply, or brought the first estimate,
// updated is true and Estimate gives the estimate for that instant.
func (c *Client) Add(x Exchange) (next Poll, updated bool) {
	p := c.peer(x.Peer)
	if p == nil {
		return Poll{Stop: true}, false
	}
	c.watchHost(&x)
	if c.silent(p, c.nowS()) {
		p.reach = 0
		p.forget(math.Inf(1), c.nowS(), 0)
		c.estimator.unseat(p)
	}
	p.pace.polls++
	if result, _ := judge(&x); result != answered || !c.host.spoils(&x) && !c.leap.blurs(x.Received) {
		updated = c.take(p, &x)
	}
	afterS := p.pace.next(c.host.seconds(x.Sent), c.discipline.poll.intervalS)
	return Poll{After: time.Duration(math.Round(afterS * 1e9)), Stop: p.outcome == denied}, updated
}

func (c *Client) nowS() float64 { return c.host.seconds(c.host.latest) }

func (c *Client) silent(p *peer, nowS float64) bool {
	return p.outcome != denied && p.pace.silent(nowS, c.discipline.poll.leastS)
}

func (c *Client) watchHost(x *Exchange) {
	c.host.start(x.Sent)
	switch jumpS := c.host.see(x.Received); {
	case jumpS == 0:
	case c.leap.explains(x.Received, jumpS):
		c.leap.applied = true
	default:
		c.startOver(c.host.seconds(x.Sent))
		c.discipline.restart()
	}
	c.estimator.bank.advance(c.nowS())
}

// startOver drops every reading from before a step of the host clock.
func (c *Client) startOver(sinceS float64) {
	for _, p := range c.peers {
		p.forget(sinceS, c.nowS(), c.estimator.bank.rate().mean)
		p.pace.polls = 0
	}
	c.estimator.restart(sinceS)
	c.monitor.Step()
	c.steps++
	c.known, c.waiting, c.survivors = false, true, nil
	c.forgetLeap()
}

// forgetLeap drops the announcements too, which would otherwise count for the next month.
func (c *Client) forgetLeap() {
	c.leap = leapWatch{}
	for _, p := range c.peers {
		p.header.leap = 0
	}
}
