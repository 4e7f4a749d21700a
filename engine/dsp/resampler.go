package dsp

// Resampler changes the rate of real samples. Output n belongs to n/outRateHz
// seconds after the first input, whatever the size of the blocks. Samples that
// are not finite count as 0.
type Resampler struct {
	inRateHz, outRateHz float64
	filter              *polyphase // nil when the rates are equal
	frames              int64
}

// NewResampler returns a Resampler between any two rates.
func NewResampler(inRateHz, outRateHz float64) (*Resampler, error) {
	if err := checkRates(inRateHz, outRateHz); err != nil {
		return nil, err
	}
	r := &Resampler{inRateHz: inRateHz, outRateHz: outRateHz}
	if inRateHz != outRateHz {
		r.filter = newPolyphase(inRateHz, outRateHz, 1, 0)
	}
	return r, nil
}

// Process appends to dst the outputs that src completes.
func (r *Resampler) Process(dst, src []float32) []float32 {
	if r.filter == nil {
		return appendTamed(dst, src)
	}
	r.frames += int64(len(src))
	r.filter.push(src)
	return r.drain(dst)
}

// Flush ends the stream and appends the outputs still inside the filter.
func (r *Resampler) Flush(dst []float32) []float32 {
	if r.filter == nil {
		return dst
	}
	r.filter.finish()
	return r.drain(dst)
}

func (r *Resampler) drain(dst []float32) []float32 {
	for total := outputCount(r.frames, r.inRateHz, r.outRateHz); r.filter.made < total; {
		even, odd, ok := r.filter.next()
		if !ok {
			break
		}
		dst = append(dst, even+odd)
	}
	return dst
}
