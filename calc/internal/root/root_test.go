package root

import (
	"errors"
	"math"
	"testing"

	"creditsheet/internal/approx"
)

func TestBrent(t *testing.T) {
	for name, c := range map[string]struct {
		f          func(float64) float64
		a, b, want float64
		calls      int
	}{
		"smooth":      {func(x float64) float64 { return x*x - 2 }, 0, 2, math.Sqrt2, 12},
		"reversed":    {math.Cos, 3, 0, math.Pi / 2, 12},
		"at an end":   {math.Sin, 0, 1, 0, 2},
		"a step":      {func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0, 1, 0.3, 60},
		"very flat":   {func(x float64) float64 { return math.Pow(x-1, 9) }, 0, 3, 1, 200},
		"an infinity": {math.Log, 0, 5, 1, 20},
	} {
		calls := 0
		got, err := Brent(func(x float64) float64 { calls++; return c.f(x) }, c.a, c.b, 1e-14)
		if err != nil || !approx.Equal(got, c.want, 2e-14) || calls > c.calls {
			t.Errorf("%s: got %.17g, %v in %d calls", name, got, err, calls)
		}
	}
}

func TestFailuresAreReported(t *testing.T) {
	if _, err := Above(math.Exp, 0, 1, 100, 0); !errors.Is(err, ErrNoBracket) {
		t.Errorf("no root: got %v", err)
	}
	if _, err := Brent(math.Sqrt, -1, 1, 0); !errors.Is(err, ErrNoConvergence) {
		t.Errorf("NaN: got %v", err)
	}
}

func TestAboveWidensItsBracket(t *testing.T) {
	if got, err := Above(func(x float64) float64 { return x - 1234.5 }, 0, 0.01, 1e6, 0); err != nil || !approx.Equal(got, 1234.5, 1e-12) {
		t.Errorf("got %v, %v", got, err)
	}
}
