package front

import (
	"math"
	"slices"

	"tickscope/engine/measure"
)

const (
	// The noise floor is the median of every fourth bin in a stretch.
	stretchBins = 256
	floorBins   = 64

	lineSigmas   = 6    // noise passes this in one bin in 1e9
	dynamicRange = 1e-9 // anything further below the strongest line is rounding
	maxLines     = 96   // a broadcast band has about as many carriers

	// spurRatio is how far below a carrier an 8-bit receiver's spurs of it lie: 35 dB.
	spurRatio = 3e-4

	// clearSideband is how far over the floor a sideband is when noise cannot pass for its mirror.
	clearSideband = 6

	// splatterRatio bounds what the edges of the pulses spread between the tones: -25 dB.
	splatterRatio = 3e-3

	// mirrorBalance is the least ratio of powers within a pair of sidebands.
	mirrorBalance = 0.25
	maxAudioHz    = 5000
)

// line is a peak in the band's spectrum that may be the carrier.
type line struct {
	hz        float64 // from the input's centre
	overNoise float64 // its power over the noise's in 1 Hz
	signature float64 // the weights of the signatureTones seen on both sides of it
	faint     bool    // it may be a spur of a far stronger carrier

	bin, sum float64 // its place in the finder's spectrum, and its height there
}

// lines lists the peaks that are not sidebands of a stronger one, strongest
// first. The slice is valid until the next call.
func (f *finder) lines() []line {
	f.fresh, f.found = false, f.found[:0]
	if f.averaged == 0 {
		return nil
	}
	f.measureFloors()
	size, threshold := len(f.sum), noiseQuantile(f.averaged, lineSigmas)
	for i, sum := range f.sum {
		if float64(sum) > threshold*f.floors[i/stretchBins] && sum > f.sum[wrap(i-1, size)] && sum >= f.sum[wrap(i+1, size)] {
			f.insert(f.lineAt(i))
		}
	}
	if bin := -f.band.centerHz / f.binHz; f.dcSum > threshold*f.floorAt(bin) {
		f.insert(f.newLine(0, bin, f.dcSum))
	}
	kept, strongest := f.found[:0], 0.0
	for _, l := range f.found {
		if !slices.ContainsFunc(kept, func(carrier line) bool { return f.isSideband(l, carrier) }) {
			l.signature, l.faint = f.signature(l), l.sum < spurRatio*strongest
			if math.Abs(l.hz) >= spikeBins*f.binHz || l.signature > 0 {
				strongest = max(strongest, l.sum)
			}
			kept = append(kept, l)
		}
	}
	return kept
}

// noiseQuantile returns how far above its mean a sum of n noise powers is when
// it is sigmas deviations high (the Wilson-Hilferty approximation).
func noiseQuantile(n int, sigmas float64) float64 {
	v := 1 / (9 * float64(n))
	return math.Pow(1-v+sigmas*math.Sqrt(v), 3)
}

// measureFloors gives each stretch the highest floor of it and its neighbours,
// so that the slope of a filter's edge is not taken for lines.
func (f *finder) measureFloors() {
	least, toMean := dynamicRange*max(f.dcSum, float64(slices.Max(f.sum))), 1/noiseQuantile(f.averaged, 0)
	clear(f.floors)
	var bins [floorBins]float64
	for stretch := range f.floors {
		for i := range bins {
			bins[i] = float64(f.sum[stretch*stretchBins+i*stretchBins/floorBins])
		}
		floor := max(least, toMean*measure.Median(bins[:]))
		for near := stretch - 1; near <= stretch+1; near++ {
			at := &f.floors[wrap(near, len(f.floors))]
			*at = max(*at, floor)
		}
	}
}

func (f *finder) lineAt(i int) line {
	size := len(f.sum)
	height := func(k int) float64 { return math.Sqrt(float64(f.sum[wrap(k, size)])) }
	bin := float64(i) + hannOffset(height(i-1), height(i), height(i+1))
	return f.newLine(f.band.centerHz+math.Remainder(bin, float64(size))*f.binHz, bin, float64(f.sum[i]))
}

func (f *finder) newLine(hz, bin, sum float64) line {
	return line{hz: hz, overNoise: (sum/f.floorAt(bin) - 1) * hannNoiseBins * f.binHz, bin: bin, sum: sum}
}

func (f *finder) floorAt(bin float64) float64 {
	return f.floors[wrap(int(math.Round(bin)), len(f.sum))/stretchBins]
}

// hannOffset returns how far a tone lies from the middle of three bins, given their amplitudes.
func hannOffset(below, peak, above float64) float64 {
	return 2 * (above - below) / (below + 2*peak + above)
}

func (f *finder) insert(l line) {
	if !f.band.reaches(l.hz) {
		return
	}
	at := len(f.found)
	for at > 0 && f.found[at-1].sum < l.sum {
		at--
	}
	f.found = slices.Insert(f.found, at, l)
	f.found = f.found[:min(len(f.found), maxLines)]
}

// near returns the higher of the two bins around a place, and the floor there.
func (f *finder) near(bin float64) (sum, floor float64) {
	i := wrap(int(math.Floor(bin)), len(f.sum))
	return float64(max(f.sum[i], f.sum[wrap(i+1, len(f.sum))])), f.floorAt(bin)
}

// isSideband reports whether l has its like on the other side of the carrier.
func (f *finder) isSideband(l, carrier line) bool {
	if math.Abs(l.hz-carrier.hz) > maxAudioHz && l.sum > spurRatio*carrier.sum {
		return false
	}
	mirror, floor := f.near(2*carrier.bin - l.bin)
	return mirror-floor > mirrorBalance*l.sum && l.sum > mirrorBalance*mirror
}

// ownerOf returns the carrier, if there is one among lines, of which the power
// at hz is only a sideband.
func (f *finder) ownerOf(hz float64, lines []line) (carrier line, ok bool) {
	here := line{hz: hz, bin: (hz - f.band.centerHz) / f.binHz}
	sum, floor := f.near(here.bin)
	if here.sum = sum; f.averaged < watchAveraged {
		return line{}, false
	}
	for _, l := range lines {
		apartHz := math.Abs(l.hz - hz)
		if l.signature < likelySignature || apartHz > maxAudioHz {
			continue
		}
		if apartHz < minSameHz {
			return line{}, false // it has sidebands of its own
		}
		tone := sum > clearSideband*floor && sum < mirrorBalance*l.sum && f.isSideband(here, l)
		if splatter := sum < splatterRatio*l.sum && l.signature >= sureSignature; !ok && (tone || splatter) {
			carrier, ok = l, true
		}
	}
	return carrier, ok
}
