package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"tickscope/engine/measure"
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
	"tickscope/sources/ntp/simnet"
	"tickscope/sources/receiver"
)

const (
	// dongleRateHz is slower than a real dongle runs, so that the demo costs
	// little, and is the least that keeps the crowd clear of the station.
	dongleRateHz = 48000
	chunkS       = 0.02
	defaultPollS = 1 // far more often than a public server allows, so that the plots fill

	minTuneHz, maxTuneHz = 500e3, 30e6
)

// Options are a user's changes to a scenario. The zero Options change nothing.
type Options struct {
	StationHz  float64
	RateHz     float64
	GainDB     measure.Value
	AutoGain   bool
	DigitalAGC bool
}

// Receiver is a simulated dongle on a simulated host, with simulated NTP
// servers. It is a receiver.Tuner that never ends and never waits.
type Receiver struct {
	scenario Scenario
	clock    hostClock
	network  *simnet.Network
	peers    []string
	arrivals random
	arrivedS float64 // the true time at which the last block arrived

	generator *Generator
	converter converter
	started   bool
	air       sample.Block

	mu     sync.Mutex
	tuning receiver.Tuning
}

// Open returns a Receiver for the named scenario, or for the default when the name is empty.
func Open(name string, options Options) (*Receiver, error) {
	scenario, err := Lookup(name)
	if err != nil {
		return nil, err
	}
	if options.RateHz != 0 && options.RateHz < dongleRateHz {
		return nil, fmt.Errorf("the simulated receiver needs a rate of %d or more, not %.10g", dongleRateHz, options.RateHz)
	}
	scenario.Signal.RateHz = options.RateHz
	r, err := NewReceiver(scenario)
	if err != nil {
		return nil, err
	}
	tuning := r.Tuning()
	tuning.StationHz, tuning.AutoGain = cmp.Or(options.StationHz, tuning.StationHz), options.AutoGain
	tuning.DigitalAGC = options.DigitalAGC
	if options.GainDB.OK {
		tuning.GainDB = options.GainDB.V
	}
	if err := r.Tune(tuning); err != nil {
		return nil, err
	}
	return r, nil
}

// NewReceiver returns a Receiver tuned to 10 MHz, or says which setting is out of range.
func NewReceiver(scenario Scenario) (*Receiver, error) {
	s := &scenario.Signal
	s.IQ, s.CU8, s.RateHz = true, false, cmp.Or(s.RateHz, dongleRateHz)
	s.OffsetHz = math.Round(carrierPlace * s.RateHz)
	if math.IsInf(s.SNRDB, 0) {
		return nil, fmt.Errorf("a receiver's SNR must be finite, not %v", s.SNRDB)
	}
	r := &Receiver{scenario: scenario, arrivals: newRandom(s.Seed, forArrivals)}
	r.tuning = receiver.Tuning{StationHz: defaultStationHz, GainDB: receiver.NearestGainDB(gainsDB, scenario.Dongle.GainDB)}
	if err := r.retune(defaultStationHz); err != nil {
		return nil, err
	}
	r.clock = hostClock{scenario.Host, r.generator}
	r.network = simnet.New(r.clock, cmp.Or(scenario.PollS, defaultPollS), s.Seed, scenario.Servers...)
	r.peers = r.network.Names()
	return r, nil
}

// retune moves to another frequency, at the same instant of the broadcast.
func (r *Receiver) retune(hz float64) error {
	g, err := NewGenerator(r.scenario.signalAt(hz))
	if err != nil {
		return err
	}
	if r.generator != nil {
		g.delivered = r.generator.delivered
	}
	r.generator, r.converter = g, newConverter(r.scenario.Dongle, g)
	return nil
}

// signalAt returns what leaves the tuner at a frequency, the tuner's noise included.
func (s *Scenario) signalAt(hz float64) Signal {
	const wwvhTopHz = 15e6
	signal, frequencies := s.Signal, wwv.FrequenciesHz()
	signal.StationHz = hz
	signal.SNRDB -= s.Dongle.tunerLossDB(hz)
	band := slices.Index(frequencies[:], hz)
	if band >= 0 {
		signal.SNRDB += s.BandsDB[band]
	}
	if hz > wwvhTopHz && signal.Station == wwv.WWV {
		signal.Other = nil
	}
	if band < 0 || hz > wwvhTopHz && signal.Station == wwv.WWVH {
		signal.OffAir, signal.Intruder = true, NoIntruder
	}
	return signal
}

// Read gives the next 20 ms.
func (r *Receiver) Read(ctx context.Context, chunk *receiver.Chunk) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	chunk.Reset()
	tuning := r.Tuning()
	if tuning.StationHz != r.generator.signal.StationHz {
		if err := r.retune(tuning.StationHz); err != nil {
			return err
		}
		if chunk.Start = true; r.started {
			chunk.Gap = fmt.Sprintf("retuned to %.10g MHz", tuning.StationHz/1e6)
		}
	}
	g := r.generator
	chunk.Start, chunk.Format, r.started = chunk.Start || !r.started, g.Format(), true
	g.Next(&r.air, int(chunkS*g.signal.RateHz))
	chunk.Block.CU8 = r.converter.convert(chunk.Block.CU8, r.air.F32, r.gainDB(tuning))

	host, lastS := &r.scenario.Host, g.TrueS(g.StreamS()-1/g.signal.RateHz)
	r.arrivedS = max(r.arrivedS, lastS+host.LatencyS+host.JitterS*r.arrivals.exponential())
	chunk.Block.Arrival = r.clock.Host(r.arrivedS)
	chunk.Exchanges = r.network.Append(chunk.Exchanges, r.arrivedS)
	return nil
}

// gainDB returns the gain from the antenna to the converter.
func (r *Receiver) gainDB(t receiver.Tuning) float64 {
	switch direct := r.scenario.Dongle.Direct; {
	case direct && t.DigitalAGC, !direct && t.AutoGain:
		return r.converter.agcGainDB()
	case direct:
		return directGainDB
	}
	return t.GainDB
}

// Info describes the receiver.
func (r *Receiver) Info() receiver.Info {
	return receiver.Info{Name: "sim:" + r.scenario.Name, Kind: receiver.Simulated, Detail: "simulated dongle", Peers: r.peers}
}

// Controls says which settings have an effect.
func (r *Receiver) Controls() receiver.Controls {
	if r.scenario.Dongle.Direct {
		return receiver.Controls{GainNote: "direct sampling bypasses the tuner's gain; use the digital AGC", DigitalAGC: true}
	}
	return receiver.Controls{GainsDB: slices.Clone(gainsDB)}
}

// Tuning returns the settings.
func (r *Receiver) Tuning() receiver.Tuning {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.tuning
}

// Tune changes the settings from the next chunk on, taking the nearest gain step.
func (r *Receiver) Tune(t receiver.Tuning) error {
	var l limits
	l.within("the simulated receiver's frequency", t.StationHz/1e6, minTuneHz/1e6, maxTuneHz/1e6, " MHz")
	l.level("the gain", t.GainDB)
	if l.err != nil {
		return l.err
	}
	t.GainDB = receiver.NearestGainDB(gainsDB, t.GainDB)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tuning = t
	return nil
}

// Close does nothing, as there is nothing to release.
func (r *Receiver) Close() error { return nil }
