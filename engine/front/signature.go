package front

import (
	"math"

	"tickscope/engine/measure"
)

// The signature of a line with the station's tones, and with its time code.
const (
	likelySignature = 2
	sureSignature   = 3
)

// signatureTones are the sidebands that tell the stations from other carriers.
var signatureTones = [...]struct{ hz, weight float64 }{
	{100, sureSignature},
	{440, likelySignature}, {500, likelySignature}, {600, likelySignature},
	{1000, 1}, {1200, 1}, {1500, 1}, // the markers; but any test transmitter sends 1000 Hz
}

const (
	// A pair of sidebands starts to count at this many deviations above its
	// surroundings, and counts in full at the second figure.
	faintSigmas, clearSigmas = 2, 8

	// A sideband's surroundings reach this far either way, within bounds in bins.
	surroundingsHz                   = 36
	minSurroundings, maxSurroundings = 5, 24

	// imageRatio is the most that a receiver lets through of a line's image: -17 dB.
	imageRatio = 0.02

	// skirt is the least that a carrier is taken to spill onto its sidebands.
	skirt = 1e-6
)

// signature weighs the evidence that l carries the station's modulation. A
// pair counts by its weaker side, and for less if it is uneven: a whistle next
// to the station has strong lines on one side only.
func (f *finder) signature(l line) (weight float64) {
	spilling, _ := f.near(l.bin) // of the DC, only what is not steady
	evidence := func(pair, background float64) float64 {
		sigmas := (pair/(background+skirt*spilling) - 1) * math.Sqrt(float64(f.averaged))
		return min(1, max(0, (sigmas-faintSigmas)/(clearSigmas-faintSigmas)))
	}
	for _, tone := range signatureTones {
		below, above := l.bin-tone.hz/f.binHz, l.bin+tone.hz/f.binHz
		lower, lowerFloor := f.near(below)
		upper, upperFloor := f.near(above)
		weaker, stronger, floor := min(lower, upper), max(lower, upper), max(lowerFloor, upperFloor)
		if weaker >= l.sum || weaker <= imageRatio*stronger {
			continue
		}
		if pair := weaker * min(1, weaker/(mirrorBalance*stronger)); evidence(pair, floor) > 0 {
			// A programme's speech or music is as strong at any pitch nearby.
			weight += tone.weight * evidence(pair, max(floor, min(f.surroundings(below), f.surroundings(above))))
		}
	}
	return weight
}

// surroundings returns the mean height of the spectrum near a place, but for its lines.
func (f *finder) surroundings(bin float64) float64 {
	var heights [2*maxSurroundings + 1]float64
	reach := min(maxSurroundings, max(minSurroundings, int(surroundingsHz/f.binHz)))
	for i := range 2*reach + 1 {
		heights[i] = float64(f.sum[wrap(int(math.Round(bin))-reach+i, len(f.sum))])
	}
	return measure.Median(heights[:2*reach+1]) / noiseQuantile(f.averaged, 0)
}
