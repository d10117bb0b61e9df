package pool

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/normal"
)

func limit(t rapid.TB, s Static) *Limit {
	t.Helper()
	l, err := s.Limit()
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestNormalLimitIsVasicek(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pd, rho := rapid.Float64Range(1e-5, 0.99).Draw(t, "PD"), rapid.Float64Range(0.001, 0.9999).Draw(t, "correlation")
		l, c := limit(t, Static{Groups: []StaticGroup{{Weight: 2, PD: pd, LGD: 1, Loading: math.Sqrt(rho / (1 - rho))}}}), normal.Quantile(pd)
		es, err := l.ES(0.999)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "variance", l.SD*l.SD, normal.Bivariate(c, c, rho)-pd*pd, 1e-11)
		near(t, "ES", es, normal.Bivariate(c, normal.Quantile(0.001), math.Sqrt(rho))/0.001, 1e-9)
		near(t, "tail index", l.TailIndex*rho/(1-rho), 1, 1e-9)
	})
}

// A sum of Cauchy variables is Cauchy, with the sum of their scales.
func TestCauchyThresholds(t *testing.T) {
	for _, pd := range []float64{1e-7, 0.01, 0.5, 0.97} {
		for _, loading := range []float64{0, 0.01, 0.5, 30} {
			l := limit(t, Static{Factor: 1, Noise: 1, Groups: []StaticGroup{{Weight: 1, PD: pd, LGD: 1, Loading: loading}}})
			near(t, "PD at the threshold", math.Atan2(1+loading, -l.groups[0].threshold)/math.Pi, pd, 1e-8*pd)
		}
	}
}

func TestTailIndexOfMixedDistributions(t *testing.T) {
	groups := []StaticGroup{{Weight: 1, PD: 0.01, LGD: 1, Loading: 0.5}}
	heavy, light := limit(t, Static{Factor: 4, Groups: groups}).TailIndex, limit(t, Static{Noise: 4, Groups: groups}).TailIndex
	if heavy != 0 || !math.IsInf(light, 1) {
		t.Errorf("a t factor gives %v, and t noise %v", heavy, light)
	}
}
