package cds

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
)

// The hazard rates were bootstrapped independently, and are given to eight places.
func TestTextbookCurveRepricesItsQuotes(t *testing.T) {
	years := []float64{1, 3, 5, 7, 10}
	spreads := []float64{0.005, 0.008, 0.011, 0.0125, 0.0135}
	for noAccrual, rates := range map[bool][]float64{
		true:  {0.00829351, 0.01591149, 0.02665181, 0.02820448, 0.02747239},
		false: {0.00830213, 0.01594081, 0.02672777, 0.02829677, 0.02756492},
	} {
		h, _ := curve.FromHazardRates(years, rates)
		for i, want := range spreads {
			v, err := Textbook{Years: years[i], Frequency: 4, Recovery: 0.4, NoAccrual: noAccrual}.Price(curve.FlatDiscount(0.03), h)
			if !(math.Abs(v.ParSpread-want) < 4e-9) {
				t.Errorf("%v years: got %v, want %v (%v)", years[i], v.ParSpread, want, err)
			}
		}
	}
}

func TestFlatSpreadIsTheSameAtEveryMaturity(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.Float64Range(-0.05, 0.2).Draw(t, "rate")
		hazard := rapid.Float64Range(0, 3).Draw(t, "hazard")
		c := Textbook{Years: float64(rapid.IntRange(1, 80).Draw(t, "quarters")) / 4, Frequency: 4, Recovery: 0.4, NoAccrual: true}
		want := 0.6 * hazard
		if x := (rate + hazard) / 4; x != 0 {
			want *= math.Expm1(x) / x
		}
		if v, err := c.Price(curve.FlatDiscount(rate), curve.FlatHazard(hazard)); !(math.Abs(v.ParSpread-want) < 1e-12) {
			t.Fatalf("got %v, want %v (%v)", v.ParSpread, want, err)
		}
	})
}

func TestWideningAnUpfrontIsWideningItsQuotedSpread(t *testing.T) {
	m := Market{Date: date("2024-11-15"), Discount: curve.FlatDiscount(0.04)}
	quoted := Quote{StandardMaturity(m.Date, 60), QuotedSpread, 0.08, 0.05}
	_, upfront, _ := m.Target(quoted, 0.4)
	wider, err := m.Widen(Quote{quoted.Maturity, Upfront, upfront, 0.05}, 0.4, 1e-4)
	if wider.Type != QuotedSpread || !(math.Abs(wider.Value-0.0801) < 1e-13) {
		t.Errorf("got %+v, %v", wider, err)
	}
}

func BenchmarkBootstrap(b *testing.B) {
	eachReference(b, func(m Market, c referenceCurve) {
		quotes := c.quotes()
		if c.Name == "upward" {
			for b.Loop() {
				if _, err := m.Bootstrap(quotes, c.Recovery); err != nil {
					b.Fatal(err)
				}
			}
		}
	})
}
