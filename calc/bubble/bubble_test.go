package bubble

import (
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/normal"
	"creditsheet/internal/approx"
)

var base = Case{
	Firm:  Firm{Assets: 1, Debt: 0.8, Drift: 0.05, Volatility: 0.1, Elasticity: 1, LGD: LGD{Start: 0.4, Speed: 0.8, Level: 0.4, Volatility: 0.4, Exponent: 0.5}},
	Years: 1, Steps: 250, Holding: 5,
}

func pd(t rapid.TB, f Firm, years float64) float64 {
	t.Helper()
	p, err := f.PD(years)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// With no drift, an elasticity of 0 is an absorbed Brownian motion, and one of 2 is
// the inverse of a Bessel process in three dimensions.
func TestPDAgainstElementaryDistributions(t *testing.T) {
	for _, s := range []float64{0.02, 0.1, 0.5, 3} {
		f := Firm{Assets: 1, Debt: 0.8, Volatility: s}
		want := normal.CDF(-0.2/s) + normal.CDF(-1.8/s)
		approx.Check(t, "PD at 0", pd(t, f, 1), want, 1e-9*want)
		want = normal.CDF(-0.25/s) + normal.CDF(-2.25/s) + s*(normal.PDF(0.25/s)-normal.PDF(2.25/s))
		approx.Check(t, "PD at 2", pd(t, f.WithElasticity(2), 1), want, 1e-9*want)
	}
}

func TestPDIsSmoothThroughTheLognormalCase(t *testing.T) {
	at := func(b float64) float64 { return pd(t, base.WithElasticity(1+b), 1) }
	slope := (at(0.02) - at(-0.02)) / 0.04
	curvature := (at(0.02) + at(-0.02) - 2*at(0)) / 0.0004
	for b := 0.01; b > 1e-16; b /= -1.7 {
		approx.Check(t, "PD", at(b), at(0)+slope*b+curvature*b*b/2, 1e-9)
	}
}

func TestPDRisesWithDebtAndIgnoresTheUnit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := Firm{Assets: 1, Debt: rapid.Float64Range(0.05, 3).Draw(t, "debt"), Drift: rapid.Float64Range(-0.3, 0.3).Draw(t, "drift"),
			Volatility: rapid.Float64Range(0.01, 2).Draw(t, "volatility"), Elasticity: rapid.Float64Range(0, 4).Draw(t, "elasticity")}
		years := rapid.Float64Range(0.02, 30).Draw(t, "years")
		more := f
		scaled := f
		more.Debt *= 1.1
		scaled.Assets = 1e6
		scaled.Debt = f.Debt * 1e6
		scaled.Volatility = f.Volatility * math.Pow(1e6, 1-f.Elasticity)
		p := pd(t, f, years)
		approx.Check(t, "PD in other units", pd(t, scaled, years), p, 1e-6)
		if p < 0 || p > pd(t, more, years)+1e-7 {
			t.Errorf("PD %v does not rise with the debt", p)
		}
	})
}

func TestSimulationMeetsTheClosedFormsInAStrongBubble(t *testing.T) {
	var cases []Case
	for _, elasticity := range []float64{0.5, 1, 1.3, 2} {
		c := base
		c.Volatility = 0.5
		c.Elasticity = elasticity
		c.Years = 5
		c.Describe = true
		cases = append(cases, c)
	}
	outcomes, err := Simulate(t.Context(), cases, Options{Paths: 6000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for i, o := range outcomes {
		approx.Check(t, "PD", o.PD.Value, pd(t, cases[i].Firm, 5), 3*o.PD.StdError)
	}
	// The asset loses its bubble on average, which Euler's step would hide.
	mean := outcomes[3].Assets.Mean
	approx.Check(t, "mean asset value", mean.Value, (1-0.432314)*math.Exp(0.25), 3*mean.StdError)
}

func TestMeasuresFollowTheirDefinitions(t *testing.T) {
	c := base
	c.Debt = 1.1
	c.Steps = 52
	c.LGD.Exponent = 0.3
	c.LGD.Cap = 0.6 // many losses fall below EL, and many reach the cap
	const count = 300
	paths, err := c.Paths(5, count)
	outcomes, errSimulate := Simulate(t.Context(), []Case{base, c}, Options{Paths: count, Seed: 5, Threads: 3})
	alone, errAlone := Simulate(t.Context(), []Case{c}, Options{Paths: count, Seed: 5, Threads: 1})
	if err != nil || errSimulate != nil || errAlone != nil || !reflect.DeepEqual(alone[0], outcomes[1]) {
		t.Fatal("the outcome depends on the threads or on other cases", err, errSimulate, errAlone)
	}
	meanAbove := func(threshold float64, steps ...int) (mean float64) {
		for _, p := range paths {
			for _, step := range steps {
				if p.Assets[step] < c.Debt && p.LGD[step] > threshold {
					mean += min(p.LGD[step], 0.6) / count / float64(len(steps))
				}
			}
		}
		return mean
	}
	el := meanAbove(0, 52)
	ehpcl := meanAbove(el, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50)
	approx.Check(t, "EL", alone[0].EL.Value, el, 1e-12)
	approx.Check(t, "EHPCL", alone[0].EHPCL.Absolute.Value, ehpcl, 1e-12)
	approx.Check(t, "EHPCL over EL", alone[0].EHPCL.Relative.Value, ehpcl/el, 1e-12)
}
