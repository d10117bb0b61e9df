package copula

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/lossdist"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
	"creditsheet/internal/approx"
)

var families = []Copula{
	{}, {Family: StudentT, DegreesOfFreedom: 4}, {Family: DoubleT, DegreesOfFreedom: 3}, {Family: DoubleT, DegreesOfFreedom: 4.5},
	{Family: Clayton, Theta: 2}, {Family: SurvivalClayton, Theta: 0.3}, {Family: Mixed, Weight: 0.4},
}

func defaultCount(c Copula, g Group, o Options) lossdist.Distribution {
	m := c.Join([]Group{g})
	r := lossdist.New([]lossdist.Group{{Count: g.Count, Loss: 1}}, lossdist.Options{})
	var distribution lossdist.Distribution
	q := []float64{0}
	for _, n := range m.Nodes(o) {
		m.ConditionalPDs(n.State, q)
		distribution.Add(n.Weight, r.Given(q))
	}
	return distribution
}

func TestNodesKeepEachPD(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Copula{
			Family: Family(rapid.IntRange(0, int(Mixed)).Draw(t, "family")), DegreesOfFreedom: float64(rapid.IntRange(1, 40).Draw(t, "nu")),
			Theta: math.Exp(rapid.Float64Range(-9, 4).Draw(t, "log theta")), Weight: rapid.Float64Range(0, 1).Draw(t, "weight"),
		}
		groups := make([]Group, rapid.IntRange(1, 3).Draw(t, "groups"))
		for i := range groups {
			groups[i] = Group{rapid.IntRange(1, 50).Draw(t, "count"), float64(rapid.IntRange(0, 1e5).Draw(t, "pd")) / 1e5, float64(rapid.IntRange(0, 1000).Draw(t, "rho")) / 1000}
		}
		m := c.Join(groups)
		q := make([]float64, len(groups))
		mean := make([]float64, len(groups))
		for _, n := range m.Nodes(Options{}) {
			m.ConditionalPDs(n.State, q)
			for i := range q {
				mean[i] += n.Weight * q[i]
			}
		}
		for i, g := range groups {
			if !(math.Abs(mean[i]-g.PD) < 1e-9) {
				t.Fatalf("the PD %v comes back as %v", g.PD, mean[i])
			}
		}
	})
}

func TestGaussianCountsAgainstAFineGrid(t *testing.T) {
	for _, g := range []Group{{50, 0.1, 0.2}, {125, 0.03, 0.99}, {2000, 0.005, 0.038}, {1000, 0.02, 0.7}} {
		r := lossdist.New([]lossdist.Group{{Count: g.Count, Loss: 1}}, lossdist.Options{})
		gap := defaultCount(Copula{}, g, Options{})
		for i := -2000; i <= 2000; i++ {
			z := float64(i) * 0.004
			gap.Add(-0.004*normal.PDF(z), r.Given([]float64{normal.CDF((normal.Quantile(g.PD) + math.Sqrt(g.Correlation)*z) / math.Sqrt(1-g.Correlation))}))
		}
		sum := 0.0
		for k, p := range gap.P {
			sum += p
			if !approx.Equal(sum, 0, 2e-8) {
				t.Fatalf("%v: P(at most %d defaults) is off by %g", g, k, sum)
			}
		}
	}
}

// McNeil, Frey and Embrechts, Table 11.1, group B, whose simulated figures are 109 and 157, and 239 and 589.
func TestQuantilesOfTenThousandNames(t *testing.T) {
	for c, want := range map[Copula][2]int{{}: {109, 155}, {Family: StudentT, DegreesOfFreedom: 10}: {239, 596}} {
		distribution := defaultCount(c, Group{10_000, 0.005, 0.038}, Options{})
		if got := [2]int{distribution.VaR(0.95), distribution.VaR(0.99)}; got != want {
			t.Errorf("%v: %v, want %v", c, got, want)
		}
	}
}

func TestJointPD(t *testing.T) {
	for c, want := range map[Copula]float64{
		{}: 0.02161648, {Family: StudentT, DegreesOfFreedom: 4}: 0.028121, {Family: Clayton, Theta: 2}: 0.07088812,
		{Family: SurvivalClayton, Theta: 1}: 1/(2/0.9-1) - 0.8, {Family: Mixed, Weight: 0.4}: 0.046,
	} {
		if got := c.JointPD(0.1, 0.1, 0.3); !approx.Equal(got, want, 5e-7) {
			t.Errorf("%v: %v, want %v", c, got, want)
		}
	}
}

func TestSamplesAgreeWithTheNodes(t *testing.T) {
	const draws, rho = 40_000, 0.3
	for _, c := range families {
		a := c.Threshold(0.1, rho)
		b := c.Threshold(0.25, rho)
		if got := c.Level(a, rho); !approx.Equal(got, 0.1, 1e-11) {
			t.Errorf("%v: the level of the threshold of 0.1 is %v", c, got)
		}
		rng := stream.New(1)
		x := make([]float64, 2)
		both := 0.0
		for range draws {
			c.DrawLatents(rng, c.Draw(rng), rho, x)
			if x[0] <= a && x[1] <= b {
				both += 1.0 / draws
			}
		}
		if want := c.JointPD(0.1, 0.25, rho); !approx.Equal(both, want, 4*math.Sqrt(want/draws)) {
			t.Errorf("%v: both default in %v of the draws, want %v", c, both, want)
		}
	}
}

func TestPairFormulasAgreeWithTheNodes(t *testing.T) {
	for _, c := range families {
		for _, rho := range []float64{0, 0.3, 0.95} {
			m := c.Join([]Group{{1, 0.03, rho}, {1, 0.2, rho}})
			q := make([]float64, 2)
			want := 0.0
			for _, n := range m.Nodes(Options{}) {
				m.ConditionalPDs(n.State, q)
				want += n.Weight * q[0] * q[1]
			}
			if got := c.JointPD(0.03, 0.2, rho); !approx.Equal(got, want, 1e-10) {
				t.Errorf("%v at %v: joint PD %v, want %v", c, rho, got, want)
			}
			slope := (c.JointPD(0.03, 0.2001, rho) - c.JointPD(0.03, 0.1999, rho)) / 0.0002
			if got := c.PDGivenDefault(0.03, 0.2, rho); !approx.Equal(got, slope, 1e-6) {
				t.Errorf("%v at %v: PD given a default %v, want %v", c, rho, got, slope)
			}
		}
	}
}

func TestTabulatedNormal(t *testing.T) {
	for x := -10.0; x < 10; x += 0.0037 {
		if got, want := (gauss{}).cdf(x), normal.CDF(x); !approx.Equal(got, want, min(1e-15, 1e-9*want)) {
			t.Fatalf("at %v: %v, want %v", x, got, want)
		}
	}
}
