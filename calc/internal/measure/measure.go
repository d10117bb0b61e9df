// Package measure is the one definition of value at risk (VaR) and expected shortfall (ES)
// for a discrete distribution: a sample, a weighted sample, or probabilities on a grid.
//
// VaR is the smallest loss that is exceeded with a probability of at most 1 − level. ES is the
// mean of the worst 1 − level of outcomes, with the right share of any atom at VaR (Acerbi and
// Tasche 2002). Neither is net of the expected loss.
package measure

import (
	"slices"
	"sort"
)

// TailWeight gives the weight that may lie beyond VaR, where all outcomes weigh total and
// probability is 1 − level. It has a slight margin, so that rounding does not decide a tie.
func TailWeight(probability, total float64) float64 { return probability * total * (1 + 1e-9) }

// Locate gives the index of VaR among n outcomes in ascending order of loss. above is the
// weight of any worse outcomes that are not among the n, and allowed is the TailWeight.
func Locate(n int, weight func(i int) float64, above, allowed float64) int {
	for i := n - 1; i > 0; i-- {
		above += weight(i)
		if above > allowed {
			return i
		}
	}
	return 0
}

// Locator prepares Locate for many values of allowed, each of which then takes a binary search.
func Locator(n int, weight func(i int) float64) func(allowed float64) int {
	above := make([]float64, n) // the weight of the outcomes after each
	for i := n - 1; i > 0; i-- {
		above[i-1] = above[i] + weight(i)
	}
	return func(allowed float64) int { return sort.Search(n-1, func(i int) bool { return above[i] <= allowed }) }
}

// Rank is Locate for n equally likely outcomes. VaR is then the k-th largest, where
// k = floor(n (1 − level)) + 1.
func Rank(n int, level float64) int {
	beyond := int(TailWeight(1-level, float64(n)))
	return min(max(n-1-beyond, 0), n-1)
}

// ES gives the expected shortfall from VaR and from the mean of max(loss − VaR, 0).
func ES(valueAtRisk, meanExcess, level float64) float64 { return valueAtRisk + meanExcess/(1-level) }

// OfSorted gives VaR and ES of equally likely losses in ascending order. There must be a loss.
func OfSorted(sorted []float64, level float64) (valueAtRisk, shortfall float64) {
	return OfLargest(sorted, len(sorted), level)
}

// OfLargest is OfSorted for a sample of n losses of which only the largest are given,
// in ascending order. They must number at least n − Rank(n, level).
func OfLargest(largest []float64, n int, level float64) (valueAtRisk, shortfall float64) {
	tail := largest[len(largest)-(n-Rank(n, level)):]
	valueAtRisk = tail[0]
	excess := 0.0
	for _, loss := range tail {
		excess += loss - valueAtRisk
	}
	return valueAtRisk, ES(valueAtRisk, excess/float64(n), level)
}

// OfSample is OfSorted for losses in any order, which it leaves as they are.
func OfSample(losses []float64, level float64) (valueAtRisk, shortfall float64) {
	n := len(losses)
	return OfLargest(Largest(losses, n-Rank(n, level)), n, level)
}

// Largest gives the k largest values in ascending order, as a new slice. It keeps
// them in a heap, and so is much quicker than sorting if k is a small share.
func Largest(values []float64, k int) []float64 {
	heap := slices.Clone(values[:k])
	if k == 0 {
		return heap
	}
	for i := k/2 - 1; i >= 0; i-- {
		siftDown(heap, i, heap[i])
	}
	for _, x := range values[k:] {
		if x > heap[0] {
			siftDown(heap, 0, x)
		}
	}
	slices.Sort(heap)
	return heap
}

// siftDown puts x at index i of a heap whose least value comes first, and moves x down to its place.
func siftDown(heap []float64, i int, x float64) {
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if x <= heap[child] {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = x
}
