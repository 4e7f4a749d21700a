package dsp

import (
	"fmt"
	"math"
	"slices"
)

const (
	// oversampling is how far above the output rate the first stage stops. At
	// 6, its aliases are 68 dB down at the pass band's edge.
	oversampling = 6

	// chunkValues is how much input is taken at a time, to stay in the cache.
	chunkValues = 32768
)

// Downconverter brings one frequency of an IQ stream to 0 Hz and changes the
// rate: decimator, mixer, polyphase filter. Output n belongs to n/outRateHz
// seconds after the first frame, whatever the size of the blocks. A stream is
// whole frames in one encoding. Samples that are not finite count as 0.
type Downconverter struct {
	inRateHz, outRateHz float64

	decimator *decimator // nil for a slow stream
	mixer     mixer
	filter    *polyphase // nil when the rates are equal

	frames  int64
	isBytes bool
	pairs   []float32 // between the stages
}

// NewDownconverter returns a Downconverter that brings shiftHz to 0 Hz.
func NewDownconverter(inRateHz, outRateHz, shiftHz float64) (*Downconverter, error) {
	if err := checkRates(inRateHz, outRateHz); err != nil {
		return nil, err
	}
	if !(math.Abs(shiftHz) <= inRateHz/2) {
		return nil, fmt.Errorf("%g Hz from the centre is outside a band of %g samples a second", shiftHz, inRateHz)
	}
	d := &Downconverter{inRateHz: inRateHz, outRateHz: outRateHz}
	factor, lift := max(1, int(inRateHz/(oversampling*outRateHz))), 0.0
	if factor > 1 {
		d.decimator, lift = newDecimator(factor), splineDroop
	}
	if inRateHz != outRateHz {
		d.filter = newPolyphase(inRateHz/float64(factor), outRateHz, 2, lift)
	}
	d.Retune(shiftHz)
	return d, nil
}

// Retune brings another frequency to 0 Hz from now on. The phase and the count
// run on, and nothing is allocated, so a control loop may steer with it.
func (d *Downconverter) Retune(shiftHz float64) {
	cycles := shiftHz / d.inRateHz
	if d.decimator != nil {
		d.decimator.tune(cycles)
		cycles *= float64(d.decimator.factor)
	}
	d.mixer.tune(cycles)
}

// Reset begins a new stream, at the same tuning.
func (d *Downconverter) Reset() {
	d.frames, d.isBytes = 0, false
	d.mixer.reset()
	if d.decimator != nil {
		d.decimator.reset()
	}
	if d.filter != nil {
		d.filter.reset()
	}
}

// CU8 appends to dst the outputs that src, a dongle's I, Q bytes, completes.
func (d *Downconverter) CU8(dst []complex64, src []byte) []complex64 {
	for chunk := range slices.Chunk(src, chunkValues) {
		d.isBytes = true
		d.frames += int64(len(chunk) / 2)
		if d.decimator != nil {
			d.pairs = d.decimator.cu8(d.pairs[:0], chunk)
		} else {
			d.pairs = slices.Grow(d.pairs[:0], len(chunk))[:len(chunk)]
			for i, b := range chunk {
				d.pairs[i] = FromCU8(b)
			}
		}
		dst = d.mixAndFilter(dst)
	}
	return dst
}

// F32 appends to dst the outputs that src, I, Q pairs, completes.
func (d *Downconverter) F32(dst []complex64, src []float32) []complex64 {
	for chunk := range slices.Chunk(src, chunkValues) {
		d.frames += int64(len(chunk) / 2)
		if d.decimator != nil {
			d.pairs = d.decimator.f32(d.pairs[:0], chunk)
		} else {
			d.pairs = append(d.pairs[:0], chunk...)
		}
		dst = d.mixAndFilter(dst)
	}
	return dst
}

// Flush ends the stream and appends the outputs still inside the filters.
func (d *Downconverter) Flush(dst []complex64) []complex64 {
	if d.filter == nil {
		return dst
	}
	if first := d.decimator; first != nil {
		if d.isBytes {
			d.pairs = first.cu8(d.pairs[:0], silentBytes(first.width/2-first.reach-1))
		} else {
			d.pairs = first.f32(d.pairs[:0], make([]float32, first.width-2*first.reach-2))
		}
		dst = d.mixAndFilter(dst)
	}
	d.filter.finish()
	return d.drain(dst)
}

func (d *Downconverter) mixAndFilter(dst []complex64) []complex64 {
	pairs := d.pairs[:len(d.pairs)&^1]
	d.mixer.mix(pairs)
	if d.filter != nil {
		d.filter.push(pairs)
		return d.drain(dst)
	}
	for i := 0; i+1 < len(pairs); i += 2 {
		dst = append(dst, complex(Tame(pairs[i]), Tame(pairs[i+1])))
	}
	return dst
}

func (d *Downconverter) drain(dst []complex64) []complex64 {
	for total := outputCount(d.frames, d.inRateHz, d.outRateHz); d.filter.made < total; {
		i, q, ok := d.filter.next()
		if !ok {
			break
		}
		dst = append(dst, complex(i, q))
	}
	return dst
}
