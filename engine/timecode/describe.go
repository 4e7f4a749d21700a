package timecode

import (
	"math"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// Status returns the latest minute of symbols and the digits. It takes the
// alignment when there is one, and otherwise nil.
func (d *Decoder) Status(a *Alignment) Status {
	status := Status{Aligned: a != nil}
	var alignment Alignment
	if a != nil {
		alignment = *a
	}
	latest := d.reader.rails[0].count - 1
	newest, _ := alignment.Place(latest)
	for index := max(0, latest-59, alignment.From); index <= latest; index++ {
		if minute, second := alignment.Place(index); second < 60 {
			status.Cells[second], status.Latest = cell(d.reader.Soft(index)), second
			status.Cells[second].Stale = minute != newest
		}
	}
	if a != nil && d.searched {
		status.MarginLog10 = measure.Of(min(d.best.margin(), 999) / math.Ln10)
		d.describeDigits(&status.Digits)
	}
	return status
}

func cell(soft Soft) Cell {
	const leastConfidence = 0.5
	best, all := wwv.NoPulse, math.Inf(-1)
	for symbol, odds := range soft {
		if all = logSum(all, odds); odds > soft[best] {
			best = wwv.Symbol(symbol)
		}
	}
	confidence := math.Exp(soft[best] - all)
	return Cell{Heard: confidence > leastConfidence, Symbol: best, Confidence: confidence}
}

// describeDigits gives each digit of the likeliest time its probability against
// the digit's other values.
func (d *Decoder) describeDigits(digits *[wwv.Fields]Digit) {
	best := d.best.time()
	var today, flags frame
	for second := range today {
		flags[second] = d.flagOdds(second)
		for k := range min(d.count, d.best.minute+1) {
			today[second] += d.frames[k][second]
		}
	}
	values := wwv.Digits(best, wwv.Flags{})
	for _, field := range flagFields {
		values[field], _ = d.flag(field)
		digits[field] = weigh(field, values[field], func(v int) float64 { return flags.digit(field, v) })
	}
	for _, field := range timeFields[4:] {
		digits[field] = weigh(field, values[field], func(v int) float64 { return today.digit(field, v) })
	}
	d.searcher.scoreMinutes(d.frames[:d.count])
	for i, minutesAUnit := range [...]int{1, 10, 60, 600} {
		field := timeFields[i]
		digits[field] = weigh(field, values[field], func(v int) float64 {
			if m := d.best.minute + (v-values[field])*minutesAUnit; m >= 0 && m < minutesADay {
				return d.searcher.ofDay[m]
			}
			return math.Inf(-1)
		})
	}
}

func weigh(field wwv.Field, value int, score func(int) float64) Digit {
	_, bits := field.Seconds()
	count := min(10, 1<<bits)
	if field == wwv.MinuteTens {
		count = 6
	}
	all, evidence := math.Inf(-1), false
	for v := range count {
		other := score(v)
		all = logSum(all, other)
		evidence = evidence || !math.IsInf(other, 0) && math.Abs(other-score(value)) > 0.5
	}
	if !evidence {
		return Digit{}
	}
	return Digit{Value: value, Confidence: measure.Of(math.Exp(score(value) - all))}
}
