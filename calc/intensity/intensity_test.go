package intensity

import (
	"errors"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/internal/stream"
	"creditsheet/internal/approx"
)

func TestWithoutNoiseAllKindsAgree(t *testing.T) {
	for _, p := range []Process{
		{Start: 0.1, Mean: 0.02, Speed: 0.5}, {Start: 0, Mean: 0.05, Speed: 0.2}, {Start: 0.03}, {Start: 2, Mean: 0.01, Speed: 8}, {Start: 5, Mean: 5, Speed: 1}, {Start: 0.05, Speed: 2}, {},
	} {
		for p.Kind = range Lognormal + 1 {
			h, err := p.Hazard(1, 6)
			for _, years := range []float64{0.25, 1, 6} {
				want := p.Start * years
				if p.Speed > 0 {
					want = p.Mean*years + (p.Start-p.Mean)*(1-math.Exp(-p.Speed*years))/p.Speed
				}
				if got := h.Survival(years); !(math.Abs(got-math.Exp(-want)) < 5e-7) {
					t.Errorf("%+v at %v: got %v, want %v (%v)", p, years, got, math.Exp(-want), err)
				}
			}
		}
	}
}

func TestCurvesAgainstSimulatedPaths(t *testing.T) {
	const paths, steps, years, weight = 6000, 60, 5.0, 0.6
	for _, p := range []Process{
		{CIR, 0.05, 0.02, 0.6, 0.4, 0.2, 0.1}, {OU, 0.1, 0.15, 0.5, 0.08, 0, 0}, {OU, 0.3, 0, 0, 0.1, 0, 0}, {Lognormal, 0.1, 0.2, 0.4, 1, 0, 0}, {Lognormal, 0.1, 0, 0, 1.5, 0, 0},
	} {
		rng, draws := stream.New(1), make([]float64, paths)
		for i := range draws {
			x, integral := p.Start, 0.0
			for range steps {
				next := p.Step(rng, x, years/steps)
				x, integral = next, integral+(x+next)/2*years/steps
			}
			draws[i] = math.Exp(-weight * integral)
		}
		h, err := p.Hazard(weight, years)
		got := math.Exp(-weight * h.Cumulative(years))
		if want, sd := stat.MeanStdDev(draws, nil); !(math.Abs(got-want) < 3.5*sd/math.Sqrt(paths)) {
			t.Errorf("%+v: got %v, want %v ± %v (%v)", p, got, want, sd/math.Sqrt(paths), err)
		}
	}
}

// Without drift, the integral to infinity is 2 Start / (Volatility² E) with E
// exponential (Dufresne 1990), so survival tends to z K1(z), z = sqrt(8 Start) / Volatility.
func TestLognormalSurvivalHasDufresnesLimit(t *testing.T) {
	const besselK1At1 = 0.6019072301972346
	h, err := Process{Kind: Lognormal, Start: 0.5, Volatility: 2}.Hazard(1, 30)
	if got := h.Survival(30); !(math.Abs(got-besselK1At1) < 5e-7) {
		t.Errorf("got %v, want %v (%v)", got, besselK1At1, err)
	}
}

func TestOUReachIsWhereSurvivalTurns(t *testing.T) {
	for _, p := range []Process{{OU, 0.02, 0.02, 0.1, 0.03, 0, 0}, {OU, 0.02, 0, 0, 0.03, 0, 0}, {OU, 0, 0.02, 0.1, 0.03, 0, 0}} {
		reach, exponent := p.Reach(), p.exponent(1, 0)
		if !(exponent(reach) > max(exponent(reach-0.01), exponent(reach+0.01))) {
			t.Errorf("%+v: survival does not turn at %v", p, reach)
		}
		if _, err := p.Hazard(1, reach+0.1); !errors.Is(err, errSurvivalRises) {
			t.Errorf("%+v: got %v", p, err)
		}
	}
}

func TestFitRecoversAProcessWithJumps(t *testing.T) {
	m := cds.Market{Date: time.Date(2024, time.November, 15, 0, 0, 0, 0, time.UTC), Discount: curve.FlatDiscount(0.03)}
	truth := Process{CIR, 0.01, 0.02, 0.6, 0.14, 0.2, 0.1}
	h, _ := truth.Hazard(1, 11)
	var quotes []cds.Quote
	for _, months := range []int{6, 12, 36, 60, 120} {
		maturity := cds.StandardMaturity(m.Date, months)
		v, _ := m.Price(cds.Contract{Maturity: maturity, Recovery: 0.4}, h)
		quotes = append(quotes, cds.Quote{Maturity: maturity, Value: v.ParSpread})
	}
	o := FitOptions{Recovery: 0.4, Jumps: true}
	if _, err := Fit(t.Context(), m, quotes, o); !errors.Is(err, errTooFewQuotes) {
		t.Errorf("six parameters from five quotes gave %v", err)
	}
	o.Fixed = map[Parameter]float64{Volatility: 0.14, JumpRate: 0.2, JumpMean: 0.1}
	f, err := Fit(t.Context(), m, quotes, o)
	if p := f.Process; err != nil || !f.Converged || f.RMSE > 1e-6 || !approx.Equal(p.Start, 0.01, 1e-5) || !approx.Equal(p.Mean, 0.02, 1e-4) || !approx.Equal(p.Speed, 0.6, 1e-3) {
		t.Errorf("got %+v, %v", f, err)
	}
}
