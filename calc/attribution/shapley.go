// Package attribution explains the change in a figure by the drivers that changed.
//
// It uses Shapley values (Shapley 1953): each driver gets the mean, over all orders in which the
// drivers could have changed, of what its own step adds. The shares add up to the whole change,
// and do not depend on how the drivers are numbered.
package attribution

import (
	"iter"
	"math/bits"
)

// MaxDrivers is the number of drivers that a Set can hold. They count from 0.
const MaxDrivers = 8

// Set is a set of drivers: driver d is in it if bit d is set.
type Set uint8

// Subsets yields each subset of the set, from the empty one up to the set itself.
func (s Set) Subsets() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for subset := Set(0); yield(subset) && subset != s; {
			subset = (subset - s) & s
		}
	}
}

// Shares gives each driver's share of figure(changed) - figure(0). figure gives the figure when the
// drivers of a set have their new values and the others their old ones. It is called once for each
// subset of changed, in the order of Subsets. A driver that is not in changed gets 0.
//
// With n drivers in changed, driver d gets the sum over the subsets A without d of
//
//	(figure(A + d) - figure(A)) |A|! (n - 1 - |A|)! / n!
func Shares(changed Set, figure func(Set) float64) [MaxDrivers]float64 {
	var figures [1 << MaxDrivers]float64
	for subset := range changed.Subsets() {
		figures[subset] = figure(subset)
	}
	weights := orderWeights(bits.OnesCount8(uint8(changed)))
	var shares [MaxDrivers]float64
	for d := range shares {
		driver := Set(1) << d
		if changed&driver == 0 {
			continue
		}
		for before := range (changed &^ driver).Subsets() {
			shares[d] += weights[bits.OnesCount8(uint8(before))] * (figures[before|driver] - figures[before])
		}
	}
	return shares
}

// orderWeights gives, for each k, the share of the orders of n drivers in which just k given drivers come before another.
func orderWeights(n int) (weights [MaxDrivers]float64) {
	weight := 1 / float64(n)
	for k := range n {
		weights[k] = weight
		weight *= float64(k+1) / float64(n-1-k)
	}
	return weights
}
