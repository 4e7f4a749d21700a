package hostclock

import (
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
)

// Clock relates the sample clock, the host clock and UTC.
type Clock struct{}

// New returns a Clock that compares the radio with the given NTP client.
func New(config Config, client *ntp.Client) *Clock { return &Clock{} }

// Arrival says that the samples up to stream time streamS had reached the host at the given time.
func (c *Clock) Arrival(streamS float64, at measure.HostTime) {}

// Gap says that samples were lost, so earlier arrivals and fixes no longer hold.
func (c *Clock) Gap() {}

// Fix takes one decoded second. It returns a sample for the reference-clock
// outputs when the radio is qualified to give one.
func (c *Clock) Fix(fix radio.Fix) (Reference, bool) { return Reference{}, false }

// TimeLost says that the decoded time was withdrawn.
func (c *Clock) TimeLost() {}

// PathDelayS returns the delay from a station, or 0 when the location is unknown.
func (c *Clock) PathDelayS(station wwv.Station) float64 { return 0 }

// Joint returns the result of the joint selection, which steers the system clock.
func (c *Clock) Joint(now measure.HostTime) (Reference, bool) { return Reference{}, false }

// Status returns the measurements for display.
func (c *Clock) Status(now measure.HostTime) Status { return Status{} }
