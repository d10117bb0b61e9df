// Package legendre gives Gauss-Legendre rules, for integrals on fixed nodes.
package legendre

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Rule gives n ascending nodes between 0 and 1, and their weights, which add up to
// 1. It is exact for polynomials of a degree below 2n.
func Rule(n int) (nodes, weights []float64) {
	nodes = make([]float64, n)
	weights = make([]float64, n)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	if nodes[0] > nodes[n-1] {
		slices.Reverse(nodes) // the weights are symmetric
	}
	return nodes, weights
}
