package stability

import "tickscope/engine/measure"

// point is one measurement: the offset, true minus local, at a local time.
type point struct{ localS, offsetS float64 }

// driftSince returns the local clock's fractional error since an earlier
// point; positive is fast.
func (p point) driftSince(earlier point) float64 {
	return (earlier.offsetS - p.offsetS) / (p.localS - earlier.localS)
}

// trail is the latest points of one unbroken series.
type trail struct{ measure.History[point] }

func newTrail(size int) trail { return trail{measure.NewHistory[point](size)} }

// before returns the newest point that came at least spanS before p.
func (t *trail) before(p point, spanS float64) (point, bool) {
	for i := range t.Len() {
		if earlier := *t.Back(i); spans(earlier, p, spanS) {
			return earlier, true
		}
	}
	return point{}, false
}

// extend adds p unless it comes within spacingS of the newest point.
func (t *trail) extend(p point, spacingS float64) bool {
	if t.Len() > 0 && !spans(*t.Back(0), p, spacingS) {
		return false
	}
	t.Add(p)
	return true
}

// spans reports whether two points lie spanS apart or more. Measurements never
// come exactly on time, so it forgives a tenth of that, up to half a second.
func spans(earlier, later point, spanS float64) bool {
	return later.localS-earlier.localS >= spanS-min(spanS/10, 0.5)
}
