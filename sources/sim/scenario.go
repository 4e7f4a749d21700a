package sim

import (
	"fmt"
	"strings"
	"time"

	"tickscope/engine/wwv"
	"tickscope/sources/ntp/simnet"
)

// Scenario is a whole station: the signal, the dongle, the host and its servers.
type Scenario struct {
	Name        string
	Description string

	// Signal is what reaches the antenna on 10 MHz, with its SNR against the
	// sky's noise. The dongle chooses the form of the samples.
	Signal  Signal
	BandsDB [6]float64 // added to the SNR on each of wwv.FrequenciesHz
	Dongle  Dongle
	Host    Host
	Servers []simnet.Server
	PollS   float64 // between the polls of each server; 1 by default

	Unfiltered bool // any high-pass cures its fault, so the demo starts lane A with none
}

// Scenarios returns the named scenarios. The first is the default.
func Scenarios() []Scenario {
	list := make([]Scenario, len(variations))
	for i, v := range variations {
		list[i] = healthy()
		list[i].Name, list[i].Description = v.name, v.description
		v.change(&list[i])
	}
	return list
}

// Lookup returns the named scenario, or the default when the name is empty.
func Lookup(name string) (Scenario, error) {
	var names []string
	for _, s := range Scenarios() {
		if name == "" || strings.EqualFold(name, s.Name) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Scenario{}, fmt.Errorf("there is no scenario %q; choose from %s", name, strings.Join(names, ", "))
}

// healthy is the scenario from which all others vary. It starts shortly before
// a minute, so that a marker is not long in coming, and clear of the voice.
func healthy() Scenario {
	return Scenario{
		Signal: Signal{
			Start: time.Date(2027, time.June, 15, 15, 22, 46, 700e6, time.UTC), Seed: 1, SNRDB: 25,
			Flags:    wwv.Flags{DUT1Tenths: -2, DSTAtStart: true, DSTAtEnd: true},
			Path:     Path{DelayS: 0.0042},
			ClockPPM: 12.4, WanderPPM: 0.05,
		},
		BandsDB: [6]float64{-50, -14, 0, -4, -20, -55},
		Dongle:  Dongle{GainDB: 28, NoiseFigureDB: 4, SkyDB: 20},
		Host:    Host{OffsetS: 0.0032, PPM: -3.1, LatencyS: 0.0008, JitterS: 0.0006},
		Servers: []simnet.Server{
			{Name: "near.sim", DelayS: 0.008, JitterS: 150e-6}, simnet.Right("city.sim"),
			{Name: "far.sim", DelayS: 0.042, JitterS: 900e-6}, simnet.Jittery("busy.sim"),
		},
	}
}
