package ntp

import (
	"time"

	"tickscope/engine/measure"
)

// Client runs the pipeline for a set of peers.
type Client struct{}

// New returns a Client, or says which setting is wrong.
func New(config Config) (*Client, error) { return &Client{}, config.check() }

// Add takes one exchange and says when to poll that peer again. When the
// exchange was a surviving peer's valid reply, updated is true and Estimate
// gives the estimate for that instant.
func (c *Client) Add(x Exchange) (next Poll, updated bool) { return Poll{After: time.Minute}, false }

// Estimate returns the host clock's offset at the given time, if it is known.
func (c *Client) Estimate(now measure.HostTime) (Estimate, bool) { return Estimate{}, false }

// Status returns the measurements for display.
func (c *Client) Status(now measure.HostTime) Status { return Status{} }
