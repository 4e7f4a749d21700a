package main

import (
	"fmt"
	"math"
	"slices"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// result is what one run gave. Its times are the stream times at which the
// engine reported each thing, which is when a user would learn of it.
type result struct {
	endS                  float64
	gateS, lockedS, timeS measure.Value // the first of each; timeS is of a right time
	wrongTimes            []string

	// After a splice.
	withdrawnS, foundAgainS measure.Value

	due, found   [wwv.Stations]int // ticks, once gated
	astray       int               // ticks that were there, but timed a cycle or two out
	falseTicks   int
	wrongStation int // of the false ticks, those that lie on the other station's
	errorsUs     []float64

	swaps     int           // changes of the reference station
	ppmError  measure.Value // at the end
	ppmBounds []bound
}

// bound is an error, and the limit that the engine claimed for it.
type bound struct{ error, limit float64 }

// foundShare returns the share of a station's ticks that were found once gated.
func (r *result) foundShare(station wwv.Station) float64 {
	return float64(r.found[station]) / float64(max(r.due[station], 1))
}

// worstShare returns the least foundShare of the stations on the air, or 0 when the gate never opened.
func (r *result) worstShare() float64 {
	var shares []float64
	for station, due := range r.due {
		if due > 0 {
			shares = append(shares, r.foundShare(wwv.Station(station)))
		}
	}
	if len(shares) == 0 {
		return 0
	}
	return slices.Min(shares)
}

func (r *result) tickRMSUs() measure.Value {
	var sum float64
	for _, us := range r.errorsUs {
		sum += us * us
	}
	return measure.Of(math.Sqrt(sum / float64(len(r.errorsUs))))
}

// remarks names what counts only against a whole row, when that row failed.
func (r *result) remarks(rowMet bool) (notes []string) {
	if rowMet {
		return nil
	}
	if r.falseTicks > 0 {
		notes = append(notes, fmt.Sprintf("%d false ticks", r.falseTicks))
	}
	if n := broken(r.ppmBounds); n > 0 {
		notes = append(notes, fmt.Sprintf("the ppm bound failed at %d of %d looks", n, len(r.ppmBounds)))
	}
	return notes
}

func broken(bounds []bound) (n int) {
	for _, b := range bounds {
		if math.Abs(b.error) > b.limit {
			n++
		}
	}
	return n
}

// over names a figure that is missing or above its limit. A limit of 0 is no target.
func over(what string, v measure.Value, limit float64, unit string) []string {
	switch {
	case limit == 0 || v.OK && v.V <= limit:
		return nil
	case !v.OK:
		return []string{"no " + what}
	}
	return []string{fmt.Sprintf("%s %.4g %s, over %g", what, v.V, unit, limit)}
}

// ninthOfTen returns the value that nine runs in ten do not exceed. A missing value is the greatest.
func ninthOfTen(results []*result, of func(*result) measure.Value) measure.Value {
	values := make([]float64, len(results))
	for i, r := range results {
		if values[i] = math.Inf(1); of(r).OK {
			values[i] = of(r).V
		}
	}
	slices.Sort(values)
	return measure.Of(values[len(values)-1-int(oneInTen*float64(len(values)))])
}

func total(results []*result, of func(*result) float64) (sum float64) {
	for _, r := range results {
		sum += of(r)
	}
	return sum
}

func cell(format string, v measure.Value) string {
	if !v.OK {
		return "-"
	}
	return fmt.Sprintf(format, v.V)
}

func gateS(r *result) measure.Value   { return r.gateS }
func lockedS(r *result) measure.Value { return r.lockedS }
func timeS(r *result) measure.Value   { return r.timeS }
func hours(r *result) float64         { return r.endS / 3600 }
func falseTicks(r *result) float64    { return float64(r.falseTicks) }

// foundCell gives the share of ticks that nine runs in ten reach.
func foundCell(results []*result) string {
	lost := ninthOfTen(results, func(r *result) measure.Value { return measure.Of(1 - r.worstShare()) })
	return fmt.Sprintf("%.1f%%", 100*(1-lost.V))
}

func tooFew(r *result, share float64) []string {
	if r.worstShare() >= share {
		return nil
	}
	return []string{fmt.Sprintf("%.1f%% of ticks, under %g%%", 100*r.worstShare(), 100*share)}
}

// count is 1 for a thing that happened.
func count(when measure.Value) float64 {
	if when.OK {
		return 1
	}
	return 0
}
