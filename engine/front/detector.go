package front

import "math/cmplx"

const slicesPerRun = stepSamples / sliceSamples

// detector is the synchronous AM detector. With c the carrier, its output is
// (x-c)·conj(c)/|c|: turned but not scaled, so that noise stays level through
// a fade and a crash stays as short as it came.
type detector struct {
	baseband []complex64 // the tuner appends to it
	done     int         // samples at its start that have been emitted
	points   []point     // one for each whole slice of baseband
	smoother smoother
	axis     axis

	carrier, turn complex128 // at the next sample to emit: c, and conj(c)/|c|
	started       bool
	moved         bool // the tuner went to another carrier,
	movedAt       int  // before this sample of baseband
	i, q          [stepSamples]float32
}

// nextSlice returns the first whole slice that has no point yet, or nil.
func (d *detector) nextSlice() []complex64 {
	if rest := d.baseband[len(d.points)*sliceSamples:]; len(rest) >= sliceSamples {
		return rest[:sliceSamples]
	}
	return nil
}

// latest returns the last step's worth of samples that have points, or nil.
func (d *detector) latest() []complex64 {
	if end := len(d.points) * sliceSamples; end >= stepSamples {
		return d.baseband[end-stepSamples : end]
	}
	return nil
}

func (d *detector) move() { d.moved, d.movedAt = true, len(d.baseband) }

// release emits each run whose carrier is known.
func (d *detector) release(emit func(Audio)) {
	for d.done/sliceSamples+slicesPerRun+maxReach <= len(d.points) {
		d.emitRun(stepSamples, emit)
	}
	// Old samples go in bulk, so that they are seldom moved.
	if old := d.done/sliceSamples - maxReach; old >= 2*pointsPerS {
		d.points = d.points[:copy(d.points, d.points[old:])]
		d.baseband = d.baseband[:copy(d.baseband, d.baseband[old*sliceSamples:])]
		d.done, d.movedAt = d.done-old*sliceSamples, max(0, d.movedAt-old*sliceSamples)
	}
}

// flush emits the rest, with what is known of the carrier.
func (d *detector) flush(emit func(Audio)) {
	for d.done < len(d.baseband) {
		d.emitRun(min(stepSamples, len(d.baseband)-d.done), emit)
	}
}

func (d *detector) emitRun(samples int, emit func(Audio)) {
	if !d.started {
		d.started, d.turn = true, 1
		d.advance(0)
	}
	audio := Audio{I: d.i[:samples], Q: d.q[:samples], NewCarrier: d.moved && d.done >= d.movedAt}
	for at := 0; at < samples; at += sliceSamples {
		d.detect(d.baseband[d.done+at:d.done+min(samples, at+sliceSamples)], d.i[at:], d.q[at:], (d.done+at)/sliceSamples)
	}
	d.done += samples
	d.moved = d.moved && !audio.NewCarrier
	emit(audio)
}

func (d *detector) advance(point int) {
	d.carrier = d.smoother.estimate(d.points, point)
	d.turn = direction(cmplx.Conj(d.carrier)*d.axis.correction(), d.turn)
}

// detect works on the slice that starts at a point, with the carrier on a
// straight line from there to the next.
func (d *detector) detect(slice []complex64, i, q []float32, point int) {
	carrier, turn := d.carrier, d.turn
	d.advance(point + 1)
	carrierSlope, turnSlope := scaled(d.carrier-carrier, 1.0/sliceSamples), scaled(d.turn-turn, 1.0/sliceSamples)
	i, q = i[:len(slice)], q[:len(slice)]
	for n, x := range slice {
		y := (complex128(x) - carrier) * turn
		i[n], q[n] = float32(real(y)), float32(imag(y))
		carrier, turn = carrier+carrierSlope, turn+turnSlope
	}
}
