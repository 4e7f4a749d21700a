package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Axis is the range of values that one direction of a plot covers.
type Axis struct {
	Min, Max float64
	Steps    []float64                  // the spacings that its labels may have, rising; nil for 1, 2, 5, 10...
	Label    func(value float64) string // nil for plain numbers
	Unit     string                     // follows the last label of a horizontal axis
}

// largest bounds an axis, so that differences of its values stay finite.
const largest = 1e15

func usable(value float64) bool { return math.Abs(value) <= largest } // false for NaN

func (x Axis) valid() bool {
	const resolution = 1e-13 // of a float64, with room for the labels' arithmetic
	return usable(x.Min) && usable(x.Max) && x.Max-x.Min > resolution*max(1e-3, math.Abs(x.Min), math.Abs(x.Max))
}

func (x Axis) holds(value float64) bool { return value >= x.Min && value <= x.Max }

func (x Axis) clamp(value float64) float64 { return min(max(value, x.Min), x.Max) }

// place returns the nearest of n evenly spaced positions from Min to Max.
func (x Axis) place(value float64, n int) int {
	return int(math.Round((x.clamp(value) - x.Min) / (x.Max - x.Min) * float64(n-1)))
}

// Cover returns an axis with round ends, at least minSpan long, that holds
// every value.
func Cover(values []float64, minSpan float64) Axis {
	x := Snug(values, minSpan)
	step := roundStep((x.Max - x.Min) / 4)
	return Axis{Min: math.Floor(x.Min/step) * step, Max: math.Ceil(x.Max/step) * step}
}

// Snug is Cover without the rounding.
func Snug(values []float64, minSpan float64) Axis {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !usable(v) })
	if len(values) == 0 {
		values = []float64{0}
	}
	low, high := slices.Min(values), slices.Max(values)
	short := max(0, minSpan-(high-low))
	return Axis{Min: low - short/2, Max: high + short/2}
}

// AboutZero is Cover with 0 in the middle.
func AboutZero(values []float64, minSpan float64) Axis {
	x := Snug(values, 0)
	reach := roundStep(max(-x.Min, x.Max, minSpan/2))
	return Axis{Min: -reach, Max: reach}
}

// Bulk returns the values without their spikes: those that lie far outside the
// middle eight tenths, and further than minSpan from them.
func Bulk(values []float64, minSpan float64) []float64 {
	const reach = 2 // spans of the middle that a value may lie beyond it
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !usable(v) })
	if len(sorted) < 4 {
		return sorted
	}
	slices.Sort(sorted)
	tail := max(1, len(sorted)/10)
	low, high := sorted[tail], sorted[len(sorted)-1-tail]
	margin := max(reach*(high-low), minSpan)
	return slices.DeleteFunc(sorted, func(v float64) bool { return v < low-margin || v > high+margin })
}

// Ago returns the axis of the last spanS seconds, where now is 0.
func Ago(spanS float64) Axis {
	const minute, hour, day = 60, 3600, 86400
	steps := []float64{10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 30 * minute, hour, 2 * hour, 6 * hour, 12 * hour, day, 7 * day}
	if spanS > 2*minute { // nobody reads -210 s
		steps = steps[slices.Index(steps, minute):]
	}
	return Axis{Min: -spanS, Steps: steps, Label: func(s float64) string {
		switch {
		case s == 0:
			return "now"
		case math.Mod(s, hour) == 0:
			return fmt.Sprintf("%.0f h", s/hour)
		case math.Mod(s, minute) == 0:
			return fmt.Sprintf("%.0f min", s/minute)
		}
		return fmt.Sprintf("%.0f s", s)
	}}
}

// roundStep returns the first of 1, 2, 5, 10... times a power of ten that is
// at least least.
func roundStep(least float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= least*(1-1e-9) {
			return factor * decade
		}
	}
	return 10 * decade
}

type mark struct {
	value float64
	label string
}

// marks returns round values that cut the axis into at most parts parts, or its
// ends where that leaves fewer than two.
func (x Axis) marks(parts int) []mark {
	const slack = 1e-6 // keeps an end that rounding put just outside
	least := (x.Max - x.Min) / float64(max(parts, 1))
	step := roundStep(least)
	if at := slices.IndexFunc(x.Steps, func(s float64) bool { return s >= least }); at >= 0 {
		step = x.Steps[at]
	}
	first, last := math.Ceil(x.Min/step-slack), math.Floor(x.Max/step+slack)
	if last-first < 1 {
		fine := roundStep((x.Max - x.Min) / 4)
		return []mark{x.mark(x.Min, fine), x.mark(x.Max, fine)}
	}
	var marks []mark
	for i := range int(last-first) + 1 {
		marks = append(marks, x.mark((first+float64(i))*step, step))
	}
	return marks
}

func (x Axis) mark(value, step float64) mark {
	if x.Label != nil {
		return mark{value, x.Label(value)}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	switch {
	case math.Abs(value) < step*1e-6:
		return mark{0, "0"}
	case value > 0 && x.Min < 0:
		return mark{value, "+" + strconv.FormatFloat(value, 'f', decimals, 64)}
	}
	return mark{value, strconv.FormatFloat(value, 'f', decimals, 64)}
}
