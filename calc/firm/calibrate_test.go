package firm

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/stream"
	"creditsheet/internal/approx"
)

func TestEquityLeadsBackToItsFirm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := logUniform(t, "size", 1e-3, 1e13)
		years := logUniform(t, "years", 0.05, 30)
		rate := rapid.Float64Range(-0.02, 0.1).Draw(t, "rate")
		want := Firm{size, logUniform(t, "volatility", 0.005, 1.5), size * logUniform(t, "leverage", 1e-6, 2), rate}
		c := want.Claims(rate, years)
		if c.Equity < 1e-6*size {
			return
		}
		got, err := Equity{c.Equity, want.Debt, rate, years}.Firm(c.EquityVolatility)
		if err != nil || !approx.Equal(got.Assets/want.Assets, 1, 1e-7) || !approx.Equal(got.Volatility/want.Volatility, 1, 1e-7) {
			t.Fatalf("%+v, want %+v: %v", got, want, err)
		}
	})
}

func TestASeriesLeadsBackToItsAssets(t *testing.T) {
	const days = 1000
	random := stream.New(4)
	f := Firm{Assets: 100, Volatility: 0.25, Debt: 85}
	var times, assets []float64
	var series []Equity
	for day := range days {
		times = append(times, float64(day)/250)
		assets = append(assets, f.Assets)
		series = append(series, Equity{f.Claims(0.03, 1).Equity, f.Debt, 0.03, 1})
		f.Assets *= math.Exp(0.25 / math.Sqrt(250) * random.NormFloat64())
	}
	p, err := FromSeries(times, series)
	if err != nil {
		t.Fatal(err)
	}
	approx.Check(t, "volatility", p.Volatility, 0.25, 4*p.VolatilityStdErr)
	approx.Check(t, "assets", p.Firm.Assets, assets[days-1], 1)
	approx.Check(t, "equity", p.Claims(0.03, 1).Equity, series[days-1].Value, 1e-10)
	if _, err := FromSeries(times[:3], []Equity{series[0], series[0], series[0]}); !errors.Is(err, errFlatSeries) {
		t.Errorf("a flat series: %v", err)
	}
}

func TestAFirmsOwnSpreadsLeadBackToIt(t *testing.T) {
	m := CDSMarket{curve.FlatDiscount(0.04), 0.4}
	approx.Check(t, "five-year spread", m.Spread(Firm{Assets: 100, Volatility: 0.25, Debt: 70}, 5), 883.7356e-4, 5e-9)
	for _, f := range []Firm{{1, 0.25, 0.7, 0}, {1, 0.04, 0.93, 0}, {1, 0.3, 0.1, 0}, {1, 0.15, 0.4, 0}, {1, 0.9, 0.5, 0}} {
		var quotes []Quote
		for _, years := range []float64{1, 3.1, 5, 10} {
			quotes = append(quotes, Quote{years, m.Spread(f, years)})
		}
		got, err := m.Fit(t.Context(), quotes)
		if err != nil || got.OnBound || !approx.Equal(got.Leverage, f.Debt, 1e-6) || !approx.Equal(got.Volatility, f.Volatility, 1e-6) {
			t.Errorf("%+v, want %+v: %v", got, f, err)
		}
	}
}
