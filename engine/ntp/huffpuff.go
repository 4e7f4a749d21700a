package ntp

import (
	"math"
	"slices"
	"time"
)

const bucketS = 900

// huffPuff corrects for a queue in one direction, as an upload makes. It
// remembers the least delay for some hours, and blames any excess on the
// direction that the offset points to. The zero huffPuff is off.
type huffPuff struct {
	leastS []float64 // of each bucket, as a ring
	bucket int64     // the number of the newest
}

func newHuffPuff(memory time.Duration) huffPuff {
	if memory == 0 {
		return huffPuff{}
	}
	// One more, for the bucket that is still filling.
	buckets := int(math.Ceil(memory.Seconds()/bucketS)) + 1
	return huffPuff{leastS: slices.Repeat([]float64{math.Inf(1)}, buckets)}
}

func (h *huffPuff) on() bool { return h.leastS != nil }

// add takes a delay and returns the least that is remembered.
func (h *huffPuff) add(atS, delayS float64) float64 {
	size, newest := int64(len(h.leastS)), int64(atS/bucketS)
	for h.bucket = max(h.bucket, newest-size); h.bucket < newest; {
		h.bucket++
		h.leastS[h.bucket%size] = math.Inf(1)
	}
	h.leastS[h.bucket%size] = min(h.leastS[h.bucket%size], delayS)
	return slices.Min(h.leastS)
}

// towardZero returns what to add to an offset against the software clock, whose
// delay was excessS above the least.
func towardZero(offsetS, excessS float64) float64 { return -math.Copysign(excessS/2, offsetS) }
