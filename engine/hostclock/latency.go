package hostclock

import "tickscope/engine/measure"

const (
	// What an unknown latency may be: USB, a sound card or a local network, and
	// a receiver that buffers for the internet.
	localLatencyS  = 0.1
	remoteLatencyS = 2

	// maxLatencyS is the longest latency that is believed. A signal that is
	// later than this is a replay, or one of the two times is wrong.
	maxLatencyS = 10

	latencyMemory = 128 // seconds compared
	latencyLeast  = 8
)

// latency returns what the user gave, or else nothing, with all that it could be as the error.
func (c Config) latency() delay {
	switch {
	case c.Latency != nil:
		return delay{s: c.Latency.Seconds()}
	case c.Remote:
		return delay{errorS: remoteLatencyS}
	}
	return delay{errorS: localLatencyS}
}

// latencyMeter measures how much later the radio's second comes than NTP's.
type latencyMeter struct{ latenessS measure.History[float64] }

func newLatencyMeter() latencyMeter {
	return latencyMeter{measure.NewHistory[float64](latencyMemory)}
}

// add takes one comparison. Only what is unknown of the two paths, slackS, can
// make the radio seem early.
func (m *latencyMeter) add(latenessS, slackS float64) {
	if latenessS < -slackS || latenessS > maxLatencyS {
		m.reset()
		return
	}
	m.latenessS.Add(latenessS)
}

func (m *latencyMeter) reset() { m.latenessS.Reset() }

func (m *latencyMeter) valueS() measure.Value {
	if m.latenessS.Len() < latencyLeast {
		return measure.Value{}
	}
	return measure.Of(measure.Median(m.latenessS.Copy()))
}
