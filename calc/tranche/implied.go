package tranche

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/root"
)

// Quote is a market price: the Contract, with its Coupon, is fair at the Upfront.
// A par spread is a Coupon with an Upfront of 0.
type Quote struct {
	Contract
	Upfront float64
}

// Why a quote implies nothing.
var (
	ErrTooLow      = errors.New("the quote is below any price that the model gives")
	ErrTooHigh     = errors.New("the quote is above any price that the model gives")
	ErrInsensitive = errors.New("the price does not depend on the correlation")
	ErrNoBase      = errors.New("there is no base correlation at the attachment point")
)

// gaps gives each quote's model upfront less its own.
func (p pricer) gaps(ctx context.Context, quotes []Quote) ([]float64, error) {
	claims, gaps := make([]claim, len(quotes)), make([]float64, len(quotes))
	for i, q := range quotes {
		claims[i] = q.claim()
	}
	results, err := p.run(ctx, claims)
	for i, r := range results {
		gaps[i] = p.summarise(claims[i], r).Upfront.Mean - quotes[i].Upfront
	}
	return gaps, err
}

// gap is gaps for one quote. It is NaN once the context has ended, which stops a search.
func (p pricer) gap(ctx context.Context, q Quote) float64 {
	gaps, err := p.gaps(ctx, []Quote{q})
	if err != nil {
		return math.NaN()
	}
	return gaps[0]
}

func newCalibrator(market Market, quotes []Quote, o Options) (pricer, error) {
	p, err := newPricer(market, Model{}, o)
	for _, q := range quotes {
		err = cmp.Or(err, q.check(int(p.pool.count()), Model{}))
	}
	return p, err
}

// ImpliedHazard gives the flat hazard rate that, in place of every name's curve, reprices an Index quote.
func ImpliedHazard(market Market, index Quote) (float64, error) {
	index.Kind = Index
	p, err := newCalibrator(market, nil, Options{})
	if err != nil {
		return 0, err
	}
	gap := func(hazard float64) float64 {
		p.pool = p.pool.flat(hazard)
		return p.gap(context.Background(), index)
	}
	hazard, err := root.Above(gap, 0, 0.01, 20, 1e-15)
	if err != nil {
		return 0, missed(gap(0))
	}
	return hazard, nil
}

// missed explains a gap that has the same sign everywhere.
func missed(gap float64) error {
	if gap > 0 {
		return ErrTooLow
	}
	return ErrTooHigh
}

// Implied is the correlations that reprice a quote under the Gaussian copula and the Exact method.
type Implied struct {
	Roots []float64 // ascending
	Why   error     // there is none
}

const (
	correlationTolerance = 1e-8
	priceTolerance       = 1e-9 // of an upfront: the noise of the quadrature
)

// bend maps 0 to 1 onto itself, so that prices stay smooth as the correlation nears 1.
func bend(u float64) float64 { return u * (2 - u) }

// CompoundCorrelations gives, for each quote, every correlation at which it is
// fair. A mezzanine tranche's price rises and then falls, so it may have two or none.
func CompoundCorrelations(ctx context.Context, market Market, quotes []Quote, o Options) ([]Implied, error) {
	p, err := newCalibrator(market, quotes, o)
	if err != nil {
		return nil, err
	}
	grid := []float64{0, 0.005, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.995, 1}
	scans := make([][]point, len(quotes))
	for _, u := range grid {
		p.Correlation = bend(u)
		gaps, err := p.gaps(ctx, quotes)
		if err != nil {
			return nil, err
		}
		for i, gap := range gaps {
			scans[i] = append(scans[i], point{u, gap})
		}
	}
	implied := make([]Implied, len(quotes))
	for i, q := range quotes {
		implied[i] = allRoots(scans[i], func(u float64) float64 { p.Correlation = bend(u); return p.gap(ctx, q) })
	}
	return implied, ctx.Err()
}

// point is a gap at a correlation of bend(u).
type point struct{ u, gap float64 }

// allRoots finds the roots between the points of a scan, and the pairs of them that hide at a turning point.
func allRoots(scan []point, gap func(u float64) float64) Implied {
	byGap := func(a, b point) int { return cmp.Compare(a.gap, b.gap) }
	if slices.MaxFunc(scan, byGap).gap-slices.MinFunc(scan, byGap).gap < 10*priceTolerance {
		return Implied{Why: ErrInsensitive}
	}
	points := slices.Clone(scan)
	for i := 1; i < len(scan)-1; i++ {
		sign := math.Copysign(1, scan[i].gap)
		left, right := sign*(scan[i-1].gap-scan[i].gap), sign*(scan[i+1].gap-scan[i].gap)
		if min(left, right) >= 0 && max(left, right) > priceTolerance {
			points = append(points, turningPoint(scan[i-1], scan[i], scan[i+1], gap))
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.u, b.u) })
	var found Implied
	for i, p := range points {
		switch onRoot := func(i int) bool { return math.Abs(points[i].gap) < priceTolerance }; {
		case onRoot(i) && (i == 0 || !onRoot(i-1)):
			found.Roots = append(found.Roots, bend(p.u))
		case i > 0 && !onRoot(i) && !onRoot(i-1) && p.gap*points[i-1].gap < 0:
			u, err := rootBetween(points[i-1], p, gap)
			if err != nil {
				return Implied{Why: err}
			}
			found.Roots = append(found.Roots, bend(u))
		}
	}
	if len(found.Roots) == 0 {
		found.Why = missed(scan[0].gap)
	}
	return found
}

// rootBetween spares the search the two prices that are known.
func rootBetween(a, b point, gap func(float64) float64) (float64, error) {
	return root.Brent(func(u float64) float64 {
		switch u {
		case a.u:
			return a.gap
		case b.u:
			return b.gap
		}
		return gap(u)
	}, a.u, b.u, correlationTolerance)
}

// turningPoint narrows by golden sections on the gap nearest 0, and stops if it changes sign.
func turningPoint(a, best, b point, gap func(float64) float64) point {
	sign := math.Copysign(1, best.gap)
	for b.u-a.u > 1e-5 && sign*best.gap > 0 {
		far := a
		if b.u-best.u > best.u-a.u {
			far = b
		}
		trial := point{u: best.u + 0.382*(far.u-best.u)}
		if trial.gap = gap(trial.u); sign*trial.gap < sign*best.gap {
			best, trial = trial, best
		}
		if trial.u < best.u {
			a = trial
		} else {
			b = trial
		}
	}
	return best
}

// BaseCorrelations bootstraps the skew from tranche quotes in any order (Algorithm
// 12.6). It also gives each quote's own base correlation, or why it has none.
func BaseCorrelations(ctx context.Context, market Market, quotes []Quote, o Options) (Skew, []Implied, error) {
	p, err := newCalibrator(market, quotes, o)
	if err != nil {
		return nil, nil, err
	}
	order := make([]int, len(quotes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(quotes[a].Detach, quotes[b].Detach) })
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
			implied[i].Why = ErrNoBase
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
		below, start = fromZero(q.Attach, skew.At(q.Attach)), 1-math.Sqrt(1-skew.At(q.Attach))
	}
	gap := func(u float64) float64 { return (fromZero(q.Detach, bend(u)) - below) / (q.Detach - q.Attach) }
	a := point{start, gap(start)}
	for step := math.Copysign(0.08, a.gap); math.Abs(a.gap) >= priceTolerance; step *= 2 {
		b := point{u: min(max(a.u+step, 0), 1)}
		if b.u == a.u || math.IsNaN(a.gap) {
			return Implied{Why: missed(a.gap)}
		}
		if b.gap = gap(b.u); a.gap*b.gap < 0 {
			u, err := rootBetween(a, b, gap)
			if err != nil {
				return Implied{Why: err}
			}
			return Implied{Roots: []float64{bend(u)}}
		}
		a = b
	}
	return Implied{Roots: []float64{bend(a.u)}}
}
