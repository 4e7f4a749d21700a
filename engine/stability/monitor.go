package stability

import (
	"math"

	"tickscope/engine/measure"
)

const (
	// leastSpacingS drops measurements that crowd together, as replies from
	// several servers do: a rate between them would be all noise.
	leastSpacingS = 0.5

	// The radio's baseline is the shortest at which detector noise adds less
	// than quietUsPerS to a rate, so that jitter shows the path and the crystal.
	maxBaselineS = 64
	noiseMemory  = 31 // measurements; their median, so that a short fade does not move the baseline

	// leastIntervalS is the length of the timing window's intervals. Over less,
	// an ordinary change of path would read as a bad clock.
	leastIntervalS = 16

	historyLength = 600 // ten minutes of the radio
	historyGap    = 8   // a wait this many times the one before breaks the plotted line
)

var productWindow = WindowConfig{Size: 64, LockPPM: 50, HoldoverPPM: 400}

// Monitor follows one clock against its reference, from a series of offsets.
// Only Status allocates.
type Monitor struct {
	isRadio   bool
	points    trail
	noisesS   measure.History[float64]
	baselineS measure.Value
	smoother  smoother
	window    *Window
	allan     allan
	history   measure.History[reading]
}

// reading is one entry of the plots. With only localS, it is a gap in them.
type reading struct {
	localS               float64
	drift, jitter, alpha measure.Value
}

// NewRadioMonitor returns a Monitor for one offset a second. It picks the
// baseline of its rates from each offset's noise.
func NewRadioMonitor() *Monitor {
	m := NewHostMonitor()
	m.isRadio, m.noisesS = true, measure.NewHistory[float64](noiseMemory)
	return m
}

// NewHostMonitor returns a Monitor for offsets at any interval, as NTP gives them.
func NewHostMonitor() *Monitor {
	return &Monitor{
		points:   newTrail(3 * maxBaselineS),
		smoother: newSmoother(),
		window:   newWindow(productWindow),
		allan:    newAllan(),
		history:  measure.NewHistory[reading](historyLength),
	}
}

// Add takes the offset (true minus local) measured at local time localS, with
// the standard deviation that detector noise alone gives it. Seconds may be
// missing. An offset that is not half a second later than the last is ignored.
func (m *Monitor) Add(localS, offsetS, noiseS float64) {
	now := point{localS, offsetS}
	if !measure.Of(localS+offsetS).OK || !m.points.extend(now, leastSpacingS) {
		return
	}
	m.allan.add(now)
	baselineS := m.chooseBaselineS(noiseS)
	earlier, ok := m.points.before(now, baselineS)
	if !ok {
		return
	}
	m.judgeInterval(now, max(baselineS, leastIntervalS))
	if m.smoother.add(now.driftSince(earlier)*1e6) == stepped {
		m.window.Reset()
	}
	if !m.isRadio {
		baselineS = localS - earlier.localS
	}
	m.baselineS = measure.Of(baselineS)
	m.record(localS)
}

func (m *Monitor) chooseBaselineS(noiseS float64) float64 {
	if !m.isRadio {
		return leastSpacingS
	}
	var scratch [noiseMemory]float64
	m.noisesS.Add(noiseS)
	changeUs := math.Sqrt2 * 1e6 * measure.Median(unroll(&m.noisesS, scratch[:]))
	baselineS := 1.0
	for baselineS < maxBaselineS && changeUs/baselineS >= quietUsPerS {
		baselineS *= 2
	}
	return baselineS
}

// judgeInterval gives the timing window the interval that ends now, beside the
// length that the servo expects of it.
func (m *Monitor) judgeInterval(now point, lengthS float64) {
	start, ok := m.points.before(now, lengthS)
	if !ok || !m.smoother.smoothedUsPerS.OK {
		return
	}
	measuredS := now.localS - start.localS
	trueS := measuredS + now.offsetS - start.offsetS
	nominalS := trueS + measuredS*m.smoother.servo.frequencyUsPerS*1e-6
	if err := m.window.Add(int64(math.Round(nominalS*1e9)), int64(math.Round(measuredS*1e9))); err != nil {
		m.window.Reset() // true time ran backward, so nothing before it holds
	}
}

func (m *Monitor) record(localS float64) {
	if m.history.Len() >= 2 {
		last, before := m.history.Back(0), m.history.Back(1)
		if before.drift.OK && localS-last.localS > historyGap*(last.localS-before.localS) {
			m.breakLine()
		}
	}
	m.history.Add(reading{localS, m.smoother.smoothedUsPerS, m.smoother.jitterUsPerS, m.smoother.alpha})
}

func (m *Monitor) breakLine() {
	if m.history.Len() > 0 && m.history.Back(0).drift.OK {
		m.history.Add(reading{localS: m.history.Back(0).localS})
	}
}

// Step says that later offsets do not continue the earlier ones, as after lost
// samples or a stepped clock. The clock's rate is unchanged. The timing window
// starts over.
func (m *Monitor) Step() {
	m.points.Reset()
	m.allan.step()
	m.window.Reset()
	m.breakLine()
}

// Suggestions returns the timing window's advice without allocating.
func (m *Monitor) Suggestions() (lock, holdover bool) {
	stats := m.window.Stats()
	return stats.LockSuggested, stats.HoldoverSuggested
}

// Status returns the measurements for display.
func (m *Monitor) Status() Status {
	s, n := &m.smoother, m.history.Len()
	status := Status{
		Mode: s.servo.mode, DriftUsPerS: s.smoothedUsPerS, JitterUsPerS: s.jitterUsPerS, Alpha: s.alpha,
		BaselineS: m.baselineS, Spikes: s.spikes,
		Window: m.window.Stats(), MedianPPM: m.window.MedianPPM(), Allan: m.allan.curve(),
		DriftHistory: make([]measure.Point, n), JitterHistory: make([]measure.Point, n), AlphaHistory: make([]measure.Point, n),
	}
	for i := range n {
		r := m.history.At(i)
		status.DriftHistory[i] = measure.Point{TS: r.localS, Y: r.drift}
		status.JitterHistory[i] = measure.Point{TS: r.localS, Y: r.jitter}
		status.AlphaHistory[i] = measure.Point{TS: r.localS, Y: r.alpha}
	}
	return status
}
