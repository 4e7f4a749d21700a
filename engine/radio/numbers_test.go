package radio

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAQuantileIsThatOfTheSortedValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 500 {
		values := make([]float64, 1+random.IntN(40))
		for i := range values {
			values[i] = float64(random.IntN(20))
		}
		q, sorted := random.Float64(), slices.Sorted(slices.Values(values))
		if got, want := quantile(values, q), sorted[int(q*float64(len(values)-1)+0.5)]; got != want {
			t.Fatalf("the quantile %g of %v is %g, want %g", q, sorted, got, want)
		}
	}
}
