package radio

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

const (
	markerBlocks, tailBlocks = 16, 3
	tailFromS                = 0.84

	// The slow detector needs markerEnergy, or dueMarkerEnergy in what is known to be second 0.
	markerEnergy, dueMarkerEnergy = 14, 8

	hourTone    = wwv.Stations
	markerTones = wwv.Stations + 1
)

// markerMeter is the slow, narrow detector for one tone.
type markerMeter struct {
	noise blockNoise // of a block
}

// marker is what the slow detector makes of one second.
type marker struct {
	energy float64 // 0 unless the tone has a marker's length
	power  float64
	hour   bool
	edgeS  measure.Value // from the fast detector
}

// read looks for 800 ms of tone from onsetS.
func (m *markerMeter) read(tone *narrow, onsetS, shiftHz float64) marker {
	var blocks [markerBlocks]complex128
	var before, after [tailBlocks]complex128
	if !tone.blocks(blocks[:], onsetS, shiftHz) {
		return marker{}
	}
	tone.blocks(before[:], onsetS-1+tailFromS, shiftHz)
	tone.blocks(after[:], onsetS+tailFromS, shiftHz)

	// Neighbouring blocks differ by noise or a voice, and hardly by fading.
	var local float64
	for i := 1; i < markerBlocks; i++ {
		local += power(blocks[i]-blocks[i-1]) / (2 * (markerBlocks - 1))
	}
	m.noise.learn(local, 2, 20)
	noise := max(minNoise, m.noise.mean, local/1.6)

	// Fading turns the phase, so a strong marker is added up in quarters.
	const quarter, quartersExtra = markerBlocks / 4, 8
	var quarters float64
	for i := 0; i < markerBlocks; i += quarter {
		quarters += power(mean(blocks[i:i+quarter])) * quarter / noise
	}
	whole := power(mean(blocks[:])) * markerBlocks / noise
	found := marker{energy: max(whole, quarters-quartersExtra)}
	found.power = found.energy * noise / markerBlocks

	// A tone that runs on, or came before, is not a marker.
	outside := max(power(mean(before[:])), power(mean(after[:])))
	if outside > found.power/4 && outside*tailBlocks > 5*noise || !lasts(blocks[:], noise) {
		return marker{}
	}
	return found
}

// lasts reports whether a tone fills all the blocks, as another station's pips
// of 100 to 500 ms and a syllable do not.
func lasts(blocks []complex128, noise float64) bool {
	var parts [3]float64
	for i, part := range [...][]complex128{blocks[1:4], blocks[4:10], blocks[11:]} {
		for _, z := range part {
			parts[i] += (power(z) - noise) / float64(len(part))
		}
	}
	strongest := max(parts[0], parts[1], parts[2])
	if strongest > 30*noise {
		return min(parts[0], parts[1], parts[2]) > math.Max(strongest/100, 2*noise)
	}
	// Too weak to see in parts: 800 ms must explain it better than any start of it does.
	whole := power(mean(blocks)) * markerBlocks
	for _, length := range [...]int{2, 6, 10} {
		if power(mean(blocks[:length]))*float64(length) > whole+2*noise {
			return min(parts[0], parts[1], parts[2]) > max(strongest/5, 1.5*noise)
		}
	}
	return true
}
