package portfolio

import (
	"math"
	"slices"
	"testing"
)

func TestMarginalCapitalIsTheDifferenceOfTwoWholeBooks(t *testing.T) {
	var b Book
	for i := range 60 {
		b.Obligors = append(b.Obligors, Obligor{Correlation: 0.1 + 0.05*float64(i%3)})
		b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: 0.005 * float64(1+i%4), EAD: float64(100 + 7*i), LGD: 0.4, LGDSD: 0.1 * float64(i%2)})
	}
	capital := func(b Book) float64 {
		pool, err := ASRF(t.Context(), b, []float64{0.999})
		if err != nil {
			t.Fatal(err)
		}
		risk, err := pool.WithGranularity()
		if err != nil {
			t.Fatal(err)
		}
		return risk.Tails[0].Capital.Value
	}
	marginal, err := NewMarginal(t.Context(), b, 0.999)
	if err != nil {
		t.Fatal(err)
	}
	loan := Facility{PD: 0.02, EAD: 900, LGD: 0.5}
	for name, obligor := range map[string]int{"a new obligor": 60, "more of the first obligor": 0} {
		whole := Book{Obligors: b.Obligors, Facilities: append(slices.Clone(b.Facilities), loan)}
		whole.Facilities[60].Obligor = obligor
		before := Book{Obligors: b.Obligors[:1]}
		if obligor == 0 {
			before.Facilities = b.Facilities[:1]
		} else {
			whole.Obligors = append(slices.Clone(b.Obligors), b.Obligors[0])
		}
		got, err := marginal.Capital(t.Context(), before, Book{Obligors: before.Obligors, Facilities: append(slices.Clone(before.Facilities), loan)})
		if want := capital(whole) - capital(b); err != nil || !(math.Abs(got-want) <= 1e-7*want) {
			t.Errorf("%s: %v, want %v (%v)", name, got, want, err)
		}
	}
}
