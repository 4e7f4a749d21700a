package sim

import (
	"math"

	"tickscope/sources/receiver"
)

// Dongle is an RTL-SDR on its antenna. Too little gain leaves the signal under
// the converter's noise, and too much clips its eight bits.
type Dongle struct {
	GainDB        float64 // at the start
	NoiseFigureDB float64 // of the tuner alone
	SkyDB         float64 // the antenna's noise at 10 MHz, above thermal noise
	CrowdDB       float64 // the broadcasters next door, above the sky's noise in the whole band; 0 for none
	Direct        bool    // direct sampling: the tuner and its gain are bypassed
}

const (
	converterDB    = 35          // the converter's noise above thermal, referred to the antenna at a gain of 0 dB
	converterSigma = 0.5 / 127.5 // that noise in each value, its rounding included
	roundingSigma  = 0.2887 / 127.5
	dcOffset       = 0.8 / 127.5
	directGainDB   = 15  // of the fixed amplifier ahead of direct sampling
	agcRMS         = 0.2 // of each value, where either automatic gain aims

	// carrierPlace is the carrier's distance above the centre, as a share of the rate, which keeps it clear of the DC spike.
	carrierPlace = 3.0 / 16
)

// gainsDB are the steps of the R820T.
var gainsDB = []float64{
	0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4,
	28, 29.7, 32.8, 33.8, 36.4, 37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48, 49.6,
}

// skyDB returns the antenna's noise, which falls by 10 dB a decade on a short wire.
func (d Dongle) skyDB(hz float64) float64 { return d.SkyDB - 10*math.Log10(hz/defaultStationHz) }

// tunerLossDB returns what the tuner's own noise takes from the SNR at any gain.
func (d Dongle) tunerLossDB(hz float64) float64 {
	return 10 * math.Log10(1+math.Pow(10, (d.NoiseFigureDB-d.skyDB(hz))/10))
}

// converter amplifies a Generator's IQ and makes eight bits of it.
type converter struct {
	scale float64 // from the Generator's values to full scale, at a gain of 0 dB
	rms   float64 // of each value at that gain, but for fading and crashes
	crowd *crowd
	noise random
}

func newConverter(d Dongle, g *Generator) converter {
	hz := g.signal.StationHz
	skySigma := converterSigma * amplitude(d.skyDB(hz)-converterDB)
	noiseSigma := skySigma * amplitude(d.tunerLossDB(hz))
	c := converter{scale: noiseSigma / g.sigma, noise: newRandom(g.signal.Seed, forReceiver, uint64(hz))}
	power := noiseSigma * noiseSigma
	for _, r := range g.air.rays {
		power += math.Pow(c.scale*g.tick*magnitude(r.level), 2) / 2
	}
	if d.CrowdDB > 0 {
		sigma := skySigma * amplitude(d.CrowdDB)
		c.crowd, power = &crowd{sigma: float32(sigma / c.scale)}, power+sigma*sigma
	}
	c.rms = math.Sqrt(power)
	return c
}

// agcGainDB returns the gain that an automatic control settles on.
func (c *converter) agcGainDB() float64 {
	return receiver.NearestGainDB(gainsDB, 20*math.Log10(agcRMS/c.rms))
}

// convert appends the bytes for values, which it overwrites.
func (c *converter) convert(dst []byte, values []float32, gainDB float64) []byte {
	if c.crowd != nil {
		c.crowd.add(values)
	}
	gain := float32(c.scale * amplitude(gainDB))
	for i, v := range values {
		values[i] = gain*v + dcOffset
	}
	c.noise.addNoise(values, float32(math.Sqrt(converterSigma*converterSigma-roundingSigma*roundingSigma)))
	return appendCU8(dst, values)
}
