package radio

import (
	"tickscope/engine/dsp"
	"tickscope/engine/measure"
	"tickscope/engine/timecode"
	"tickscope/engine/wwv"
)

// The parts of a second that the time code is read from. The lead and the rest
// stay clear of the silent zone and of a second station's later edges.
const (
	leadFromS, leadBlocks = 0.04, 3
	bodyFromS, partBlocks = 0.2, 6
	restFromS, restBlocks = 0.83, 3

	strongLead = 30 // times a block's noise
)

func dataFilter() dsp.Filter { return dsp.LowPass(4, 150, rateHz) }

// dataChannel measures the 100 Hz subcarrier. No lane's settings touch it.
type dataChannel struct {
	filter  dsp.Filter
	tone    narrow
	scratch [stepSamples]float32
}

func (d *dataChannel) add(samples []float32) {
	filtered := d.scratch[:copy(d.scratch[:], samples)]
	d.filter.Run(filtered)
	d.tone.add(filtered)
}

// pulseMeter reads one time-code pulse a second out of the data channel.
type pulseMeter struct {
	cycles     float64    // the subcarrier's phase at the start of the second
	noise      float64    // of a block
	busy, idle blockNoise // as measured in all parts of the second, and in its rest
	endMs      measure.Value
}

// read measures the second from onsetS to nextS, and the lead of the next.
// The phase advances by lengthS, which unlike the onsets never jumps.
func (m *pulseMeter) read(tone *narrow, onsetS, nextS, lengthS, shiftHz float64) (pulse timecode.Pulse, nextLead timecode.Level) {
	var lead, next [leadBlocks]complex128
	var body [2 * partBlocks]complex128
	var rest [restBlocks]complex128
	tone.blocks(lead[:], onsetS+leadFromS, shiftHz)
	tone.blocks(body[:], onsetS+bodyFromS, shiftHz)
	tone.blocks(rest[:], onsetS+restFromS, shiftHz)
	tone.blocks(next[:], nextS+leadFromS, shiftHz)
	middle, late := body[:partBlocks], body[partBlocks:]
	// A strong pulse can spare its edges, which a second station or a slow filter blurs.
	var inner [2 * partBlocks]complex128
	fromS := bodyFromS
	if m.noise > 0 && power(mean(lead[:])-mean(rest[:])) > strongLead*m.noise {
		fromS += wwv.CodeStartS
		tone.blocks(inner[:], onsetS+fromS, shiftHz)
		middle, late = inner[:partBlocks-1], inner[partBlocks:2*partBlocks-1]
	}

	freedom := float64(leadBlocks + len(middle) + len(late) + restBlocks - 4)
	m.busy.learn((scatter(lead[:])+scatter(middle)+scatter(late)+scatter(rest[:]))/freedom, 3, 15)
	m.idle.learn(scatter(rest[:])/(restBlocks-1), 6, 40)
	// Fading scatters the pulses too, but that is no noise for a second without one.
	m.noise = max(minNoise, min(m.busy.mean, m.idle.mean*(1.5+8/m.idle.weight)))

	level := func(blocks []complex128, fromS float64) timecode.Level {
		n := float64(len(blocks))
		// What scatters the blocks beyond the noise is a voice or a fade, and does not average down.
		unrest := max(0, scatter(blocks)/(n-1)-(2+9/n)*m.noise) / 3
		// Less than noise alone gives one time in a thousand: the audio was muted or turned down.
		if n*power(mean(blocks))+scatter(blocks) < min(m.noise, m.idle.mean+minNoise)*square(n-2.5)/12 {
			unrest = 1
		}
		return timecode.Level{Z: mean(blocks) * dsp.Phasor(m.cycles-shiftHz*fromS), Variance: m.noise/n + unrest}
	}
	pulse = timecode.Pulse{
		Lead: level(lead[:], leadFromS), Rest: level(rest[:], restFromS),
		Middle: level(middle, fromS), Late: level(late, fromS),
	}
	m.timePulse(pulse.Lead, mean(lead[:]), body[:])
	m.cycles += wwv.CodeHz*(lengthS-1) - shiftHz*lengthS
	return pulse, level(next[:], leadFromS)
}

// timePulse finds where a pulse ends, when it is strong enough to show that.
func (m *pulseMeter) timePulse(lead timecode.Level, on complex128, body []complex128) {
	const leastEnergy = 30
	if m.endMs = (measure.Value{}); power(on) < leastEnergy*lead.Variance {
		return
	}
	var end int
	var sum, best float64
	for i, z := range body {
		if sum += power(z) - power(on)/4; sum > best {
			end, best = i+1, sum
		}
	}
	m.endMs = measure.Of(1000 * (bodyFromS + float64(end)*blockS))
}
