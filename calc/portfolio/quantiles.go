package portfolio

import (
	"cmp"
	"slices"

	"creditsheet/calc/internal/measure"
)

// Exceeded gives the function from a probability to the smallest loss that is passed with at most that
// probability. It sorts the scenarios once, after which it is quick, and several goroutines may call it.
func (r *Result) Exceeded() func(probability float64) float64 {
	s := r.sample
	order := make([]int32, len(s.losses))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(s.losses[a], s.losses[b]) })
	locate := measure.Locator(len(order), func(i int) float64 { return s.weight(int(order[i])) })
	return func(probability float64) float64 {
		return s.losses[order[locate(measure.TailWeight(probability, s.size()))]]
	}
}

// Exceeded is as that of a Result.
func (g *Grid) Exceeded() func(probability float64) float64 {
	locate := measure.Locator(len(g.distribution.P), func(i int) float64 { return max(g.distribution.P[i], 0) })
	return func(probability float64) float64 {
		return g.certain + g.Unit*float64(g.distribution.First+locate(measure.TailWeight(probability, 1)))
	}
}
