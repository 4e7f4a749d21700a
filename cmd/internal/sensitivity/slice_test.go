//go:build !race

// Each run has one goroutine, so the race detector would only slow it.

package main

import (
	"strings"
	"testing"
)

func TestASliceOfTheSweepMeetsItsTargets(t *testing.T) {
	for name, o := range map[string]options{
		"audio":    {Sections: []string{"table"}, SNR: []float64{10, 0, -10}, Form: "audio"},
		"iq":       {Sections: []string{"table"}, SNR: []float64{3, -15}, Form: "iq"},
		"stations": {Sections: []string{"stations"}, Form: "iq"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var out strings.Builder
			o.Runs, o.Seed = 1, 1
			if met, err := o.run(&out); err != nil || !met {
				t.Errorf("%v\n%s", err, out.String())
			}
		})
	}
}
