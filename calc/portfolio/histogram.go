package portfolio

import (
	"math"
	"slices"
)

// Bin is the probability of a loss within a range, and of one above it.
type Bin struct{ Within, Above Estimate }

// count is the sums over some scenarios of 1, of their weights, and of the squares: for the plain ones, and for the others.
type count [2]struct{ n, w, ww float64 }

func (t *count) add(other count) {
	for kind, o := range other {
		t[kind].n, t[kind].w, t[kind].ww = t[kind].n+o.n, t[kind].w+o.w, t[kind].ww+o.ww
	}
}

// probability is sums.mean for the indicator of these scenarios.
func (t count) probability(all count) Estimate {
	size := all[0].w + all[1].w
	p, variance := (t[0].w+t[1].w)/size, 0.0
	for kind, a := range all {
		if sum := t[kind].w - p*a.w; a.n > 0 {
			variance += t[kind].ww*(1-2*p) + p*p*a.ww - sum*sum/a.n
		}
	}
	return Estimate{Value: p, StdError: math.Sqrt(max(variance, 0)) / size}
}

func (s *sample) histogram(from, width float64, bins int) []Bin {
	counts := make([]count, bins)
	inPieces(s, max(pieceSize, bins), func(first, to int) []count {
		piece := make([]count, bins)
		for i := first; i < to; i++ {
			bin := bins - 1
			if x := math.Ceil((s.losses[i]-from)/width - 1e-9); x < 1 {
				bin = 0
			} else if x < float64(bins) {
				bin = int(x) - 1
			}
			t, w := &piece[bin][s.kind(i)], s.weight(i)
			t.n, t.w, t.ww = t.n+1, t.w+w, t.ww+w*w
		}
		return piece
	}, func(piece []count) {
		for k, t := range piece {
			counts[k].add(t)
		}
	})
	var all, above count
	for _, t := range slices.Backward(counts) {
		all.add(t)
	}
	out := make([]Bin, bins)
	for k, t := range slices.Backward(counts) {
		out[k] = Bin{t.probability(all), above.probability(all)}
		above.add(t)
	}
	return out
}
