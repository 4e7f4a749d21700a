package stability

import (
	"math/bits"

	"tickscope/engine/measure"
)

// moments holds the exact sums of a set of integers, so that taking a value out
// undoes putting it in, however many came between.
type moments struct {
	count                 uint64
	sum                   int64
	squaresHi, squaresLow uint64
}

func (m *moments) add(v int64) {
	hi, low := square(v)
	low, carry := bits.Add64(m.squaresLow, low, 0)
	*m = moments{m.count + 1, m.sum + v, m.squaresHi + hi + carry, low}
}

func (m *moments) remove(v int64) {
	hi, low := square(v)
	low, borrow := bits.Sub64(m.squaresLow, low, 0)
	*m = moments{m.count - 1, m.sum - v, m.squaresHi - hi - borrow, low}
}

func (m *moments) mean() float64 { return float64(m.sum) / float64(m.count) }

// variance is (n·Σv² - (Σv)²) / n², with the subtraction done in 128 bits.
func (m *moments) variance() float64 {
	hi, low := bits.Mul64(m.count, m.squaresLow)
	sumHi, sumLow := square(m.sum)
	low, borrow := bits.Sub64(low, sumLow, 0)
	hi += m.count*m.squaresHi - sumHi - borrow
	return (float64(hi)*0x1p64 + float64(low)) / float64(m.count*m.count)
}

func square(v int64) (hi, low uint64) { return bits.Mul64(magnitude(v), magnitude(v)) }

func magnitude(v int64) uint64 { return uint64(max(v, -v)) }

// slidingPeak gives the greatest of the latest values. It queues only those
// that no later value has matched, so each enters and leaves the queue once.
type slidingPeak struct {
	queue      []numbered // a ring whose length is a power of two
	head, tail uint64
	size, seen uint64
}

type numbered struct{ number, value uint64 }

func newSlidingPeak(size int) slidingPeak {
	return slidingPeak{queue: make([]numbered, 1<<bits.Len(uint(size))), size: uint64(size)}
}

func (p *slidingPeak) add(value uint64) (peak uint64) {
	mask := uint64(len(p.queue) - 1)
	for p.tail != p.head && p.queue[(p.tail-1)&mask].value <= value {
		p.tail--
	}
	p.seen++
	p.queue[p.tail&mask] = numbered{p.seen, value}
	p.tail++
	if p.seen-p.queue[p.head&mask].number >= p.size {
		p.head++
	}
	return p.queue[p.head&mask].value
}

func (p *slidingPeak) reset() { p.head = p.tail }

// unroll copies a history to the start of scratch, oldest first.
func unroll(h *measure.History[float64], scratch []float64) []float64 {
	for i := range h.Len() {
		scratch[i] = *h.At(i)
	}
	return scratch[:h.Len()]
}
