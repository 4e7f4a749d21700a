package stability

import "math"

const (
	allanOctaves = 17   // 1 s to 18 hours
	allanOverlap = 4    // terms begun in each averaging time, where the measurements allow
	allanLeast   = 8    // terms before a point is shown
	allanMemory  = 4096 // terms, so that an old upset fades

	// allanUneven is the greatest ratio between a term's two spans, which
	// differ when measurements are missing.
	allanUneven = 1.25
)

// allan estimates the overlapping Allan deviation in fixed memory, from
// measurements that may be unevenly spaced. The variance at τ is half the mean
// square of the change in drift from one span of τ to the next.
type allan [allanOctaves]octave

// octave gathers the terms whose spans are from tauS to twice that.
type octave struct {
	tauS     float64
	points   trail
	terms    int
	spanS    float64 // mean
	variance float64
}

func newAllan() (a allan) {
	for i := range a {
		a[i] = octave{tauS: float64(int(1) << i), points: newTrail(3 * allanOverlap)}
	}
	return a
}

func (a *allan) add(p point) {
	for i := range a {
		a[i].add(p)
	}
}

// step keeps any term from spanning a jump of the offsets.
func (a *allan) step() {
	for i := range a {
		a[i].points.Reset()
	}
}

func (a *allan) curve() []AllanPoint {
	var curve []AllanPoint
	for i := range a {
		if o := &a[i]; o.terms >= allanLeast {
			curve = append(curve, AllanPoint{TauS: o.spanS, Deviation: math.Sqrt(o.variance)})
		}
	}
	return curve
}

func (o *octave) add(last point) {
	if !o.points.extend(last, o.tauS/allanOverlap) {
		return
	}
	middle, hasMiddle := o.points.before(last, o.tauS)
	first, hasFirst := o.points.before(middle, o.tauS)
	earlyS, lateS := middle.localS-first.localS, last.localS-middle.localS
	if !hasMiddle || !hasFirst || spans(middle, last, 2*o.tauS) || max(earlyS, lateS) > allanUneven*min(earlyS, lateS) {
		return
	}
	change := last.driftSince(middle) - middle.driftSince(first)
	o.terms = min(o.terms+1, allanMemory)
	o.variance += (change*change/2 - o.variance) / float64(o.terms)
	o.spanS += ((earlyS+lateS)/2 - o.spanS) / float64(o.terms)
}
