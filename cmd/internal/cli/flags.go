package cli

import (
	"cmp"
	"strconv"
	"strings"

	"tickscope/engine"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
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

// laneFlags change one lane's settings from its defaults.
type laneFlags struct {
	Order  string `placeholder:"ORDER" enum:",off,0,2,4" default:"" help:"The order of lane ${lane}'s high-pass: off, 2 or 4 (2 in A, 4 in B)."`
	Band   string `placeholder:"BAND" enum:",off,800-1400,950-1050" default:"" help:"Lane ${lane}'s band-pass in Hz: off, 800-1400 or 950-1050 (off)."`
	Window string `placeholder:"WINDOW" enum:",rect,hann,blackman-harris" default:"" help:"Lane ${lane}'s window: rect, hann or blackman-harris (rect)."`
	Gate   string `placeholder:"SWITCH" enum:",on,off" default:"" help:"Lane ${lane}'s gate: on or off (on)."`
}

// apply relies on the grammar, which admits only the names that the settings have.
func (f laneFlags) apply(lane *radio.LaneConfig) {
	if f.Order != "" {
		lane.HighPassOrder, _ = strconv.Atoi(f.Order) // "off" gives 0
	}
	for f.Band != "" && lane.BandPass.String() != f.Band {
		*lane = lane.NextBandPass()
	}
	for f.Window != "" && lane.Window.String() != f.Window {
		*lane = lane.NextWindow()
	}
	if f.Gate != "" {
		lane.Gate = f.Gate == "on"
	}
}

// lanesFlags set both lanes.
type lanesFlags struct {
	A    laneFlags `embed:"" prefix:"a-" set:"lane=A"`
	B    laneFlags `embed:"" prefix:"b-" set:"lane=B"`
	Lane string    `placeholder:"LANE" enum:"a,b,A,B" default:"a" help:"The active lane, whose ticks are reported and tracked: a or b (a)."`
}

func (f lanesFlags) setLanes(config *engine.Config) {
	f.A.apply(&config.Lanes[0])
	f.B.apply(&config.Lanes[1])
	if strings.EqualFold(f.Lane, "b") {
		config.ActiveLane = 1
	}
}

// pathFlags describe the way from the transmitter to this host.
type pathFlags struct {
	Locator locator `placeholder:"PLACE" help:"Where the antenna is, for the path delay: a Maidenhead square such as DN40bs, or lat,lon."`
	Latency latency `placeholder:"TIME" help:"The receiver's fixed delay. A run with --ntp and --locator measures it."`
}

// outputFlags pass the results on to other programs.
type outputFlags struct {
	Refclock     []string `placeholder:"TARGET" sep:"none" help:"Feed the radio's time to chrony or ntpd, at sock:PATH or shm:UNIT. Repeat the flag for each."`
	Discipline   bool     `help:"Steer the system clock. It needs root, and no other time daemon."`
	AllowBigStep bool     `help:"Pass on an offset of more than 1000 s."`
	metricsFlag
}

type metricsFlag struct {
	Metrics string `placeholder:"[HOST:]PORT" help:"Serve Prometheus metrics at /metrics, on loopback unless HOST is given."`
}

// limitFlags end a run.
type limitFlags struct {
	Duration duration `placeholder:"TIME" help:"Stop after this long: by the wall clock for a live source, by stream time for a file."`
	Timeout  duration `placeholder:"TIME" help:"Stop after this long by the wall clock, whatever the source."`
}

// runFlags pace and end a run.
type runFlags struct {
	limitFlags
	Speed speed `placeholder:"FACTOR" help:"Play a file or the simulator at this multiple of real time, or at max."`
}
