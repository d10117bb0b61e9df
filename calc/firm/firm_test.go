package firm

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/internal/approx"
)

// The prices agree with QuantLib 1.29.
func TestAFirmAtFiveYears(t *testing.T) {
	f := Firm{Assets: 100, Volatility: 0.25, Debt: 70, Drift: 0.08}
	mean, sd := f.LGD(5)
	claims := f.Claims(0.04, 5)
	rates := Vasicek{Start: 0.04, Mean: 0.05, Speed: 0.3, Volatility: 0.02, Correlation: -0.25}
	approx.Check(t, "PD", f.PD(5), 0.14139503, 5e-9)
	approx.Check(t, "first-passage PD", f.FirstPassagePD(5), 0.38213967, 5e-9)
	approx.Check(t, "risk-neutral first-passage PD", f.RiskNeutral(0.04).FirstPassagePD(5), 0.49736303, 5e-9)
	approx.Check(t, "LGD", mean, 0.22790976, 5e-9)
	approx.Check(t, "its SD", sd, 0.16346436, 5e-9)
	approx.Check(t, "equity", claims.Equity, 46.15618168, 5e-9)
	approx.Check(t, "debt", claims.Debt, 53.84381832, 5e-9)
	approx.Check(t, "spread", claims.Spread, 124.8153e-4, 5e-9)
	approx.Check(t, "Vasicek discount", rates.discount(5), 0.80173023, 5e-9)
	approx.Check(t, "Vasicek debt", f.ClaimsUnder(rates, 5).Debt, 53.13754921, 5e-9)
}

func TestTheSeriesMeetTheClosedForms(t *testing.T) {
	f := Firm{Assets: 100, Volatility: 0.25, Debt: 70}
	at := func(speed float64) float64 { return f.ClaimsUnder(Vasicek{0.04, 0.05, speed, 0.02, 0.5}, 10).Debt }
	approx.Check(t, "debt", at(0.01-1e-14), at(0.01+1e-14), 1e-10)
	approx.Check(t, "discount without reversion", Vasicek{Start: 0.04, Volatility: 0.02}.discount(10), math.Exp(-0.4+0.0004*1000/6), 1e-15)
}

func logUniform(t *rapid.T, name string, low, high float64) float64 {
	return math.Exp(rapid.Float64Range(math.Log(low), math.Log(high)).Draw(t, name))
}

func TestExtremeFirmsKeepTheIdentities(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := Firm{Assets: 1, Debt: logUniform(t, "debt", 1e-6, 1e3), Volatility: logUniform(t, "volatility", 1e-4, 5), Drift: rapid.Float64Range(-0.5, 0.5).Draw(t, "rate")}
		years := logUniform(t, "years", 0.003, 100)
		c := f.Claims(f.Drift, years)
		lgd, sd := f.LGD(years)
		pd := f.PD(years)
		passage := f.FirstPassagePD(years)
		if !(math.Abs(c.Equity+c.Debt-1) < 1e-10 && c.Spread >= 0 && pd <= passage && passage <= 1 && lgd >= 0 && lgd <= 1 && sd <= 0.5) {
			t.Fatalf("%+v, PD %v, first passage %v, LGD %v ± %v", c, pd, passage, lgd, sd)
		}
		if loss := -math.Expm1(-c.Spread * years); !(math.Abs(loss-pd*lgd) < 1e-10) {
			t.Fatalf("the spread prices a loss of %v, but PD × LGD is %v", loss, pd*lgd)
		}
	})
}
