package bond_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
	"creditsheet/internal/approx"
)

// Prices of a flat hazard rate, each off by up to 5 bp of yield, give that rate back.
func TestFitFindsAFlatRateThroughNoise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.Float64Range(0.003, 0.06).Draw(t, "rate")
		noise := rapid.SampledFrom([]float64{0, 5e-4}).Draw(t, "noise")
		model := bond.Model{Discount: curve.FlatDiscount(0.03), Hazard: curve.FlatHazard(rate), Recovery: 0.4}
		quotes := make([]bond.Quote, rapid.IntRange(2, 12).Draw(t, "bonds"))
		longest := 0.0
		for i := range quotes {
			years := float64(rapid.IntRange(4, 48).Draw(t, "quarters")) / 4
			b, err := bond.New(bond.Terms{Coupon: 0.05, Frequency: 1, Years: years})
			if err != nil {
				t.Fatal(err)
			}
			shock := noise * rapid.Float64Range(-1, 1).Draw(t, "shock")
			quotes[i] = bond.Quote{Bond: b, Price: b.Price(model) * math.Exp(shock*years), Discount: model.Discount}
			longest = max(longest, years)
		}
		hazard, err := bond.Fit(quotes, bond.BootstrapOptions{Recovery: 0.4})
		if err != nil {
			t.Fatal(err)
		}
		if got := hazard.Cumulative(longest) / longest; !approx.Equal(got, rate, 1e-8+5*noise) {
			t.Fatalf("the mean hazard rate is %v, want %v", got, rate)
		}
	})
}

func TestFitRefusesBadInput(t *testing.T) {
	for _, quotes := range [][]bond.Quote{nil, {{Price: 1}}} {
		if _, err := bond.Fit(quotes, bond.BootstrapOptions{}); err == nil {
			t.Errorf("no error for %v", quotes)
		}
	}
}
