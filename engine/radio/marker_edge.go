package radio

import (
	"math"
	"math/cmplx"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// The fast marker detector times the edge of a strong marker, and needs no
// knowledge of the second.

const (
	markerEdgeErrorS = 0.0006
	markerSlackS     = 0.015
	mergedSlackS     = 0.05 // two stations' markers run together
)

// markerShaped reports whether a pulse is 800 ms of steady tone.
func (p pulse) markerShaped(slackS float64) bool {
	return p.lengthS > wwv.MarkerS-markerSlackS && p.lengthS < wwv.MarkerS+slackS && p.mean > 0.2
}

// hasCode reports whether 100 Hz came and went with a long pulse. A marker has
// none, so such a pulse is a harmonic of a position pulse.
func (r *Receiver) hasCode(p pulse) bool {
	var during [markerBlocks - 2]complex128
	var before [tailBlocks]complex128
	r.data[railI].tone.blocks(during[:], p.onsetS+blockS, 0)
	r.data[railI].tone.blocks(before[:], p.onsetS-1+tailFromS, 0)
	on := power(mean(during[:]))
	return on > 4*power(mean(before[:])) && on > scatter(during[:])/float64(len(during)) && on > p.power/1000
}

// hearMarker takes a marker that the fast detector has timed.
func (r *Receiver) hearMarker(p pulse, tone int) {
	if r.hasCode(p) || !r.isTone(p, tone) || !r.isLoudest(p) {
		return
	}
	if r.count == nil || r.count.away(p.onsetS) {
		r.offer(candidate{
			station: p.station, source: fromMarker, onsetS: p.onsetS, onsetErrorS: markerEdgeErrorS,
			lengthS: 1, lengthErrorS: crystalRange / 2, markerPower: p.power,
		})
	}
	if r.count != nil && !r.count.away(p.onsetS) {
		r.count.edgeS[p.station] = measure.Of(p.onsetS)
	}
}

// isLoudest reports whether a long pulse is much of all the sound, as a marker is.
// The harmonics of the 500 Hz tone come and go in the same bands, far below it.
func (r *Receiver) isLoudest(p pulse) bool {
	const leastShare, stride = 0.1, 10 * tickSamples
	var total average
	audio := &r.lanes[r.active].audio[railI]
	for n := sampleAt(p.onsetS); n < sampleAt(p.onsetS+p.lengthS); n += stride {
		total.add(meanPower(audio.window(n)[:]), math.Inf(1))
	}
	return p.mean*p.power/2 > leastShare*total.mean
}

// isTone reports whether a long pulse keeps its phase from bin to bin, at whatever
// pitch. A burst of noise does not.
func (r *Receiver) isTone(p pulse, tone int) bool {
	var bins [markerBlocks * blockBins]complex128
	var turn complex128
	var total float64
	r.markers[tone].read(bins[:], p.onsetS)
	for i, z := range bins[1:] {
		turn, total = turn+z*cmplx.Conj(bins[i]), total+power(z)
	}
	return cmplx.Abs(turn) > total/2
}

// isHour reports whether a long pulse is the hour's tone, seen through a tick filter's side lobe.
func (r *Receiver) isHour(p pulse) bool {
	tonePower := func(tone int) (sum float64) {
		var blocks [markerBlocks]complex128
		r.markers[tone].blocks(blocks[:], p.onsetS, 0)
		for _, z := range blocks {
			sum += power(z)
		}
		return sum
	}
	return tonePower(hourTone) > tonePower(int(p.station))
}

func (c *channel) tuneToHour() {
	for station := range c.tones {
		c.tones[station] = tone{matched: newMatched(wwv.HourMarkerHz, Rectangular), undo: 1}
	}
}

// listenForHour finds pulses of the hour's tone, which the tick filters all but reject.
func (r *Receiver) listenForHour() {
	h := &r.hour
	if behind := r.samples - 2*stepSamples; h.next < behind {
		h.next, h.open = behind, false
	}
	r.pulses = h.run(&r.plain, 0, r.pulses[:0])
	for _, p := range r.pulses {
		// Both stations send this tone, so it names neither.
		if r.count != nil {
			p.station = r.count.referenceStation
		}
		if p.markerShaped(markerSlackS) && p.onsetS >= r.freshS && r.isHour(p) {
			r.hearMarker(p, hourTone)
		}
	}
}
