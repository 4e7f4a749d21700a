package sources

import (
	"tickscope/engine/measure"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

// openSimulator opens sim:SCENARIO; the scenario may be empty.
func openSimulator(scenario string, o Options) (receiver.Source, error) {
	r, err := sim.Open(scenario, sim.Options{
		StationHz: o.StationHz, RateHz: o.RateHz, DigitalAGC: o.DigitalAGC,
		GainDB: measure.Value{V: o.Gain.DB, OK: o.Gain.Set && !o.Gain.Auto}, AutoGain: o.Gain.Auto,
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}
