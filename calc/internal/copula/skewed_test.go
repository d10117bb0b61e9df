package copula

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestASlightSkewIsTheT(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Copula{Family: StudentT, DegreesOfFreedom: math.Exp(rapid.Float64Range(1.1, 13).Draw(t, "log nu"))}
		pd := math.Exp(rapid.Float64Range(-14, -0.001).Draw(t, "log pd"))
		want := c.Threshold(pd, 0)
		c.Skew = 1e-12
		if got := c.Threshold(pd, 0); !(math.Abs(got-want) <= 1e-6*(1+math.Abs(want))) {
			t.Fatalf("%v, want %v", got, want)
		}
	})
}

func TestTheSkewedTKeepsEachPD(t *testing.T) {
	for _, c := range []Copula{{DegreesOfFreedom: MinSkewedFreedom, Skew: -MaxSkew}, {DegreesOfFreedom: MinSkewedFreedom, Skew: MaxSkew}, {DegreesOfFreedom: 40, Skew: -0.5}} {
		c.Family = StudentT
		groups := []Group{{Count: 1, PD: 1e-4, Correlation: 0.3}, {Count: 5, PD: 0.03}, {Count: 1, PD: 0.9, Correlation: 0.6}}
		m := c.Join(groups)
		pds := make([]float64, len(groups))
		means := make([]float64, len(groups))
		for _, n := range m.Nodes(Options{}) {
			m.ConditionalPDs(n.State, pds)
			for i, pd := range pds {
				means[i] += n.Weight * pd
			}
		}
		for i, g := range groups {
			if !(math.Abs(means[i]/g.PD-1) <= 1e-6) {
				t.Errorf("%+v: the PD %v comes back as %v", c, g.PD, means[i])
			}
		}
	}
}
