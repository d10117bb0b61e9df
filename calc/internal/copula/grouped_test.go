package copula

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestARescalingKeepsTheQuantile(t *testing.T) {
	for _, nus := range [][2]float64{{1, 1.5}, {1, 1e6}, {2.3, 200}, {4, 30}, {5e5, 1e6}} {
		from, to := distuv.ChiSquared{K: nus[0]}, distuv.ChiSquared{K: nus[1]}
		r := NewRescaling(from.K, to.K)
		for _, p := range []float64{1e-9, 1e-4, 0.013, 0.4, 0.77, 0.9999} {
			chiSquare := max(from.Quantile(p), 1e-18)
			p = from.CDF(chiSquare)
			scale := r.Of(math.Sqrt(chiSquare / from.K))
			if got := to.CDF(scale * scale * to.K); !(math.Abs(got/p-1) < 1e-6) {
				t.Errorf("%v: the quantile at %v becomes that at %v", nus, p, got)
			}
		}
	}
}
