package portfolio

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// plainSkewedThreshold bisects E N((d − skew W)/√W) = p, with the mean on a grid of the chi-square's root.
func plainSkewedThreshold(c Copula, p float64) float64 {
	if p <= 0 || p >= 1 {
		return math.Copysign(math.Inf(1), p-0.5)
	}
	const step = 0.02
	var roots, weights []float64
	for root := step / 2; root < 9; root += step {
		roots = append(roots, root/math.Sqrt(c.DegreesOfFreedom))
		weights = append(weights, 2*root*step*distuv.ChiSquared{K: c.DegreesOfFreedom}.Prob(root*root))
	}
	lo, hi := -500.0, 500.0
	for range 24 {
		middle := (lo + hi) / 2
		below := 0.0
		for k, scale := range roots {
			below += weights[k] * distuv.UnitNormal.CDF(middle*scale-c.Skew/scale)
		}
		if below < p {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}

func TestTheSkewedTByQuadratureAndBySimulation(t *testing.T) {
	for _, skew := range []float64{-0.2, 0.3} {
		b := pool(alike{30, 1, 0.02, 0.2}, alike{10, 2, 0.05, 0})
		b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 6, Skew: skew}
		levels := []float64{0.999}
		exact := must(Exact(t.Context(), b, GridOptions{Levels: levels}))
		near(t, "the mean of the grid", exact.distribution.Mean()*exact.Unit, 1.6, 1e-7)
		simulated := simulate(t, b, Options{Levels: levels, Scenarios: 10_000, ImportanceSampling: true})
		within(t, "ES", simulated.Tails[0].ES, exact.Tails[0].ES.Value)
		near(t, "the error of ES, as a share", simulated.Tails[0].ES.StdError/exact.Tails[0].ES.Value, 0, 0.015)
		if got := exact.Exceeded()(0.001); got != exact.Tails[0].VaR.Value || simulated.Exceeded()(0.001) != simulated.Tails[0].VaR.Value {
			t.Errorf("Exceeded gives %v, and VaR is %v", got, exact.Tails[0].VaR.Value)
		}
	}
}

func TestALinkedLGDFollowsTheEconomyAndNotTheSkew(t *testing.T) {
	b := pool(alike{20, 1, 0.1, 0.3})
	b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 4, Skew: -1}
	b.Severity.LGDCorrelation = 0.6
	for i := range b.Facilities {
		b.Facilities[i].LGD = 0.4
		b.Facilities[i].LGDSD = 0.3
	}
	r := simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 20_000})
	within(t, "EL", r.EL, r.Expected.Value)
}

func TestASkewedPoolIsItsMembers(t *testing.T) {
	b := pool(alike{1, 3000, 0.02, 0.2})
	b.Obligors[0].Count = 3000
	b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 8, Skew: -0.3}
	o := Options{Levels: []float64{0.99}, Scenarios: 2000}
	within(t, "EL", simulate(t, b, o).EL, 60)
	b.Obligors[0].Count = 2 * maxSpeltOut
	if _, err := Simulate(t.Context(), b, o); err == nil {
		t.Error("a pool too large to draw by name gives no error")
	}
}
