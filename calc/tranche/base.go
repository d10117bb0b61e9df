package tranche

import (
	"cmp"
	"context"
	"math"
	"slices"

	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/root"
)

// BaseCorrelations bootstraps the skew from tranche quotes in any order (Algorithm
// 12.6). It also gives each quote's own base correlation, or why it has none.
func BaseCorrelations(ctx context.Context, market Market, quotes []Quote, o Options) (Skew, []Implied, error) {
	p, err := newCalibrator(market, quotes, o)
	if err != nil {
		return nil, nil, err
	}
	order := points.Order(quotes, func(a, b Quote) int { return cmp.Compare(a.Detach, b.Detach) })
	var skew Skew
	implied := make([]Implied, len(quotes))
	for _, i := range order {
		q := quotes[i]
		known := func(detach float64) bool {
			return slices.ContainsFunc(skew, func(b BasePoint) bool { return math.Abs(b.Detach-detach) < 1e-12 })
		}
		switch {
		case q.Kind != Tranche || q.Detach >= p.pool.sum(member.loss)*(1-1e-12):
			implied[i].Why = ErrInsensitive
		case q.Attach > 0 && !known(q.Attach):
			implied[i].Why = errNoBase
		default:
			implied[i] = p.nextBase(ctx, skew, q)
			if implied[i].Why == nil && !known(q.Detach) {
				skew = append(skew, BasePoint{q.Detach, implied[i].Roots[0]})
			}
		}
	}
	return skew, implied, ctx.Err()
}

// nextBase uses that the tranche is the one from 0 to Detach less the one from 0 to
// Attach, which is priced once. The first loses value as the correlation rises.
func (p pricer) nextBase(ctx context.Context, skew Skew, q Quote) Implied {
	fromZero := func(detach, correlation float64) float64 {
		p.Correlation = correlation
		return detach * p.gap(ctx, Quote{Contract{Detach: detach, Coupon: q.Coupon}, q.Upfront})
	}
	below, start := 0.0, 0.15
	if q.Attach > 0 {
		below = fromZero(q.Attach, skew.At(q.Attach))
		start = 1 - math.Sqrt(1-skew.At(q.Attach))
	}
	gap := func(u float64) float64 { return (fromZero(q.Detach, bend(u)) - below) / (q.Detach - q.Attach) }
	a := point{start, gap(start)}
	for step := math.Copysign(0.08, a.gap); math.Abs(a.gap) >= priceTolerance; step *= 2 {
		b := point{u: min(max(a.u+step, 0), 1)}
		if b.u == a.u || math.IsNaN(a.gap) {
			return Implied{Why: missed(a.gap)}
		}
		b.gap = gap(b.u)
		if a.gap*b.gap < 0 {
			u, err := root.Between(gap, a.u, b.u, a.gap, b.gap, correlationTolerance)
			if err != nil {
				return Implied{Why: err}
			}
			return Implied{Roots: []float64{bend(u)}}
		}
		a = b
	}
	return Implied{Roots: []float64{bend(a.u)}}
}
