package portfolio

import (
	"math"
	"slices"
)

// Bin is the probability of a loss within a range, and of one above it.
type Bin struct{ Within, Above Estimate }

// probability estimates that of these scenarios among all, from their weights alone.
func (s sums) probability(all sums) Estimate {
	size := all[0].w + all[1].w
	p := (s[0].w + s[1].w) / size
	variance := 0.0
	for kind, a := range all {
		sum := s[kind].w - p*a.w
		if a.n > 0 {
			variance += s[kind].ww*(1-2*p) + p*p*a.ww - sum*sum/a.n
		}
	}
	return Estimate{Value: p, StdError: math.Sqrt(max(variance, 0)) / size}
}

func (s *sample) histogram(from, width float64, bins int) []Bin {
	counts := make([]sums, bins)
	inPieces(s, max(pieceSize, bins), func(first, to int) []sums {
		piece := make([]sums, bins)
		for i := first; i < to; i++ {
			bin := bins - 1
			if x := math.Ceil((s.losses[i]-from)/width - 1e-9); x < 1 {
				bin = 0
			} else if x < float64(bins) {
				bin = int(x) - 1
			}
			piece[bin][s.kind(i)].count(s.weight(i))
		}
		return piece
	}, func(piece []sums) {
		for k, t := range piece {
			counts[k].add(t)
		}
	})
	var all, above sums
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
