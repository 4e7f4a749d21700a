package tui

import (
	"math"
	"slices"

	"tickscope/tui/chart"
)

// timeUnit is a unit for short times.
type timeUnit struct {
	name string
	perS float64
}

// unitFor returns the unit in which seconds reads from 1 to 999.
func unitFor(seconds float64) timeUnit {
	switch size := math.Abs(seconds); {
	case size < 999.5e-6:
		return timeUnit{"µs", 1e6}
	case size < 999.5e-3:
		return timeUnit{"ms", 1e3}
	}
	return timeUnit{"s", 1}
}

// plotUnit returns the unit for an axis that must hold these times.
func plotUnit(seconds []float64) timeUnit {
	if len(seconds) == 0 {
		return unitFor(0)
	}
	return unitFor(max(math.Abs(slices.Min(seconds)), math.Abs(slices.Max(seconds))))
}

// axis returns an axis, in the unit, that fits these times in the given way.
func (u timeUnit) axis(fit func([]float64, float64) chart.Axis, seconds []float64) chart.Axis {
	values := make([]float64, len(seconds))
	for i, s := range seconds {
		values[i] = s * u.perS
	}
	axis := fit(values, leastSpanS*u.perS)
	axis.Unit = u.name
	return axis
}

// leastSpanS is the finest scale of a plot of times.
const leastSpanS = 10e-6
