package front

import (
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/measure"
	"tickscope/engine/sample"
)

const (
	// A frame is as long as a fading carrier stays in one bin, and in a wide
	// band as long as memory and time allow.
	finderFrameS   = 0.5
	maxFinderFrame = 1 << 17

	// maxAveraged is when the average starts afresh, to forget what has gone.
	maxAveraged = 128
	// watchAveraged is the same while the finder only watches for a change.
	watchAveraged = 8

	// A frame is weighed in parts, and one with over crashPower times the usual
	// power counts for less. Modulation alone adds only half.
	frameParts = 64
	crashPower = 3

	// The least time from one frame to the next, at each pace. A wide band's
	// frames are dear, so their samples are rationed too.
	startingSamplesPerS            = 1 << 20
	eagerPeriodS, eagerSamplesPerS = 0.25, 1 << 18
	idlePeriodS, idleSamplesPerS   = 1, 1 << 14
)

// pace is how hard the finder works.
type pace uint8

const (
	starting pace = iota
	eager
	idle
	watching
	resting
)

// finder averages the band's spectrum and lists the lines in it.
type finder struct {
	band        *band
	binHz       float64
	periodogram periodogram
	dcTurns     []complex64 // over one part of a frame
	pace        pace

	filled int // samples in the frame
	waited int // samples let go since the last frame

	sum      []float32 // of each bin's power, without the receiver's DC
	dcSum    float64   // of that
	averaged int
	fresh    bool // a frame has been added since the lines were listed

	floors []float64 // the noise's sum in each stretch of bins
	found  []line
}

func newFinder(b *band) *finder {
	size := min(maxFinderFrame, 1<<int(math.Round(math.Log2(finderFrameS*b.rateHz))))
	f := &finder{
		band: b, binHz: b.rateHz / float64(size), periodogram: newPeriodogram(size), waited: math.MaxInt32,
		sum: make([]float32, size), floors: make([]float64, size/stretchBins), found: make([]line, 0, maxLines+1),
	}
	f.dcTurns = make([]complex64, size/frameParts)
	f.restart()
	return f
}

// restart is for a band that has moved.
func (f *finder) restart() {
	f.forget()
	for i := range f.dcTurns {
		f.dcTurns[i] = complex64(f.dcPhasor(i))
	}
}

// pause returns how many samples to let go between frames.
func (f *finder) pause() int {
	size := float64(len(f.sum))
	periodS := size / startingSamplesPerS
	switch f.pace {
	case eager:
		periodS = max(eagerPeriodS, size/eagerSamplesPerS)
	case idle, watching:
		periodS = max(idlePeriodS, size/idleSamplesPerS)
	}
	return int(periodS*f.band.rateHz - size)
}

func (f *finder) take(block sample.Block) {
	if f.pace == resting {
		f.forget()
		return
	}
	frame := f.periodogram.frame
	for at, frames := 0, (len(block.CU8)+len(block.F32))/2; at < frames; {
		if pause := f.pause(); f.filled == 0 && f.waited < pause {
			n := min(frames-at, pause-f.waited)
			at, f.waited = at+n, f.waited+n
			continue
		}
		n := min(frames-at, len(frame)-f.filled)
		load(frame[f.filled:f.filled+n], block, 2*at)
		if at, f.filled = at+n, f.filled+n; f.filled == len(frame) {
			f.addFrame()
		}
	}
}

// load fills dst from the block's values, starting at first.
func load(dst []complex64, block sample.Block, first int) {
	if len(block.CU8) > 0 {
		for i := range dst {
			dst[i] = complex(dsp.FromCU8(block.CU8[first+2*i]), dsp.FromCU8(block.CU8[first+2*i+1]))
		}
		return
	}
	for i := range dst {
		dst[i] = complex(dsp.Tame(block.F32[first+2*i]), dsp.Tame(block.F32[first+2*i+1]))
	}
}

// forget drops the average and the frame in hand.
func (f *finder) forget() { f.averaged, f.filled, f.fresh = 0, 0, false }

func (f *finder) addFrame() {
	f.filled, f.waited = 0, 0
	gains, standard := partGains(f.periodogram.frame)
	if standard == 0 {
		return // silence
	}
	if f.averaged == maxAveraged || f.pace == watching && f.averaged >= watchAveraged {
		f.averaged = 0
	}
	if f.averaged == 0 {
		clear(f.sum)
		f.dcSum = 0
	}
	dc := f.measureDC(&gains)
	f.dcSum += power(scaled(dc, standard))
	f.condition(&gains, dc)
	for i, z := range f.periodogram.transform() {
		f.sum[i] += power32(z)
	}
	f.averaged++
	f.fresh = true
}

// measureDC returns the frame's DC, with the weights that its spectrum will have.
func (f *finder) measureDC(gains *[frameParts]float64) (dc complex128) {
	if !f.band.holdsDC() {
		return 0
	}
	frame, size := f.periodogram.frame, len(f.dcTurns)
	weights := 0.0
	for part, gain := range gains {
		var sum complex64
		var weight float32
		samples, window := frame[part*size:][:size], f.periodogram.window[part*size:][:size]
		for i, turn := range f.dcTurns {
			sum, weight = sum+scaled32(dsp.Times(samples[i], conj32(turn)), window[i]), weight+window[i]
		}
		dc += scaled(complex128(sum)*f.dcPhasor(-part*size), gain)
		weights += gain * float64(weight)
	}
	return scaled(dc, 1/weights)
}

// condition takes the DC out of the frame, since it would hide a carrier in
// the bins next to it, and applies the gains.
func (f *finder) condition(gains *[frameParts]float64, dc complex128) {
	frame, size := f.periodogram.frame, len(f.dcTurns)
	for part, gain := range gains {
		samples, start, by := frame[part*size:][:size], complex64(dc*f.dcPhasor(part*size)), float32(gain)
		for i, turn := range f.dcTurns {
			samples[i] = scaled32(samples[i]-dsp.Times(start, turn), by)
		}
	}
}

// dcPhasor returns how far the DC turns in some samples of the band.
func (f *finder) dcPhasor(samples int) complex128 {
	return dsp.Phasor(-f.band.centerHz / f.band.rateHz * float64(samples))
}

// partGains returns the gain that brings a frame to a standard power, so that
// a change of the receiver's does not upset the average, and for each part the
// same gain, or less in a crash.
func partGains(frame []complex64) (gains [frameParts]float64, standard float64) {
	var powers [frameParts]float64
	size := len(frame) / frameParts
	for part := range powers {
		var sum float32
		for _, z := range frame[part*size:][:size] {
			sum += power32(z)
		}
		powers[part] = float64(sum)
	}
	sorted := powers
	usual := measure.Median(sorted[:])
	if usual == 0 {
		return gains, 0
	}
	standard = 1 / math.Sqrt(usual)
	for part, p := range powers {
		gains[part] = standard * min(1, crashPower*usual/p)
	}
	return gains, standard
}
