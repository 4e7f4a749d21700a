package front

import (
	"math"
	"slices"

	"tickscope/engine/dsp"
	"tickscope/engine/sample"
)

// tracker stays on one carrier of the band and detects its audio.
type tracker struct {
	band  *band
	tuner *dsp.Downconverter
	hz    float64 // from the input's centre

	spike    spike
	maker    pointMaker
	follower follower
	detector detector
	steps    int
}

func newTracker(b *band, finderBinHz float64) (tracker, error) {
	tuner, err := dsp.NewDownconverter(b.rateHz, RateHz, 0)
	return tracker{band: b, tuner: tuner, spike: newSpike(), follower: newFollower(finderBinHz)}, err
}

func (t *tracker) tune(hz float64) {
	t.hz = t.band.centerHz + math.Max(-t.band.reachHz, math.Min(t.band.reachHz, hz-t.band.centerHz))
	t.tuner.Retune(t.hz - t.band.centerHz)
	t.spike.tune(t.hz)
}

// start begins at about hz with the stream's first samples. It goes over them
// first to learn the spike and the exact frequency, so that the audio is right
// from its first sample.
func (t *tracker) start(hz float64, isCarrier bool, first sample.Block) {
	t.tune(hz)
	rough := convert(t.tuner, nil, first)
	for range 2 { // the second time, the spike is known
		t.rewind()
		for slice := range slices.Chunk(slices.Clone(rough[:len(rough)/sliceSamples*sliceSamples]), sliceSamples) {
			t.examine(slice)
		}
	}
	if isCarrier {
		hz += t.follower.correction(t.spike.hz)
	}
	t.rewind()
	t.tuner.Reset()
	t.tune(hz)
	t.take(first)
}

// rewind readies for the first samples again, and keeps what was learnt from them.
func (t *tracker) rewind() {
	t.spike.phasor, t.spike.look, t.spike.slices = 1, 0, 0
	t.maker = pointMaker{}
	t.follower.points.Reset()
}

// move goes to a line that the finder saw.
func (t *tracker) move(hz float64, another bool) {
	t.tune(hz)
	t.spike.forget()
	t.follower.restart()
	if another {
		t.detector.move()
	}
}

func (t *tracker) take(block sample.Block) {
	t.detector.baseband = convert(t.tuner, t.detector.baseband, block)
}

// examine cleans a slice in place and returns its point.
func (t *tracker) examine(slice []complex64) point {
	spikeLeft := t.spike.remove(slice)
	if t.spike.underCarrier() {
		t.detector.axis.watch(slice)
	} else {
		t.detector.axis = axis{}
	}
	p := t.maker.next(slice)
	t.follower.points.Add(scaled(p.value-spikeLeft, p.weight))
	return p
}

func (t *tracker) makePoints() {
	for slice := t.detector.nextSlice(); slice != nil; slice = t.detector.nextSlice() {
		t.detector.points = append(t.detector.points, t.examine(slice))
	}
}

// step emits what is ready, and follows the carrier if there is one.
func (t *tracker) step(follow bool, emit func(Audio)) {
	t.makePoints()
	if t.steps++; follow && t.steps%followSteps == 0 && t.follower.ready() {
		t.tune(t.hz + t.follower.correction(t.spike.hz))
	}
	t.detector.release(emit)
}

func (t *tracker) flush(emit func(Audio)) {
	t.detector.baseband = t.tuner.Flush(t.detector.baseband)
	t.makePoints()
	t.detector.flush(emit)
}
