package stability

import "tickscope/engine/measure"

// smoother is the chain that each drift rate goes through:
//
//	spike filter -> jitter -> α -> smoothed rate -> servo and mode
type smoother struct {
	spikeFilter spikeFilter
	rates       measure.History[float64] // after the spike filter
	servo       servo

	spikes         int
	jitterUsPerS   measure.Value
	alpha          measure.Value
	smoothedUsPerS measure.Value
}

func newSmoother() smoother {
	return smoother{spikeFilter: newSpikeFilter(), rates: measure.NewHistory[float64](jitterMemory)}
}

func (s *smoother) add(rateUsPerS float64) verdict {
	rate, outcome := s.spikeFilter.filter(rateUsPerS, tunings[s.servo.mode].spikeMADs)
	if outcome == replaced {
		s.spikes++
	}
	s.rates.Add(rate)
	s.jitterUsPerS = jitterOf(&s.rates)
	s.alpha = measure.Of(alphaFor(s.jitterUsPerS))
	if s.smoothedUsPerS.OK {
		rate = (1-s.alpha.V)*s.smoothedUsPerS.V + s.alpha.V*rate
	}
	s.smoothedUsPerS = measure.Of(rate)
	s.servo.update(rate)
	return outcome
}
