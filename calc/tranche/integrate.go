package tranche

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/parallel"
)

// integrate gives the outcomes of claims of one kind by quadrature over the factors.
func (p pricer) integrate(ctx context.Context, claims []claim, times []float64) ([]outcome, error) {
	kind := claims[0].kind
	groups := p.pool.groups(kind, times)
	l := newLayers(p.Model, groups, claims)
	unequal := kind == Basket && !p.pool.equalPayouts()
	payout := 1.0
	if kind == Basket {
		payout = p.pool[0].payout()
	}
	written := make([][]float64, len(times))
	extra := make([][]float64, len(times))
	err := parallel.Each(ctx, len(times), parallel.Options{Threads: p.Threads}, func(_, j int) {
		pds := make([]float64, len(groups))
		for i, g := range groups {
			pds[i] = g.pds[j]
		}
		written[j] = l.expected(ctx, pds)
		if unequal {
			extra[j] = l.extraPayout(ctx, payout, append([]float64{0}, times...)[j], times[j])
		}
	})
	if err != nil {
		return nil, err
	}
	outcomes := make([]outcome, len(claims))
	for i := range claims {
		o, more := &outcomes[i], 0.0
		for j := range times {
			if unequal {
				more += extra[j][i]
			}
			o.written = append(o.written, written[j][i])
			o.paid = append(o.paid, payout*written[j][i]+more)
		}
	}
	return outcomes, nil
}

// group is the names that have the same amounts, PDs and correlation.
type group struct {
	member
	amount float64
	pds    []float64
}

// groups merges like names, and puts the smallest amounts first.
func (p pool) groups(k Kind, times []float64) []group {
	var all, merged []group
	for _, m := range p {
		if m.Count > 0 && m.amount(k) > 0 {
			all = append(all, group{m, m.amount(k), m.pds(times)})
		}
	}
	order := func(a, b group) int {
		return cmp.Or(cmp.Compare(a.amount, b.amount), slices.Compare(a.pds, b.pds), cmp.Compare(a.payout(), b.payout()), cmp.Compare(a.correlationOr(-1), b.correlationOr(-1)))
	}
	slices.SortStableFunc(all, order)
	for i, g := range all {
		if i > 0 && order(g, all[i-1]) == 0 {
			merged[len(merged)-1].Count += g.Count
		} else {
			merged = append(merged, g)
		}
	}
	return merged
}

// extraPayout gives what baskets pay in a period beyond usual for each default.
// If G is the expected number of covered defaults, name i is one of them at the
// rate dG/dp_i times dp_i/dt. So the extra is the derivative of G in the direction
// in which each PD moves in proportion to the name's own extra, which is taken at
// two Gauss-Legendre times in each part of the period.
func (l layers) extraPayout(ctx context.Context, usual, from, to float64) []float64 {
	middle := (from + to) / 2
	half := (to - from) / 2
	if l.eventful(from, to) && ctx.Err() == nil {
		extra := l.extraPayout(ctx, usual, from, middle)
		floats.Add(extra, l.extraPayout(ctx, usual, middle, to))
		return extra
	}
	widest := 1e-300
	for _, g := range l.groups {
		widest = max(widest, math.Abs(g.payout()-usual))
	}
	step := 0.002 / widest
	extra := make([]float64, len(l.claims))
	offsets := [2]float64{-half / math.Sqrt(3), half / math.Sqrt(3)}
	for k, offset := range offsets {
		up := make([]float64, len(l.groups))
		down := make([]float64, len(l.groups))
		for i, g := range l.groups {
			// The name's PD in the period is shared between the two times by its density there.
			var density [2]float64
			for n, o := range offsets {
				density[n] = g.pd(middle+o+half/100) - g.pd(middle+o-half/100) + 1e-300
			}
			move := step * (g.payout() - usual) * (g.pd(to) - g.pd(from)) * density[k] / (density[0] + density[1])
			pd := g.pd(middle + offset)
			up[i] = min(max(pd+move, 0), 1)
			down[i] = min(max(pd-move, 0), 1)
		}
		floats.AddScaled(extra, 0.5/step, l.expected(ctx, up))
		floats.AddScaled(extra, -0.5/step, l.expected(ctx, down))
	}
	return extra
}

// eventful reports whether so much happens in a period that two times cannot stand for it.
func (l layers) eventful(from, to float64) bool {
	var before, during, likeliest float64
	for _, g := range l.groups {
		pd := g.pd(to) - g.pd(from)
		before = before + float64(g.Count)*g.pd(from)
		during = during + float64(g.Count)*pd
		likeliest = max(likeliest, pd*math.Pow(g.Hazard.Cumulative(to)-g.Hazard.Cumulative(from), 4))
	}
	return to-from > 1e-6 && (during > max(0.3, 0.3*math.Sqrt(before), 0.1*before) || likeliest > 1e-3)
}
