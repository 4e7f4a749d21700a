package ntp

import (
	"cmp"
	"fmt"
	"time"
)

// Config is the client's settings. Its zero value has the defaults and no peers.
type Config struct {
	Peers            []string      // known from the start; a replay may bring more
	MinPoll, MaxPoll time.Duration // 64 s and 1024 s by default
	HuffPuff         time.Duration // how long to remember the least delay; 0 is off
	ChooseByDistance bool          // filter by delay/2 + dispersion, not by delay alone
}

// MaxPeers is the most servers that a Client follows. It ignores any more.
const MaxPeers = 1024

const (
	defaultMinPoll = 64 * time.Second
	defaultMaxPoll = 1024 * time.Second
	shortestPoll   = 10 * time.Millisecond
	longestPoll    = 1 << 17 * time.Second // RFC 5905's MAXPOLL, 36 hours
	longestMemory  = 7 * 24 * time.Hour    // of huff-n'-puff
)

// PollRange returns the limits of the poll interval. A default gives way to the
// other limit, where only that one is set.
func (c Config) PollRange() (least, most time.Duration) {
	least = cmp.Or(c.MinPoll, min(defaultMinPoll, cmp.Or(c.MaxPoll, defaultMaxPoll)))
	return least, cmp.Or(c.MaxPoll, max(defaultMaxPoll, least))
}

func (c Config) check() error {
	least, most := c.PollRange()
	switch {
	case least < shortestPoll || most > longestPoll:
		return fmt.Errorf("the poll interval must be from %v to %v", shortestPoll, longestPoll)
	case least > most:
		return fmt.Errorf("the shortest poll interval, %v, is above the longest, %v; lower --min-poll or raise --max-poll", least, most)
	case c.HuffPuff < 0 || c.HuffPuff > longestMemory:
		return fmt.Errorf("huff-n'-puff can remember %v at most; some hours is usual", longestMemory)
	case len(c.Peers) > MaxPeers:
		return fmt.Errorf("%d NTP servers are too many; name %d at most", len(c.Peers), MaxPeers)
	}
	return nil
}
