// Package timecode turns one soft symbol a second into UTC.
package timecode

import (
	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

// Cell is the reading of one second of the minute.
type Cell struct {
	Heard      bool       // false when the second was missed, or too weak to read
	Symbol     wwv.Symbol // the likeliest symbol, from this second's signal alone
	Confidence float64    // its probability
	Stale      bool       // from the minute before, and not yet overwritten
}

// Digit is the likeliest value of a field, from all the evidence so far.
type Digit struct {
	Value      int
	Confidence measure.Value // its probability; missing with no evidence
}

// Status is the decoder's present belief.
type Status struct {
	// Aligned says that Cells is indexed by the second of the minute.
	// Until then it holds the latest 60 seconds as they came.
	Aligned bool
	Cells   [60]Cell
	Latest  int // the cell last written
	Digits  [wwv.Fields]Digit

	// MarginLog10 is the log of the odds of the best time against all its
	// rivals. The time is announced at 6, a million to one.
	MarginLog10 measure.Value
}
