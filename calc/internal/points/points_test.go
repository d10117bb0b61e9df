package points

import (
	"cmp"
	"slices"
	"testing"
)

func TestOrderIsStable(t *testing.T) {
	if got := Order([]int{5, 2, 5, 1}, cmp.Compare); !slices.Equal(got, []int{3, 1, 0, 2}) {
		t.Error(got)
	}
}

func TestLinearIsFlatBeyondItsPoints(t *testing.T) {
	xs := []float64{1, 2, 4}
	ys := []float64{10, 30, 20}
	for at, want := range map[float64]float64{0: 10, 1: 10, 1.25: 15, 2: 30, 3: 25, 4: 20, 9: 20} {
		if got := Linear(at, len(xs), func(i int) (x, y float64) { return xs[i], ys[i] }); got != want {
			t.Errorf("at %v: got %v, want %v", at, got, want)
		}
	}
}
