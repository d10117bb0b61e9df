package pool

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
)

var standard = Structural{Volatility: 0.22, Correlation: 0.3, Rate: 0.042, Recovery: 0.4, Groups: []Group{{Weight: 1, Distance: 4.88, SD: 0.54}}}

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func walk(p Structural, g *grid, tables bool, z []float64) []float64 {
	defaulted := make([]float64, len(z))
	newScheme(p, g, tables).walker().walk(z, defaulted)
	return defaulted
}

func TestSchemeAgainstAFineGregoryGrid(t *testing.T) {
	near(t, "one path", walk(standard, pathGrid(), false, slices.Repeat([]float64{-0.5}, 20))[19], 0.113983, 1e-6)
	one := standard
	one.Groups = []Group{{Weight: 1, Distance: 4.6}}
	near(t, "one name", one.expected(20)[19], 0.0197828, 1e-7)
}

func TestTwoDatesAreBivariateNormal(t *testing.T) {
	p := standard
	p.Groups = []Group{{Weight: 1, Distance: 0.7}}
	survival := normal.Bivariate((0.7+p.drift()/4)/0.5, (0.7+p.drift()/2)/math.Sqrt(0.5), math.Sqrt(0.5))
	near(t, "PD", p.expected(2)[1], 1-survival, 2e-7)
}

// The coarse grid, its moving window and the tables must agree with a fine, wide grid.
func TestPathsDoNotDependOnTheGrid(t *testing.T) {
	fine := newGrid(4, 64, 9)
	rapid.Check(t, func(t *rapid.T) {
		p := Structural{Volatility: rapid.Float64Range(0.03, 1).Draw(t, "volatility"), Correlation: rapid.Float64Range(0, 0.99).Draw(t, "correlation"), Rate: 0.03}
		for _, distance := range rapid.SliceOfN(rapid.Float64Range(-0.5, 8), 1, 3).Draw(t, "distances") {
			p.Groups = append(p.Groups, Group{Weight: 1, Distance: distance, SD: float64(len(p.Groups)) / 4})
		}
		z := make([]float64, rapid.IntRange(1, 40).Draw(t, "quarters"))
		random := stream.New(rapid.Uint64().Draw(t, "seed"))
		for k := range z {
			z[k] = 1.5 * random.NormFloat64()
		}
		got := walk(p, pathGrid(), true, z)
		want := walk(p, fine, false, z)
		for k := range got {
			near(t, "defaulted fraction", got[k], want[k], 1e-5)
		}
		if !slices.IsSorted(got) || got[0] < 0 || got[len(got)-1] > 1 {
			t.Errorf("the defaulted fractions are %v", got)
		}
	})
}

func TestFinitePoolAgainstNamesDrawnOneByOne(t *testing.T) {
	p := standard
	p.Groups = []Group{{Weight: 3, Distance: 2}, {Weight: 1, Distance: 1}, {Weight: 1, Distance: math.Inf(1)}}
	const names, quarters = 10, 8
	losses, err := p.Simulate(t.Context(), quarters, Options{Paths: 2048, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	got, err := losses.Price(Tranche{Attach: 0.03, Detach: 0.15, Quarters: quarters, Coupon: 0.05, Names: names})
	var upfront draws.Tally
	random := stream.New(2)
	for range 20000 {
		var x [names]float64
		for i := range x {
			x[i] = []float64{2, 2, 2, 1, math.Inf(1)}[random.IntN(5)]
		}
		value := 0.0
		loss := 0.0
		lost := 0.0
		for k := 1.0; k <= quarters; k++ {
			common := p.drift()/4 + math.Sqrt(0.3/4)*random.NormFloat64()
			for i := range x {
				x[i] += common + math.Sqrt(0.7/4)*random.NormFloat64()
				if x[i] <= 0 {
					x[i] = math.Inf(1)
					loss = loss + 0.6/names
				}
			}
			now := min(max(loss-0.03, 0)/0.12, 1)
			value = value + math.Exp(-0.042*k/4)*(now-lost-0.05/4*(1-now))
			lost = now
		}
		upfront.Add(value)
	}
	want := upfront.Mean()
	mean := losses.Law(quarters-1, nil).Mean
	near(t, "upfront", got.Upfront.Value, want.Value, 3*math.Hypot(want.StdError, got.Upfront.StdError))
	near(t, "mean defaulted fraction", mean.Value, losses.Expected[quarters-1], 4*mean.StdError)
	if err != nil {
		t.Error(err)
	}
}

func TestBinomialExcess(t *testing.T) {
	for _, n := range []float64{1, 7, 125, 2000} {
		for _, p := range []float64{0.001, 0.05, 0.9} {
			for _, strike := range []float64{0, 0.048, 0.5, 0.9999, 1.2} {
				want := 0.0
				for k := 0.0; k <= n; k++ {
					want += distuv.Binomial{N: n, P: p}.Prob(k) * max(k/n-strike, 0)
				}
				near(t, "excess", binomialExcess(n, p, strike), want, 1e-10)
			}
		}
	}
}

func TestFitRecoversTheParametersOfItsQuotes(t *testing.T) {
	p := Structural{Volatility: 0.2, Correlation: 0.35, Rate: 0.04, Recovery: 0.4, Groups: []Group{{Weight: 1, Quote: CDS{0.01, 0.4, 8, 0}}}}
	quotes := []Quote{
		{Tranche: Tranche{Detach: 0.03, Quarters: 8, Coupon: 0.05}, Upfront: true},
		{Tranche: Tranche{Attach: 0.03, Detach: 0.07, Quarters: 8}},
		{Tranche: Tranche{Attach: 0.07, Detach: 0.15, Quarters: 16}},
		{Tranche: Tranche{Detach: 1, Quarters: 16}},
	}
	o := Options{Paths: 256, Seed: 1}
	made, err := p.reprice(t.Context(), quotes, o)
	if err != nil {
		t.Fatal(err)
	}
	for i := range quotes {
		quotes[i].Value = made.Model[i].Value
	}
	p.Volatility = 0.12
	p.Correlation = 0.6
	got, err := p.Fit(t.Context(), quotes, o)
	if err != nil || !got.Converged {
		t.Fatalf("%+v: %v", got, err)
	}
	near(t, "volatility", got.Volatility.Value, 0.2, 1e-4)
	near(t, "correlation", got.Correlation.Value, 0.35, 1e-4)
}

func TestAQuoteThatNoDistanceMeets(t *testing.T) {
	p := standard
	p.Groups = []Group{{Weight: 1, Quote: CDS{0, 0.4, 20, 0}}, {Weight: 1, Quote: CDS{0.01, 1, 20, 0}}}
	_, err := p.Implied(t.Context())
	if at, ok := errors.AsType[*GroupError](err); !ok || at.Index != 1 {
		t.Errorf("a spread with full recovery gave %v", err)
	}
}
