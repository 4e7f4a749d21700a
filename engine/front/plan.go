package front

import (
	"fmt"
	"math"

	"tickscope/engine/sample"
	"tickscope/engine/wwv"
)

const (
	crystalTolerance = 150e-6
	tuningSlackHz    = 20 // for a tuner's steps and the path's Doppler shift
)

// place is where a station's carrier should lie, from the centre of the band.
type place struct{ stationHz, offsetHz float64 }

// plan lists the places to look at. It is empty when the centre is unknown or
// no station lies in the band, and then the carrier may be anywhere.
type plan []place

func newPlan(format sample.Format) (plan, error) {
	if format.CenterHz == 0 {
		return nil, nil
	}
	all := wwv.FrequenciesHz()
	stationsHz := all[:]
	if format.StationHz != 0 {
		stationsHz = []float64{format.StationHz}
	}
	var p plan
	for _, hz := range stationsHz {
		if math.Abs(hz-format.CenterHz) <= format.RateHz/2 {
			p = append(p, place{hz, hz - format.CenterHz})
		}
	}
	if len(p) == 0 && format.StationHz != 0 {
		return nil, fmt.Errorf("%.10g MHz is outside these samples, which cover %.10g to %.10g MHz: check the frequency, the centre and the rate",
			format.StationHz/1e6, (format.CenterHz-format.RateHz/2)/1e6, (format.CenterHz+format.RateHz/2)/1e6)
	}
	return p, nil
}

// nearest returns the place nearest to hz, or the centre if there is none.
func (p plan) nearest(hz float64) (best place) {
	for i, candidate := range p {
		if i == 0 || math.Abs(candidate.offsetHz-hz) < math.Abs(best.offsetHz-hz) {
			best = candidate
		}
	}
	return best
}

// expects reports whether a crystal's error can put a station's carrier at hz.
func (p plan) expects(hz float64) bool {
	at := p.nearest(hz)
	return len(p) == 0 || math.Abs(hz-at.offsetHz) <= crystalTolerance*at.stationHz+tuningSlackHz
}
