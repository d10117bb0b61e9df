package cds_test

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
)

func TestRefitGivesTheCurveOfBootstrapOrSaysThatThereIsNone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		today := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC).AddDate(0, 0, rapid.IntRange(0, 700).Draw(t, "day"))
		discount, _ := curve.FromZeroRates([]float64{0.6, 2, 7}, []float64{0.01, rapid.Float64Range(-0.01, 0.06).Draw(t, "rate"), 0.03})
		m := cds.Market{Date: today, Discount: discount}
		spread := rapid.SampledFrom([]float64{0.0005, 0.01, 0.1, 0.6}).Draw(t, "spread")
		var quotes []cds.Quote
		days := 0
		for range rapid.IntRange(1, 6).Draw(t, "quotes") {
			days += rapid.IntRange(20, 900).Draw(t, "days")
			spread *= rapid.Float64Range(0.7, 1.4).Draw(t, "slope")
			kind := rapid.SampledFrom([]cds.QuoteType{cds.ParSpread, cds.QuotedSpread}).Draw(t, "type")
			quotes = append(quotes, cds.Quote{Maturity: today.AddDate(0, 0, days), Type: kind, Value: spread, Coupon: 0.01})
		}
		want, wantErr := m.Bootstrap(quotes, 0.4)
		got, met, err := m.Pricer().Refit(quotes, 0.4, curve.FlatHazard(rapid.Float64Range(0, 0.5).Draw(t, "guess")))
		if err != nil || met != (wantErr == nil) {
			t.Fatalf("met is %v with the error %v, where Bootstrap gives %v", met, err, wantErr)
		}
		for years := 0.1; met && years < float64(days)/365; years += 0.3 {
			if !(math.Abs(got.Survival(years)-want.Survival(years)) < 1e-10) {
				t.Fatalf("survival to %v is %v, want %v", years, got.Survival(years), want.Survival(years))
			}
		}
	})
}
