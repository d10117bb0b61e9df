package counterparty

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
)

func TestMovesBetweenTwinsChangeNothing(t *testing.T) {
	calm := Parties{Buyer: 0.004, Reference: 0.015, Seller: 0.008}
	crisis := Parties{Buyer: 0.012, Reference: 0.09, Seller: 0.05}
	swap := Swap{Years: 2, LGD: Parties{0.5, 0.6, 0.7}, Collateral: &Thresholds{Buyer: 0.001, Seller: 0.01}, Discount: curve.FlatDiscount(0.03)}
	for _, hidden := range []bool{false, true} {
		want, _ := Adjust(t.Context(), swap, States{States: []State{{0.75, calm}, {0.25, crisis}}, Hidden: hidden})
		got, err := Adjust(t.Context(), swap, &States{States: []State{{0.75, calm}, {0.25, crisis}, {0, crisis}}, Hidden: hidden, Moves: []Move{{1, 2, 3}, {2, 1, 0.5}}})
		for i, gap := range []float64{got.ParSpread - want.ParSpread, got.CVA - want.CVA, got.DVA - want.DVA, got.IndependentCVA - want.IndependentCVA, got.IndependentDVA - want.IndependentDVA} {
			if err != nil || !(math.Abs(gap) <= 1e-10) {
				t.Errorf("figure %d: %+v and %v, want %+v", i, got, err, want)
			}
		}
	}
	if _, err := Adjust(t.Context(), swap, States{States: []State{{1, calm}}, Moves: []Move{{0, 1, 1}}}); err == nil {
		t.Error("a move to no state gives no error")
	}
}

// With one move, from calm to crisis, the odds of a crisis have a closed form.
func TestTheFilterOfAStateThatMovesOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.Float64Range(0.01, 2).Draw(t, "rate")
		names := rapid.SampledFrom([]int{100, 100_000}).Draw(t, "names")
		years := rapid.Float64Range(0.1, 5).Draw(t, "years")
		model := HiddenStates{States: []HiddenState{{1, []float64{0.01}, 0}, {0, []float64{0.08}, 0}}, Counts: []int{names}, Moves: []Move{{0, 1, rate}}}
		beliefs, err := model.Filter([]Observation{{Time: years, Defaults: 1}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		gap := 0.07*float64(names) - rate
		odds := -rate * math.Expm1(-gap*years) / gap
		for i, want := range []float64{odds, 8 * odds} {
			if p := beliefs[i].Probabilities; !(math.Abs(p[1]/p[0]/want-1) <= 1e-9) {
				t.Fatalf("the odds are %v, want %v", p[1]/p[0], want)
			}
		}
	})
}
