package jump

import (
	"errors"
	"math"
	"math/cmplx"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/firm"
	"creditsheet/calc/internal/normal"
	"creditsheet/internal/approx"
)

var standard = Firm{
	Assets: 100, Debt: 70, Drift: 0.08,
	Variance: Variance{Start: 0.04, Mean: 0.04, Speed: 2, Volatility: 0.3, Correlation: -0.5},
	Jumps:    Jumps{Rate: 0.5, Mean: -0.1, Volatility: 0.15, Variance: 0.05, Slope: -0.5},
	Rate:     ShortRate{Start: 0.04, Mean: 0.05, Speed: 0.5, Volatility: 0.1, JumpRate: 0.3, Jump: 0.01},
}

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.13g, want %.13g ± %g", what, got, want, tolerance)
	}
}

func at(t rapid.TB, f Firm, years float64) Result {
	t.Helper()
	r, err := f.At(years)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func between(t *rapid.T, name string, low, high float64) float64 {
	return low + (high-low)*float64(rapid.IntRange(0, 1000).Draw(t, name))/1000
}

func anyFirm(t *rapid.T) Firm {
	return Firm{
		Assets: 100, Debt: between(t, "debt", 20, 150), Drift: between(t, "drift", -0.1, 0.2),
		Variance: Variance{between(t, "start", 0.02, 0.5), between(t, "mean", 0.02, 0.5), between(t, "speed", 0.05, 5), between(t, "volatility", 0, 1.5), between(t, "correlation", -0.9, 0.9), false},
		Jumps:    Jumps{between(t, "jump rate", 0, 2), between(t, "jump mean", -0.5, 0.2), between(t, "jump volatility", 0, 0.4), between(t, "variance jump", 0, 0.2), between(t, "slope", -3, 3)},
		Rate:     ShortRate{between(t, "rate", 0, 0.1), between(t, "rate mean", 0, 0.1), between(t, "rate speed", 0.05, 3), between(t, "rate volatility", 0, 0.4), between(t, "rate jump rate", 0, 1), between(t, "rate jump", 0, 0.02)},
	}
}

// stepped integrates y' = a + b y + c y^2, and gain(y), by Runge-Kutta.
func stepped(a, b complex128, c, years float64, gain func(complex128) complex128) (y, total complex128) {
	const steps = 3000
	dt := complex(years/steps, 0)
	slope := func(y complex128) complex128 { return a + b*y + scale(c, y*y) }
	for range steps {
		y2 := y + dt/2*slope(y)
		y3 := y + dt/2*slope(y2)
		y4 := y + dt*slope(y3)
		total += dt / 6 * (gain(y) + 2*gain(y2) + 2*gain(y3) + gain(y4))
		y += dt / 6 * (slope(y) + 2*slope(y2) + 2*slope(y3) + slope(y4))
	}
	return y, total
}

func TestTransformSolvesItsEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, years, z := anyFirm(t), between(t, "years", 0.02, 30), complex(0.5, between(t, "u", 0, 5))
		v, j, r := f.Variance, f.Jumps, f.Rate
		b, g := stepped(z*(z-1)/2, scale(v.Volatility*v.Correlation, z)-complex(v.Speed, 0), v.Volatility*v.Volatility/2, years, func(b complex128) complex128 {
			return scale(v.Mean*v.Speed, b)
		})
		_, jumps := stepped(z*(z-1)/2, scale(v.Volatility*v.Correlation, z)-complex(v.Speed, 0), v.Volatility*v.Volatility/2, years, func(b complex128) complex128 {
			return 1 / (1 - scale(j.Variance, scale(j.Slope, z)+b))
		})
		jumps = jumps*cmplx.Exp(scale(j.Mean, z)+scale(j.Volatility*j.Volatility/2, z*z)) - scale(years, 1+scale(j.growth(), z))
		c, h := stepped(z-1, complex(-r.Speed, 0), r.Volatility*r.Volatility/2, years, func(c complex128) complex128 {
			return scale(r.Speed*r.Mean, c) + scale(r.JumpRate, 1/(1-scale(r.Jump, c))-1)
		})
		got, _ := f.exponent(z, years)
		near(t, "error of the firm's exponent", cmplx.Abs(got-g-scale(v.Start, b)-scale(j.Rate, jumps)), 0, 1e-6)
		near(t, "error of the rate's exponent", cmplx.Abs(r.exponent(z, years)-h-scale(r.Start, c)), 0, 1e-6)
	})
}

func TestPricesAreFreeOfArbitrage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, years := anyFirm(t), between(t, "years", 1, 30)
		f.Variance.Stationary = rapid.Bool().Draw(t, "stationary")
		f.Variance.Volatility = min(f.Variance.Volatility, 3*math.Sqrt(f.Variance.Mean*f.Variance.Speed)) // or the sums are long
		r := at(t, f, years)
		if smile, err := f.Smile(years, []float64{f.Debt}); err != nil || r.Spread > 1e-6 && !approx.Equal(smile[0], r.ImpliedVolatility, 1e-7) {
			t.Errorf("the finest rule gives the volatility %v, not %v: %v", smile, r.ImpliedVolatility, err)
		}
		if !(r.Debt > 0 && r.Debt <= min(f.Assets, f.Debt*r.Discount)+1e-9 && r.Debt >= f.Debt*r.Discount*(1-r.RiskNeutralPD)-1e-9) {
			t.Errorf("%+v", r)
		}
	})
}

func TestMertonLimit(t *testing.T) {
	for _, years := range []float64{1.0 / 52, 0.25, 1, 30} {
		for _, m := range []firm.Firm{{Assets: 100, Volatility: 0.25, Debt: 90, Drift: 0.08}, {Assets: 100, Volatility: 1, Debt: 130}, {Assets: 1e9, Volatility: 0.02, Debt: 1e9, Drift: -0.01}} {
			for _, speed := range []float64{1e-9, 1} {
				h := m.Volatility * m.Volatility
				f := Firm{Assets: m.Assets, Debt: m.Debt, Drift: m.Drift, Variance: Variance{Start: h, Mean: h, Speed: speed}, Rate: ShortRate{Start: -0.005, Mean: -0.005, Speed: speed}}
				r := at(t, f, years)
				lgd, _ := m.LGD(years)
				near(t, "PD", r.PD, m.PD(years), 1e-12)
				near(t, "LGD", r.LGD, lgd, 1e-9)
				near(t, "spread", r.Spread, m.Claims(-0.005, years).Spread, 1e-11)
				near(t, "implied volatility", r.ImpliedVolatility, m.Volatility, 1e-9)
			}
		}
	}
}

// Frequent jumps of one size make the transform dip and revive, which must not end the sum.
func TestJumpsOfOneSizeAreAPoissonMixture(t *testing.T) {
	f := Firm{Assets: 100, Debt: 70, Variance: Variance{Start: 1e-4, Mean: 1e-4, Speed: 1}, Jumps: Jumps{Rate: 30, Mean: -0.1}, Rate: ShortRate{Speed: 1}}
	want, weight := 0.0, math.Exp(-30)
	for n := 0.0; n < 200; n++ {
		want += weight * normal.CDF((math.Log(0.7)+30*f.Jumps.growth()+0.5e-4+0.1*n)/0.01)
		weight *= 30 / (n + 1)
	}
	near(t, "PD", at(t, f, 1).PD, want, 1e-11)
}

func TestShortEnd(t *testing.T) {
	near(t, "spread at one day", at(t, standard, 1.0/365).Spread, 20.5778e-4, 1e-8)
	safe := standard
	safe.Jumps = Jumps{}
	if r := at(t, safe, 1.0/52); r != (Result{Discount: r.Discount, Debt: 70 * r.Discount}) {
		t.Errorf("without jumps, a week holds the risk %+v", r)
	}
}

func TestMomentsAreThoseOfTheDensity(t *testing.T) {
	for _, stationary := range []bool{false, true} {
		f := standard
		f.Variance.Stationary = stationary
		const step = 0.04
		var returns []float64
		for y := -9.0; y < 5; y += step {
			returns = append(returns, y)
		}
		density, err := f.Density(2, returns)
		m, errMoments := f.Moments(2)
		if err != nil || errMoments != nil {
			t.Fatal(err, errMoments)
		}
		for power, want := range []float64{1, 0, 1, m.Skewness, m.ExcessKurtosis + 3} {
			sum := 0.0
			for i, y := range returns {
				sum += step * density[i] * math.Pow((y-m.Mean)/m.SD, float64(power))
			}
			near(t, "standardised moment", sum, want, 1e-5)
		}
	}
}

func TestSimulationConfirmsTheTransform(t *testing.T) {
	f := standard
	f.Variance.Stationary, f.DefaultPoint = true, 65
	want := at(t, f, 1)
	got, err := f.Simulate(t.Context(), 1, Simulation{Paths: 40000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "PD", got.PD.Value, want.PD, 3*got.PD.StdError)
	near(t, "LGD", got.LGD.Value, want.LGD, 3*got.LGD.StdError)
	near(t, "discount factor", got.Discount.Value, want.Discount, 3*got.Discount.StdError)
	near(t, "debt", got.Debt.Value, want.Debt, 3*got.Debt.StdError)
}

func TestFitRecoversTheParametersOfItsQuotes(t *testing.T) {
	date := time.Date(2026, time.September, 30, 0, 0, 0, 0, time.UTC)
	c := Calibration{Market: cds.Market{Date: date, Discount: curve.FlatDiscount(0.04)}, Recovery: 0.4, Free: []Parameter{Assets, JumpRate}}
	for _, months := range []int{12, 24, 36} {
		c.Quotes = append(c.Quotes, cds.Quote{Maturity: cds.StandardMaturity(date, months)})
	}
	truth := standard
	truth.Assets, truth.Jumps.Rate = 160, 0.8
	spreads, _, err := c.modelSpreads(truth, full)
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range spreads {
		c.Quotes[i].Value = s
	}
	got, err := standard.Fit(t.Context(), c)
	if err != nil || !got.Converged {
		t.Fatalf("%+v: %v", got, err)
	}
	near(t, "assets", got.Firm.Assets, 160, 1e-3)
	near(t, "jump rate", got.Firm.Jumps.Rate, 0.8, 1e-4)
}

func TestRefusals(t *testing.T) {
	still, explosive, remote := standard, standard, standard
	still.Variance.Start, still.Variance.Mean = 0, 0
	explosive.Jumps.Slope = 20
	remote.Debt = 1e-12
	if _, err := still.At(1); !errors.Is(err, ErrTooNarrow) {
		t.Errorf("no diffusion: %v", err)
	}
	if _, err := remote.At(1); !errors.Is(err, ErrOutOfScale) {
		t.Errorf("next to no debt: %v", err)
	}
	if _, err := explosive.At(1); err == nil {
		t.Error("jumps without a mean were accepted")
	}
}
