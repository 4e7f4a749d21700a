package cli

import (
	"cmp"

	"tickscope/engine/ntp"
)

// pollFlags say how NTP servers are polled and filtered.
type pollFlags struct {
	Poll     duration `placeholder:"TIME" help:"Poll at this fixed interval. Under 16s is for loopback and private addresses only."`
	MinPoll  duration `placeholder:"TIME" help:"The shortest adaptive poll interval (64s)."`
	MaxPoll  duration `placeholder:"TIME" help:"The longest adaptive poll interval (1024s)."`
	HuffPuff duration `placeholder:"TIME" help:"Correct for one-way queues, remembering the least delay for this long, such as 4h."`
	Filter   string   `placeholder:"RULE" enum:"delay,distance" default:"delay" help:"How the clock filter chooses a sample: by least delay, or by least distance."`
}

// config returns the NTP client's settings for the given servers.
func (f pollFlags) config(servers []string) ntp.Config {
	return ntp.Config{
		Peers:            servers,
		MinPoll:          cmp.Or(f.Poll, f.MinPoll).std(),
		MaxPoll:          cmp.Or(f.Poll, f.MaxPoll).std(),
		HuffPuff:         f.HuffPuff.std(),
		ChooseByDistance: f.Filter == "distance",
	}
}

// ntpFlags name the NTP servers to poll beside a SOURCE.
type ntpFlags struct {
	NTP []string `name:"ntp" placeholder:"HOST[:PORT]" help:"An NTP server to poll. Repeat the flag for each."`
	pollFlags
}

// limitFlags end a run.
type limitFlags struct {
	Duration duration `placeholder:"TIME" help:"Stop after this long: by the wall clock for a live source, by stream time for a file."`
	Timeout  duration `placeholder:"TIME" help:"Stop after this long by the wall clock, whatever the source."`
}
