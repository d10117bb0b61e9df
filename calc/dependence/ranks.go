package dependence

import (
	"cmp"
	"math"
	"slices"
)

// ranked is a series by its ranks.
type ranked struct {
	doubled []int   // twice each value's rank from 1, so that the mean rank of ties is whole
	order   []int   // the dates, by ascending value
	untied  float64 // pairs of dates whose values differ
}

func rank(series []float64) ranked {
	n := len(series)
	r := ranked{doubled: make([]int, n), order: make([]int, n), untied: float64(n) * float64(n-1) / 2}
	for t := range r.order {
		r.order[t] = t
	}
	slices.SortFunc(r.order, func(s, t int) int { return cmp.Compare(series[s], series[t]) })
	for from := 0; from < n; {
		to := from + 1
		for to < n && series[r.order[to]] == series[r.order[from]] {
			to++
		}
		for _, t := range r.order[from:to] {
			r.doubled[t] = from + 1 + to
		}
		r.untied -= float64(to-from) * float64(to-from-1) / 2
		from = to
	}
	return r
}

// uniform turns a doubled rank into rank/(n + 1).
func uniform(doubled, n int) float64 { return float64(doubled) / float64(2*(n+1)) }

// KendallTau is Kendall's tau-b of two series of one length. It is NaN if either is constant.
func KendallTau(x, y []float64) float64 { return rank(x).tau(rank(y)) }

// tau takes the dates in order of x, and counts the earlier ones with a lower and
// a higher y in a Fenwick tree. That needs n log n steps, not n².
func (x ranked) tau(y ranked) float64 {
	n := len(x.order)
	tree := make([]int32, n+1)
	sameY := make([]int32, n+1)
	var surplus int // of concordant over discordant pairs
	for from := 0; from < n; {
		to := from
		for ; to < n && x.doubled[x.order[to]] == x.doubled[x.order[from]]; to++ {
			place := y.doubled[x.order[to]] / 2
			lower := 0
			for i := place - 1; i > 0; i &= i - 1 {
				lower += int(tree[i])
			}
			higher := from - lower - int(sameY[place])
			surplus += lower - higher
		}
		for _, t := range x.order[from:to] {
			place := y.doubled[t] / 2
			sameY[place]++
			for i := place; i <= n; i += i & -i {
				tree[i]++
			}
		}
		from = to
	}
	return float64(surplus) / math.Sqrt(x.untied*y.untied)
}
