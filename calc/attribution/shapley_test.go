package attribution_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"creditsheet/calc/attribution"
)

// Expected loss rises from 1% x 100 to 2% x 150. Each driver gets half of what they do together.
func ExampleShares() {
	const pd, exposure attribution.Set = 1 << 0, 1 << 1
	shares := attribution.Shares(pd|exposure, func(changed attribution.Set) float64 {
		loss := 1.0
		if changed&pd != 0 {
			loss *= 2
		}
		if changed&exposure != 0 {
			loss *= 1.5
		}
		return loss
	})
	fmt.Println(shares[0], shares[1])
	// Output: 1.25 0.75
}

func TestSharesAreTheMeanOverAllOrders(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drivers := rapid.SliceOfNDistinct(rapid.IntRange(0, attribution.MaxDrivers-1), 1, 5, rapid.ID).Draw(t, "drivers")
		var changed attribution.Set
		for _, d := range drivers {
			changed |= 1 << d
		}
		figures := make(map[attribution.Set]float64)
		shares := attribution.Shares(changed, func(s attribution.Set) float64 {
			if _, again := figures[s]; again || s&^changed != 0 {
				t.Fatalf("asked for %b of %b", s, changed)
			}
			figures[s] = rapid.Float64Range(-1e6, 1e6).Draw(t, "figure")
			return figures[s]
		})
		var want [attribution.MaxDrivers]float64
		orders := combin.Permutations(len(drivers), len(drivers))
		for _, order := range orders {
			var before attribution.Set
			for _, k := range order {
				after := before | 1<<drivers[k]
				want[drivers[k]] += (figures[after] - figures[before]) / float64(len(orders))
				before = after
			}
		}
		for d := range want {
			if !(math.Abs(shares[d]-want[d]) <= 1e-7) {
				t.Fatalf("shares %v, want %v", shares, want)
			}
		}
	})
}

func TestNoChangeHasNoShares(t *testing.T) {
	if shares := attribution.Shares(0, func(attribution.Set) float64 { return 7 }); shares != [attribution.MaxDrivers]float64{} {
		t.Error(shares)
	}
}
