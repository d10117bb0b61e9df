package aggregate

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc"
)

func within(got calc.Estimate, want float64) bool {
	return math.Abs(got.Value-want) <= 5*got.StdError+1e-9
}

// The total of elliptical margins under their own copula is elliptical too. Its capital is the
// variance-covariance one, and risk i is allocated e_i (Re)_i / √(e′Re).
func TestEllipticalRisksHaveTheClosedForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rho := float64(rapid.IntRange(-9, 10).Draw(t, "rho")) / 10
		sd := float64(rapid.IntRange(1, 9).Draw(t, "sd"))
		o := Options{Levels: []float64{0.999}, Correlation: [][]float64{{1, rho}, {rho, 1}}, Scenarios: 1000, Seed: rapid.Uint64().Draw(t, "seed")}
		margins := []Margin{Normal(7, 3), Normal(-2, sd)}
		quantile := distuv.UnitNormal.Quantile(0.999)
		if rapid.Bool().Draw(t, "t") {
			o.DegreesOfFreedom = 4
			margins = []Margin{studentWithFour(7, 3), studentWithFour(-2, sd)}
			quantile = distuv.StudentsT{Sigma: 1, Nu: 4}.Quantile(0.999)
		}
		r, err := Join(t.Context(), margins, o)
		if err != nil {
			t.Fatal(err)
		}
		totalSD := math.Sqrt(9 + sd*sd + 6*rho*sd)
		c := r.Capital[0]
		if !within(c.Sum, quantile*(3+sd)) || !within(c.VarianceCovariance, quantile*totalSD) || !within(c.Copula, quantile*totalSD) {
			t.Fatalf("%+v, want %v", c, quantile*totalSD)
		}
		first, second := r.Shares[0].Allocated, r.Shares[1].Allocated
		if !within(first, quantile*3*(3+rho*sd)/totalSD) || !(math.Abs(first.Value+second.Value-c.Copula.Value) <= 1e-9) {
			t.Fatalf("allocated %v and %v of %v", first, second, c.Copula)
		}
	})
}

// studentWithFour has the closed-form quantile of the t distribution with four degrees of freedom.
func studentWithFour(mean, scale float64) Margin {
	return Margin{Mean: mean, Exceeded: func(p float64) float64 {
		root := math.Sqrt(4 * p * (1 - p))
		return mean + scale*math.Copysign(2*math.Sqrt(max(math.Cos(math.Acos(root)/3)/root-1, 0)), 0.5-p)
	}}
}

func TestAnAtomAtVaRCountsInPart(t *testing.T) {
	// Each loses its amount with a probability of 5%. The worst 1% are the 0.25% in which both do, and some in which only the first does.
	bet := func(amount float64) Margin {
		return Margin{Mean: 0.05 * amount, Exceeded: func(p float64) float64 { return amount * math.Max(math.Copysign(1, 0.05-p), 0) }}
	}
	o := Options{Levels: []float64{0.99}, Correlation: [][]float64{{1, 0}, {0, 1}}, Scenarios: 5000, Threads: 1}
	r, err := Join(t.Context(), []Margin{bet(10), bet(4)}, o)
	if err != nil || !within(r.Capital[0].Copula, 9.3) || !within(r.Shares[0].ESContribution, 10) || !within(r.Shares[1].ESContribution, 1) {
		t.Errorf("%+v, %v", r, err)
	}
	o.Threads = 3
	if again, _ := Join(t.Context(), []Margin{bet(10), bet(4)}, o); !reflect.DeepEqual(r, again) {
		t.Error("the threads change the digits")
	}
}

func TestLognormalAndBadArguments(t *testing.T) {
	want := distuv.LogNormal{Mu: 1, Sigma: 0.8}
	if got := Lognormal(want.Mean(), want.StdDev()).Exceeded(0.01); !(math.Abs(got-want.Quantile(0.99)) <= 1e-12) {
		t.Errorf("%v, want %v", got, want.Quantile(0.99))
	}
	if err := CheckCorrelation([][]float64{{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}}); !errors.Is(err, ErrNotSemidefinite) {
		t.Errorf("an impossible matrix gives %v", err)
	}
	if _, err := Join(t.Context(), []Margin{Normal(math.Inf(1), 1)}, Options{Levels: []float64{0.99}, Scenarios: 100}); err == nil {
		t.Error("an infinite mean gives no error")
	}
}
