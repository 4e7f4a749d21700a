package report

import (
	"math"
	"strconv"
	"time"

	"tickscope/engine/measure"
)

// Record is a row of named values, which JSON and CSV each write in their own way.
type Record []Field

// Field is one named value, or the lack of one.
type Field struct {
	name     string
	kind     fieldKind
	text     string
	number   float64
	decimals int
	records  []Record
}

type fieldKind uint8

const (
	missingField fieldKind = iota
	textField
	numberField
	flagField
	listField
)

// The decimals that each kind of number is written with.
const (
	microDecimals = 6 // seconds, to the microsecond
	nanoDecimals  = 9 // seconds, to the nanosecond
	ppmDecimals   = 4
	fineDecimals  = 2 // dB, ms and µs
)

// utcLayout is RFC 3339 with microseconds.
const utcLayout = "2006-01-02T15:04:05.000000Z"

// Text returns a field of text. Empty text is missing.
func Text(name, text string) Field {
	return Field{name: name, kind: textField, text: text}.If(text != "")
}

// Measured returns a number, written with so many decimals, that may be missing.
func Measured(name string, value measure.Value, decimals int) Field {
	return Number(name, value.V, decimals).If(value.OK)
}

// Number returns a number written with so many decimals. NaN and the infinities are missing.
func Number(name string, value float64, decimals int) Field {
	return Field{name: name, kind: numberField, number: value, decimals: decimals}.If(measure.Of(value).OK)
}

// Count returns a whole number.
func Count(name string, n int) Field { return Number(name, float64(n), 0) }

// Flag returns a field that is true or false.
func Flag(name string, set bool) Field {
	return Field{name: name, kind: flagField, text: strconv.FormatBool(set)}
}

// List returns a field of records, which only JSON can show.
func List(name string, records []Record) Field {
	return Field{name: name, kind: listField, records: records}
}

// If returns f when known is true, and otherwise a missing field of the same name.
func (f Field) If(known bool) Field {
	if !known {
		return Field{name: f.name}
	}
	return f
}

func utcField(name string, t time.Time) Field {
	return Text(name, formatUTC(t)).If(!t.IsZero())
}

func formatUTC(t time.Time) string { return t.UTC().Round(time.Microsecond).Format(utcLayout) }

func (f Field) appendNumber(dst []byte) []byte {
	if math.Round(f.number*math.Pow10(f.decimals)) == 0 {
		f.number = 0 // and not -0.0
	}
	return strconv.AppendFloat(dst, f.number, 'f', f.decimals, 64)
}
