package legendre

import (
	"math"
	"slices"
	"testing"

	"creditsheet/internal/approx"
)

func TestRulesAscendAndIntegrateTheirHighestPower(t *testing.T) {
	for n := 1; n <= 24; n++ {
		nodes, weights := Rule(n)
		sum := 0.0
		for i, x := range nodes {
			sum += weights[i] * math.Pow(x, float64(2*n-1))
		}
		if !slices.IsSorted(nodes) || !approx.Equal(sum*float64(2*n), 1, 1e-13) {
			t.Errorf("the %d nodes %v give %v", n, nodes, sum)
		}
	}
}
