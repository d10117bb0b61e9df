package curve

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func TestAtDefaultAgainstQuadrature(t *testing.T) {
	d, _ := FromZeroRates([]float64{1, 2}, []float64{-0.02, 0.04})
	h, _ := FromHazardRates([]float64{0.75, 1.5, 2}, []float64{0.02, 1.4, 0.1})
	var wantUnit, wantElapsed float64
	for from := 0.5; from < 3; from += 0.25 {
		density := func(s float64) float64 { rate, _ := h.Rate(s); return d.Factor(s) * rate * h.Survival(s) }
		wantUnit += quad.Fixed(density, from, from+0.25, 12, nil, 0)
		wantElapsed += quad.Fixed(func(s float64) float64 { return (s - 0.5) * density(s) }, from, from+0.25, 12, nil, 0)
	}
	if unit, elapsed := h.AtDefault(d, 0.5, 3, AnyTime); !(math.Abs(unit-wantUnit)+math.Abs(elapsed-wantElapsed) < 1e-13) {
		t.Errorf("got %v and %v, want %v and %v", unit, elapsed, wantUnit, wantElapsed)
	}
}

func TestInstrumentsRepriceOnAnyDay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trade := time.Date(2015, time.January, 1+rapid.IntRange(0, 5000).Draw(t, "day"), 0, 0, 0, 0, time.UTC)
		rate := rapid.Float64Range(-0.02, 0.3).Draw(t, "rate")
		_, nodes, err := Bootstrap(trade, []Instrument{
			{Type: Swap, Months: 120, Rate: rate}, {Type: Deposit, Days: 1, Rate: rate}, {Type: Deposit, Days: 7, Rate: rate},
			{Type: OIS, Months: 18, Rate: rate}, {Type: Deposit, Months: 6, Rate: rate}, {Years: 40, Rate: rate},
		}, Conventions{Swap: Thirty360, SwapFrequency: 2})
		if err != nil {
			t.Fatal(err)
		}
		for _, n := range nodes {
			if day := n.Date.Weekday(); !(math.Abs(n.Residual) < 1e-13) || day == time.Saturday || day == time.Sunday {
				t.Fatalf("%+v is off its quote, or on a weekend", n)
			}
		}
	})
}

var nelsonSiegelTimes = []float64{0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30}

func TestNelsonSiegelFindsTheGlobalMinimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		truth := NelsonSiegel{0.06 * rng.Float64(), 0.03 * rng.NormFloat64(), 0.05 * rng.NormFloat64(), 0.1 + 3*rng.Float64()}
		var rates []float64
		for _, years := range nelsonSiegelTimes {
			rates = append(rates, truth.Zero(years))
		}
		if f, err := FitNelsonSiegel(t.Context(), nelsonSiegelTimes, rates); err != nil || f.RMSE > 1e-9 {
			t.Errorf("%+v gives %+v, %v", truth, f, err)
		}
	}
}

func TestNelsonSiegelStdErrorsMatchTheScatter(t *testing.T) {
	truth := NelsonSiegel{0.0382, -0.0275, -0.0522, 0.623}
	rng := rand.New(rand.NewPCG(1, 2))
	var decays, variances []float64
	for range 100 {
		var rates []float64
		for _, years := range nelsonSiegelTimes {
			rates = append(rates, truth.Zero(years)+2e-4*rng.NormFloat64())
		}
		f, err := FitNelsonSiegel(t.Context(), nelsonSiegelTimes, rates)
		if err != nil {
			t.Fatal(err)
		}
		decays = append(decays, f.Decay)
		variances = append(variances, f.StdErrors.Decay*f.StdErrors.Decay)
	}
	if ratio := math.Sqrt(stat.Mean(variances, nil)) / stat.StdDev(decays, nil); !(math.Abs(ratio-1) < 0.25) { // 3 standard errors
		t.Errorf("the standard error is %v times the scatter", ratio)
	}
}
