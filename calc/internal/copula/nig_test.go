package copula

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBesselAgainstPublishedValues(t *testing.T) {
	// Abramowitz and Stegun, Table 9.8.
	for x, want := range map[float64]float64{0.1: 10.890182683, 1: 1.6361534863, 2: 1.0334768471, 2.1: 1.0023680527, 5: 0.6002738587, 20: 0.2854254970} {
		if got := scaledBesselK1(x); !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("at %v: %.11f, want %v", x, got, want)
		}
	}
}

// Each PD comes back only if the tables of the factor, the shock and their sum all agree.
func TestDoubleNIGKeepsEachPD(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		alpha := math.Exp(rapid.Float64Range(-3, 4).Draw(t, "log alpha"))
		c := Copula{Family: DoubleNIG, NIG: NewNIG(alpha, alpha*rapid.Float64Range(-0.95, 0.95).Draw(t, "skew"))}
		groups := make([]Group, 2)
		for i := range groups {
			groups[i] = Group{Count: 20, PD: float64(rapid.IntRange(0, 1e4).Draw(t, "pd")) / 1e4, Correlation: float64(rapid.IntRange(0, 100).Draw(t, "rho")) / 100}
		}
		m := c.Join(groups)
		pds := make([]float64, 2)
		means := make([]float64, 2)
		for _, n := range m.Nodes(Options{}) {
			m.ConditionalPDs(n.State, pds)
			means[0] += n.Weight * pds[0]
			means[1] += n.Weight * pds[1]
		}
		for i, g := range groups {
			if !(math.Abs(means[i]-g.PD) <= 1e-7) {
				t.Fatalf("the PD %v comes back as %v", g.PD, means[i])
			}
		}
	})
}
