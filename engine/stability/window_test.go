package stability

import (
	"math"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"tickscope/engine/measure"
)

const secondNs = 1_000_000_000

// fill adds intervals of a second with the given errors.
func fill(w *Window, errorsPPM ...float64) *Window {
	for _, ppm := range errorsPPM {
		_ = w.Add(secondNs, secondNs+int64(math.Round(ppm*1000))) // the nominal is valid
	}
	return w
}

func sized(size int) *Window {
	return newWindow(WindowConfig{Size: size, LockPPM: 50, HoldoverPPM: 400})
}

func TestTheErrorIsRelativeToTheNominal(t *testing.T) {
	w := sized(4)
	if err := w.Add(16*secondNs, 16*secondNs-800_000); err != nil {
		t.Fatal(err)
	}
	if got := w.Stats(); got != (WindowStats{Count: 1, Size: 4, MeanPPM: -50, PeakPPM: 50}) {
		t.Errorf("0.8 ms short in 16 s gives %+v", got)
	}
}

func TestSuggestionsFollowTheThresholds(t *testing.T) {
	times := func(n int, ppm ...float64) []float64 { return slices.Repeat(ppm, n) }
	for name, c := range map[string]struct {
		errorsPPM                []float64
		lock, holdover, degraded bool
	}{
		"seven samples are too few":   {times(7, 0), false, false, false},
		"eight are enough":            {times(8, 0), true, true, false},
		"the mean at the threshold":   {times(8, -50), true, true, false},
		"the mean beyond it":          {times(8, -50.001), false, true, false},
		"the peak at twice it":        {append(times(7, 0), -100), true, false, false},
		"the peak beyond that":        {append(times(7, 0), -100.001), false, false, true},
		"the peak has left":           {append([]float64{1e5}, times(64, 0)...), true, true, false},
		"the peak is about to leave":  {append([]float64{1e5}, times(63, 0)...), false, false, true},
		"the variance at its quarter": {times(4, 10, -10), true, true, false},
		"the variance beyond that":    {times(4, 10.001, -10), true, false, false},
	} {
		s := fill(newWindow(productWindow), c.errorsPPM...).Stats()
		if s.LockSuggested != c.lock || s.HoldoverSuggested != c.holdover || s.Degraded != c.degraded {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

func TestResetClearsBothSuggestions(t *testing.T) {
	w := fill(sized(4), 1, 2, 3, 4)
	if s := w.Stats(); !s.LockSuggested || !s.HoldoverSuggested {
		t.Fatalf("a full, quiet window gives %+v", s)
	}
	if w.Reset(); w.Stats() != (WindowStats{Size: 4}) || w.MedianPPM().OK {
		t.Errorf("after Reset: %+v, median %v", w.Stats(), w.MedianPPM())
	}
}

func TestZeroSettingsAreErrors(t *testing.T) {
	for _, config := range []WindowConfig{{0, 50, 400}, {-1, 50, 400}, {1 << 21, 50, 400}, {64, 0, 400}, {64, 50, 0}, {64, math.NaN(), 400}} {
		if _, err := NewWindow(config); err == nil {
			t.Errorf("%+v is accepted", config)
		}
	}
	w, err := NewWindow(productWindow)
	if err != nil {
		t.Fatal(err)
	}
	if w.Add(0, secondNs) == nil || w.Stats().Count != 0 {
		t.Error("a nominal of 0 is accepted")
	}
}

func TestTheWindowAgreesWithAPlainCalculation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 17).Draw(t, "size")
		w, held := sized(size), []float64{}
		for _, ppb := range rapid.SliceOfN(rapid.Int64Range(-1e9, 1e11), 1, 80).Draw(t, "errors") {
			if ppb%23 == 22 {
				w.Reset()
				held = nil
			}
			held = append(held[max(len(held)+1-size, 0):], float64(ppb)/1000)
			s := fill(w, float64(ppb)/1000).Stats()
			mean, variance := stat.PopMeanVariance(held, nil)
			got := []float64{float64(s.Count), s.MeanPPM, s.VariancePPM2, s.PeakPPM, w.MedianPPM().V}
			want := []float64{float64(len(held)), mean, variance, max(slices.Max(held), -slices.Min(held)), measure.Median(slices.Clone(held))}
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*(1+math.Abs(b)) }) {
				t.Fatalf("count, mean, variance, peak and median are %v, want %v", got, want)
			}
		}
	})
}

// The sums are integers that depend on the window's contents alone, so what
// holds here after wild values holds after a billion.
func TestSumsDoNotDrift(t *testing.T) {
	worn, random := sized(8), noise(1)
	for range 200_000 {
		fill(worn, math.Exp(8*random())*random())
	}
	quiet := []float64{0.001, -0.002, 0.003, 0, 0.001, 0.004, -0.001, 0.002}
	fresh := fill(sized(8), quiet...)
	if fill(worn, quiet...); worn.sums != fresh.sums || worn.Stats() != fresh.Stats() {
		t.Errorf("a worn window gives %+v, and a fresh one %+v", worn.Stats(), fresh.Stats())
	}
}

func TestReadersSeeOnlyWholeUpdates(t *testing.T) {
	// With errors of 1, 2, 3 ... ppm, the peak fixes every other figure.
	w := fill(sized(5), 1, 2, 3, 4, 5)
	var done atomic.Bool
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			for !done.Load() {
				s, middle := w.Stats(), w.MedianPPM().V
				if s.Count != 5 || s.MeanPPM != s.PeakPPM-2 || s.VariancePPM2 != 2 || middle < s.MeanPPM {
					t.Errorf("torn: %+v, median %v", s, middle)
					return
				}
			}
		})
	}
	for ppm := 6; ppm < 300_000; ppm++ {
		fill(w, float64(ppm))
	}
	done.Store(true)
	readers.Wait()
}

func BenchmarkWindowAdd(b *testing.B) {
	random := noise(1)
	var measuredNs [4096]int64
	for i := range measuredNs {
		measuredNs[i] = secondNs + int64(20_000*random())
	}
	for _, size := range []int{64, 65536} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			w := sized(size)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				_ = w.Add(secondNs, measuredNs[i%len(measuredNs)])
			}
		})
	}
}
