package tranche

import (
	"cmp"
	"context"
	"math"
	"slices"

	"creditsheet/calc/internal/root"
)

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

// allRoots finds the roots between the points of a scan, and the pairs of them that hide at a turning point.
func allRoots(scan []point, gap func(u float64) float64) Implied {
	byGap := func(a, b point) int { return cmp.Compare(a.gap, b.gap) }
	if slices.MaxFunc(scan, byGap).gap-slices.MinFunc(scan, byGap).gap < 10*priceTolerance {
		return Implied{Why: ErrInsensitive}
	}
	points := slices.Clone(scan)
	for i := 1; i < len(scan)-1; i++ {
		sign := math.Copysign(1, scan[i].gap)
		left := sign * (scan[i-1].gap - scan[i].gap)
		right := sign * (scan[i+1].gap - scan[i].gap)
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
			u, err := root.Between(gap, points[i-1].u, p.u, points[i-1].gap, p.gap, correlationTolerance)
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

// turningPoint narrows by golden sections on the gap nearest 0, and stops if it changes sign.
func turningPoint(a, best, b point, gap func(float64) float64) point {
	sign := math.Copysign(1, best.gap)
	for b.u-a.u > 1e-5 && sign*best.gap > 0 {
		far := a
		if b.u-best.u > best.u-a.u {
			far = b
		}
		trial := point{u: best.u + 0.382*(far.u-best.u)}
		trial.gap = gap(trial.u)
		if sign*trial.gap < sign*best.gap {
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
