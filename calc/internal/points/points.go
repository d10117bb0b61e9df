// Package points orders the points of a curve and interpolates between them.
package points

import (
	"slices"
	"sort"
)

// Order gives the indices of items from the least to the greatest. Equal items keep their order.
func Order[T any](items []T, compare func(a, b T) int) []int {
	order := make([]int, len(items))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return compare(items[i], items[j]) })
	return order
}

// Linear interpolates between n points, whose x ascend. It is flat beyond them, and 0 if there are none.
func Linear(at float64, n int, point func(i int) (x, y float64)) float64 {
	if n == 0 {
		return 0
	}
	i := sort.Search(n-1, func(i int) bool { x, _ := point(i); return x >= at })
	x, y := point(i)
	if i == 0 || at >= x {
		return y
	}
	fromX, fromY := point(i - 1)
	return y + (x-at)/(x-fromX)*(fromY-y)
}
