package portfolio

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

var top = []float64{0.999}

// McNeil, Frey and Embrechts (2015), Table 11.1, recomputed by quadrature.
func TestExactQuantilesOfTenThousandNames(t *testing.T) {
	for _, c := range []struct{ pd, correlation, degrees, at95, at99 float64 }{
		{0.0006, 0.0258, 0, 14, 21}, {0.0006, 0.0258, 10, 24, 122},
		{0.075, 0.0921, 0, 1620, 2209}, {0.075, 0.0921, 10, 2067, 3041}, {0.005, 0.0921, 0, 147, 250},
	} {
		b := pool(alike{10_000, 1, c.pd, c.correlation})
		if c.degrees > 0 {
			b.Copula = Copula{Family: StudentT, DegreesOfFreedom: c.degrees}
		}
		g := must(Exact(t.Context(), b, GridOptions{Levels: []float64{0.95, 0.99}, Seconds: 1}))
		near(t, "VaR 95%", g.Tails[0].VaR.Value, c.at95, 0)
		near(t, "VaR 99%", g.Tails[1].VaR.Value, c.at99, 0)
	}
}

func TestATailProbability(t *testing.T) {
	const want = 0.00112117249 // of 20 or more defaults: Example 11.26 of the same book, recomputed
	b := pool(alike{100, 1, 0.05, 0.05})
	near(t, "the exact one", must(Exact(t.Context(), b, GridOptions{Levels: top})).exceedance(19), want, 1e-9)
	within(t, "the simulated one", simulate(t, b, Options{Levels: top, Scenarios: 10_000, ImportanceSampling: true}).Histogram(18, 1, 2)[0].Above, want)
}

func TestTheGridIsFoundOrChosenFineEnough(t *testing.T) {
	b := example()
	for i := range b.Facilities {
		b.Facilities[i].EAD = b.Facilities[i].EAD * 1e6 / 3
		b.Facilities[i].LGD = 0.45
	}
	g := must(Exact(t.Context(), b, GridOptions{Levels: top}))
	near(t, "VaR", g.Tails[0].VaR.Value, 38*150_000, 1e-3)
	if g.Rounded {
		t.Error("losses with a common unit are rounded")
	}
	for i := range b.Facilities {
		b.Facilities[i].EAD *= 1 + math.Sin(float64(i))/3
	}
	chosen := must(Exact(t.Context(), b, GridOptions{Levels: top}))
	fine := must(Exact(t.Context(), b, GridOptions{Levels: top, Unit: 1000}))
	near(t, "ES over that on a fine grid", chosen.Tails[0].ES.Value/fine.Tails[0].ES.Value, 1, 1e-3)
	if _, err := Exact(t.Context(), b, GridOptions{Levels: top, Unit: 1, Seconds: 1}); !errors.Is(err, ErrTooSlow) || !chosen.Rounded {
		t.Errorf("a tiny unit gives %v; rounded %v", err, chosen.Rounded)
	}
}

func TestExactRefusesWhatItCannotDo(t *testing.T) {
	sectors := example()
	random := example()
	two := example()
	sectors.Factors = must(EvenFactors(2, 0.99))
	sectors.Obligors[0].Weights = []Weight{{1, 1}}
	random.Facilities[0].LGD = 0.5
	random.Facilities[0].LGDSD = 0.1
	two.Facilities[89].Obligor = 0
	for _, b := range []Book{sectors, random, two} {
		if _, err := Exact(t.Context(), b, GridOptions{Levels: top}); !errors.Is(err, ErrNotApplicable) {
			t.Errorf("the error is %v", err)
		}
	}
	sectors.Factors = must(NewFactors([][]float64{{1, 1}, {1, 1}}))
	near(t, "VaR with two factors that are one", must(Exact(t.Context(), sectors, GridOptions{Levels: top})).Tails[0].VaR.Value, 38, 0)
}

func TestGranularityAdjustmentOfESNearsTheExactOne(t *testing.T) {
	p := must(ASRF(t.Context(), pool(alike{1000, 0.001, 0.01, 0.2}), top))
	near(t, "ES", must(p.WithGranularity()).Tails[0].ES.Value, 0.18326286, 1e-5) // the adjustment is 0.0018

	// An obligor's facilities are one name.
	split := pool(alike{2000, 0.0005, 0.01, 0.2})
	for i := range split.Facilities {
		split.Facilities[i].Obligor = i / 2
	}
	near(t, "VaR", must(must(ASRF(t.Context(), split, top)).WithGranularity()).Tails[0].VaR.Value, 0.14552527+0.00161468, 2e-8)

	for _, b := range []Book{pool(alike{100, 1, 0.01, 0}), pool(alike{1, 1, 0.01, 0.2}), pool(alike{100, 1, 0.01, 1})} {
		if _, err := must(ASRF(t.Context(), b, top)).WithGranularity(); !errors.Is(err, ErrNotApplicable) {
			t.Errorf("the error is %v", err)
		}
	}
}

func TestASRFAtTheEdges(t *testing.T) {
	p := must(ASRF(t.Context(), pool(alike{1, 1, 0.0005, 1}, alike{1, 10, 1, 0.2}, alike{1, 100, 0, 0.2}, alike{1, 1000, 0.02, 0}), top))
	near(t, "SD", p.SD.Value, math.Sqrt(0.0005*0.9995), 1e-7)
	near(t, "VaR", p.Tails[0].VaR.Value, 30, 1e-9)
	near(t, "ES", p.Tails[0].ES.Value, 30.5, 1e-7)
}

func oneSector(b Book, variance float64) Sectors {
	return Sectors{[]float64{variance}, slices.Repeat([][]Weight{{{0, 1}}}, len(b.Obligors))}
}

// With one sector and equal losses the count is negative binomial, or Poisson with no variance.
func TestCreditRiskPlusIsStableOnALargeBook(t *testing.T) {
	b := pool(alike{100_000, 1, 0.03, 0})
	for variance, exceedance := range map[float64]func(k float64) float64{
		0:     func(k float64) float64 { return mathext.GammaIncReg(k+1, 3000) },
		1e-14: func(k float64) float64 { return mathext.GammaIncReg(k+1, 3000) },
		0.002: func(k float64) float64 { return mathext.RegIncBeta(k+1, 500, 6.0/7) },
		1:     func(k float64) float64 { return math.Pow(3000.0/3001, k+1) },
	} {
		g := must(CreditRiskPlus(t.Context(), b, oneSector(b, variance), GridOptions{Levels: top}))
		v := g.Tails[0].VaR.Value
		near(t, "the probability beyond VaR", g.exceedance(v), exceedance(v), 1e-9)
		if exceedance(v) > 0.001 || exceedance(v-1) <= 0.001 {
			t.Errorf("variance %g: VaR is %g", variance, v)
		}
	}
}

func TestCreditRiskPlusKeepsTheMeanWhenItRounds(t *testing.T) {
	b := pool(alike{50, 0.3, 0.02, 0}, alike{50, math.Pi, 0.01, 0}, alike{1, 5, 1, 0})
	b.Facilities[50].Obligor = 0
	g := must(CreditRiskPlus(t.Context(), b, oneSector(b, 0.5), GridOptions{Levels: top, Unit: 1}))
	near(t, "EL", g.EL.Value, 0.3+math.Pi/2+5, 1e-12)
	near(t, "the mean of the distribution", 5+g.distribution.Mean(), g.EL.Value, 1e-10)
	near(t, "its SD", math.Sqrt(g.distribution.Variance()), g.SD.Value, 1e-9)
}

// McNeil, Frey and Embrechts (2015), Table 11.3, recomputed from its mean and default correlation for CCC.
func TestMixtures(t *testing.T) {
	for mixing, want := range map[Mixing][2]float64{Beta: {4.0272, 17.394}, Probit: {-0.9283, 0.3153}, Logit: {-1.5541, 0.5520}} {
		m := must(MatchMixture(mixing, 0.188, math.Sqrt(0.0446*0.188*0.812)))
		near(t, "the first parameter", m.First, want[0], 1e-4)
		near(t, "the second", m.Second, want[1], 2e-4*want[1])
		// ES is the mean of the VaRs beyond its level.
		var levels []float64
		for k := range 400 {
			levels = append(levels, 0.9+(float64(k)+0.5)/4000)
		}
		mean := 0.0
		for _, tail := range m.Risk(2, 10, levels).Tails {
			mean += tail.VaR.Value / 400
		}
		near(t, "ES", m.Risk(2, 10, []float64{0.9}).Tails[0].ES.Value, mean, 1e-3)
	}
}

func TestNearestCorrelation(t *testing.T) {
	c := [][]float64{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}} // Higham (2002)
	if _, err := NewFactors(c); !errors.Is(err, ErrNotSemidefinite) {
		t.Errorf("the error is %v", err)
	}
	nearest := must(NearestCorrelation(c))
	near(t, "an entry", nearest[0][1], 0.7607, 5e-5)
	near(t, "another", nearest[2][0], 0.1573, 5e-5)
	near(t, "the variance of a sum", must(NewFactors(nearest)).Variance([]Weight{{0, 1}, {2, 1}}), 2+2*nearest[2][0], 1e-9)
}

func TestConcentration(t *testing.T) {
	c := MeasureConcentration([]float64{5, 0, 1, 2, 2})
	near(t, "HHI", c.HHI, 0.34, 1e-15)
	near(t, "Gini", c.Gini, 2*(4+3+3+1+1+0)/(2*16*2.5), 1e-15) // the mean gap between two names, over twice the mean
	if c.Names != 4 || c.Largest != 0.5 {
		t.Errorf("got %+v", c)
	}
}

func TestValueBetweenCouponDates(t *testing.T) {
	c := ForwardCurve{[]float64{1, 2}, []float64{0.04, 0.06}}
	near(t, "a broken period", c.Value(0.05, 2.5, 1), 0.05+0.05/math.Sqrt(1.04)+1.05/math.Pow(1.05, 1.5), 1e-14)
	near(t, "beyond the curve", c.Value(0, 6, 1), math.Pow(1.06, -5), 1e-14)
	near(t, "repaid before the horizon", c.Value(0.05, 1.5, 3), 1.1, 1e-14)
}

// exceedance is the probability of a loss above an amount.
func (g *Grid) exceedance(loss float64) float64 {
	p := 0.0
	units := (loss-g.certain)/g.Unit + 1e-9
	for i := len(g.distribution.P) - 1; i >= 0 && float64(g.distribution.First+i) > units; i-- {
		p += g.distribution.P[i]
	}
	return min(max(p, 0), 1)
}
