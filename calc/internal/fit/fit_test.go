package fit

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"creditsheet/internal/approx"

	"pgregory.net/rapid"
)

var inf = math.Inf(1)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestAStraightLineHasTheTextbookErrors(t *testing.T) {
	y := []float64{1, 3, 2, 5, 4} // at -2 to 2: intercept 3, slope 0.8, squared residuals 3.6
	r, err := LeastSquares(t.Context(), func(p []float64) (out []float64) {
		for i, y := range y {
			out = append(out, p[0]+p[1]*float64(i-2)-y)
		}
		return out
	}, []Parameter{{0, -inf, inf}, {0, -inf, inf}}, Options{})
	if err != nil || r.Bounded() {
		t.Fatal(r, err)
	}
	near(t, "intercept", r.X[0], 3, 1e-8)
	near(t, "slope", r.X[1], 0.8, 1e-8)
	near(t, "error of the intercept", r.StdError(0), math.Sqrt(1.2/5), 1e-8)
	near(t, "error of the slope", r.StdError(1), math.Sqrt(1.2/10), 1e-8)
	near(t, "error of the line at 2", r.StdErrorOf(func(p []float64) float64 { return p[0] + 2*p[1] }), math.Sqrt(1.2/5+4*1.2/10), 1e-8)
}

func TestABinomialLikelihoodHasItsKnownError(t *testing.T) {
	r, err := Minimize(t.Context(), func(p []float64) float64 { return -30*math.Log(p[0]) - 9970*math.Log1p(-p[0]) }, []Parameter{{0.02, 0, 1}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "p", r.X[0], 0.003, 1e-7)
	near(t, "error", r.StdError(0), math.Sqrt(0.003*0.997/1e4), 1e-5)
}

func TestBothSearchesFollowRosenbrocksValleyToABound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		high := float64(rapid.IntRange(0, 7).Draw(t, "high"))/5 + 0.1
		b := []Parameter{{rapid.Float64Range(-2, 2).Draw(t, "x"), -2, high}, {rapid.Float64Range(-2, 2).Draw(t, "y"), -5, 5}, {7, 7, 7}}
		residuals := func(p []float64) []float64 {
			if p[0] > high || p[0] < -2 || p[2] != 7 {
				return []float64{math.NaN(), 0}
			}
			return []float64{10 * (p[1] - p[0]*p[0]), 1 - p[0]}
		}
		squares, err1 := LeastSquares(t.Context(), residuals, b, Options{})
		general, err2 := Minimize(t.Context(), func(p []float64) float64 { r := residuals(p); return r[0]*r[0] + r[1]*r[1] }, b, Options{})
		if err := errors.Join(err1, err2); err != nil {
			t.Fatal(err)
		}
		for _, r := range []Result{squares, general} {
			if x := min(high, 1); !approx.Equal(r.X[0], x, 1e-6) || !approx.Equal(r.X[1], x*x, 1e-6) || !slices.Equal(r.OnBound, []bool{high < 1, false, false}) {
				t.Fatalf("%+v", r)
			}
		}
	})
}

func TestTheBestOfSeveralStartsWins(t *testing.T) {
	wells := func(p []float64) []float64 { return []float64{p[0]*p[0] - 4, (p[0] + 2) / 10} }
	r, err := LeastSquares(t.Context(), wells, []Parameter{{3, -9, 9}}, Options{Starts: [][]float64{{-3}}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "x", r.X[0], -2, 1e-9)
}

func TestUndeterminedParametersHaveNoErrors(t *testing.T) {
	r, err := LeastSquares(t.Context(), func(p []float64) []float64 { s := p[0] + p[1]; return []float64{s - 1, s - 2, s - 3} }, []Parameter{{0, -9, 9}, {0, -9, 9}}, Options{})
	if err != nil || r.Covariance != nil || r.StdError(0) != 0 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestFailuresAreReported(t *testing.T) {
	one := []Parameter{{1, 0, inf}}
	if _, err := Minimize(t.Context(), func([]float64) float64 { return math.NaN() }, one, Options{}); !errors.Is(err, ErrNoStart) {
		t.Errorf("no value anywhere: %v", err)
	}
	if _, err := Minimize(t.Context(), func(p []float64) float64 { return -math.Log(p[0]) }, one, Options{}); !errors.Is(err, ErrNoConvergence) {
		t.Errorf("no minimum: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Minimize(ctx, func(p []float64) float64 { return p[0] }, one, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
