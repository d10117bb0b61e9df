package decay

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"creditsheet/internal/approx"
)

func TestAgainstQuadrature(t *testing.T) {
	const years = 2
	for _, rate := range []float64{-0.5, 0, 1e-9, 0.0499, 0.0501, 3} {
		check := func(name string, got float64, f func(s float64) float64) {
			if want := quad.Fixed(f, 0, years, 30, nil, 0); !approx.Equal(got/want, 1, 1e-12) {
				t.Errorf("%s at a rate of %g: got %v, want %v", name, rate, got, want)
			}
		}
		gap := func(s float64) float64 { return math.Exp(-rate * s) }
		plain, squared := Nested(rate, years)
		check("Integral", Integral(rate, years), gap)
		check("EndWeight", EndWeight(rate, years)*(1+gap(years)), gap)
		check("Nested", plain, func(s float64) float64 { return Integral(rate, s) })
		check("Nested, squared", squared, func(s float64) float64 { return Integral(rate, s) * Integral(rate, s) })
	}
}
