package normal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"creditsheet/internal/approx"
)

func TestQuantileInvertsCDFInTheTail(t *testing.T) {
	for _, p := range []float64{1e-300, 1e-50, 1e-12, 0.001, 0.5, 0.999} {
		if got := CDF(Quantile(p)); !approx.Equal(got/p, 1, 1e-12) {
			t.Errorf("CDF(Quantile(%g)) = %g", p, got)
		}
	}
	if !math.IsInf(Quantile(0), -1) || !math.IsInf(Quantile(1), 1) || !math.IsNaN(Quantile(1.1)) {
		t.Error("the ends are not -Inf, +Inf and NaN")
	}
}

func TestBivariateAtTheOriginHasAClosedForm(t *testing.T) {
	for _, rho := range []float64{-1, -0.999999, -0.3, 0, 0.2, 0.95, 1 - 1e-12, 1} {
		if got, want := Bivariate(0, 0, rho), 0.25+math.Asin(rho)/(2*math.Pi); !approx.Equal(got, want, 1e-15) {
			t.Errorf("rho %g: got %.17g, want %.17g", rho, got, want)
		}
	}
}

func TestBivariateAgainstConditioning(t *testing.T) {
	for _, c := range [][3]float64{{-2.3, -2.05, 0.2}, {-6, -3.09, 0.45}, {1, -1, -0.8}, {-1, -1.01, 0.999}, {2, 0.5, -0.99}, {-8, -7, 0.6}} {
		a := c[0]
		b := c[1]
		rho := c[2]
		want := 0.0
		for i := range 400 {
			to := a - 0.025*float64(i)
			want += quad.Fixed(func(x float64) float64 { return PDF(x) * CDF((b-rho*x)/math.Sqrt(1-rho*rho)) }, to-0.025, to, 12, nil, 0)
		}
		if got := Bivariate(a, b, rho); !approx.Equal(got/want, 1, 1e-11) {
			t.Errorf("Bivariate%v = %.15g, want %.15g", c, got, want)
		}
	}
}

func TestTheFarTailMeetsTheNearOne(t *testing.T) {
	if far, near := Mills(10), Mills(math.Nextafter(10, 0)); !approx.Equal(far, near, 1e-14) {
		t.Errorf("Mills(10) = %v, and just below it %v", far, near)
	}
	if got, want := LogCDF(-36), math.Log(CDF(-36)); !approx.Equal(got, want, 1e-12) {
		t.Errorf("LogCDF(-36) = %v, want %v", got, want)
	}
}
