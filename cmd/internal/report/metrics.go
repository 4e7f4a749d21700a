package report

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

// Latest returns the newest measurements. Any goroutine may call it.
type Latest func() (*engine.Snapshot, receiver.Info)

// Metrics returns a handler that serves the latest measurements to Prometheus.
// What is not measured has no sample.
func Metrics(latest Latest) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{latest})
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

type collector struct{ latest Latest }

// Describe describes nothing, which tells the registry that the metrics come and go.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	s, source := c.latest()
	m := scrape{out: out}
	m.flag("simulated", "1 when the source is the simulator.", source.Kind == receiver.Simulated)
	if source.Name != "" {
		m.source(s, source)
		m.radio(&s.Radio)
	}
	m.with("by", "radio").offset(RadioOffset(s))
	m.with("by", "ntp").offset(NTPOffset(s))
	m.gauge("host_clock_ppm", "The host clock's rate by NTP; positive is fast.", s.NTP.HostPPM)
	for _, peer := range s.NTP.Peers {
		m.with("peer", Printable(peer.Name)).peer(peer)
	}
}

// scrape sends samples that share some labels.
type scrape struct {
	out           chan<- prometheus.Metric
	names, values []string
}

func (m scrape) with(name, value string) scrape {
	return scrape{m.out, append([]string{name}, m.names...), append([]string{value}, m.values...)}
}

func (m scrape) send(name, help string, kind prometheus.ValueType, value float64) {
	m.out <- prometheus.MustNewConstMetric(prometheus.NewDesc("tickscope_"+name, help, m.names, nil), kind, value, m.values...)
}

func (m scrape) gauge(name, help string, value measure.Value) {
	if value.OK {
		m.send(name, help, prometheus.GaugeValue, value.V)
	}
}

func (m scrape) flag(name, help string, set bool) {
	value := 0.0
	if set {
		value = 1
	}
	m.send(name, help, prometheus.GaugeValue, value)
}

func (m scrape) counter(name, help string, value float64) {
	m.send(name+"_total", help, prometheus.CounterValue, value)
}

func (m scrape) source(s *engine.Snapshot, source receiver.Info) {
	m.flag("source_up", "1 while samples flow.", source.Link == "")
	m.counter("stream_seconds", "Signal received.", s.Radio.TS)
	m.counter("dropped_seconds", "Signal dropped because the engine fell behind.", source.DroppedS)
	m.counter("restarts", "Times that the source was reconnected.", float64(source.Restarts))
	m.counter("gaps", "Breaks in the stream.", float64(s.Radio.Gaps))
	m.gauge("station_hertz", "The station frequency in use.", s.Front.StationHz)
	m.gauge("carrier_dbhz", "Carrier to noise density.", s.Front.CarrierDBHz)
	m.gauge("level_dbfs", "The level of the raw samples.", s.Front.LevelDBFS)
	m.gauge("clipped_ratio", "The fraction of raw samples at full scale.", s.Front.Clipped)
}

func (m scrape) radio(r *radio.Status) {
	for state := radio.Acquiring; state <= radio.Recovering; state++ {
		m.with("state", state.String()).flag("state", "1 for the present sync state.", state == r.State)
	}
	m.flag("time_decoded", "1 while the signal confirms UTC.", r.Clock.Known && !r.Clock.Predicted)
	m.gauge("tick_ratio", "The fraction of due ticks found in the last minute.", r.TickRate)
	m.gauge("sample_clock_ppm", "The sample clock's rate; positive is fast.", r.ClockPPM)
	m.gauge("gate_half_width_seconds", "Half the gate's width.", measure.Value{V: r.Gate.HalfWidthMs / 1e3, OK: r.Gate.On})
	for station, heard := range r.Stations {
		one := m.with("station", wwv.Station(station).String())
		one.counter("ticks", "Ticks detected.", float64(heard.Ticks))
		one.gauge("tick_snr_db", "Tick power over the noise in 3 kHz.", heard.SNRDB)
	}
	for i, lane := range r.Lanes {
		for reason, n := range lane.Rejects {
			m.with("lane", laneNames[i]).with("reason", radio.RejectReason(reason).String()).
				counter("rejects", "Pulses refused.", float64(n))
		}
	}
}

func (m scrape) offset(o Offset) {
	m.gauge("offset_seconds", "The host clock's offset, true minus local.", o.ValueS)
	m.gauge("offset_error_seconds", "The offset's 99% statistical bound.", o.ErrorS)
	m.gauge("offset_max_error_seconds", "The offset's worst-case bound.", o.MaxErrorS)
}

func (m scrape) peer(p ntp.PeerStatus) {
	m.with("status", p.State.String()).flag("peer_status", "1, with the peer's present status as a label.", true)
	m.gauge("peer_offset_seconds", "The peer's filtered offset.", p.OffsetS)
	m.gauge("peer_delay_seconds", "The peer's round-trip delay.", p.DelayS)
	m.gauge("peer_jitter_seconds", "The peer's jitter.", p.JitterS)
}
