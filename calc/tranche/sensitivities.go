package tranche

import (
	"cmp"
	"context"
	"slices"
)

// addSensitivities prices again after each change, on the same random numbers.
func (p pricer) addSensitivities(ctx context.Context, claims []claim, base []result, values []Valuation) (err error) {
	if p.Method == Simulation && p.isCopula() {
		p.Method = Exact
		base, err = p.run(ctx, claims)
		if err != nil {
			return err
		}
	}
	change := func(to pricer, changed []claim, sign float64, field func(*Valuation) *Estimate) error {
		results, err := to.run(ctx, changed)
		for i, r := range results {
			gaps := r.values(changed[i])
			for b, before := range base[i].values(claims[i]) {
				gaps[b] = sign * (gaps[b] - before)
			}
			*field(&values[i]) = estimate(gaps)
		}
		return err
	}
	wider, shorter := p, p
	wider.pool = p.pool.widened()
	tighter, sign := p.moreCorrelated()
	var defaulter member
	shorter.pool, defaulter = p.pool.withoutLargest(slices.Max(p.Schedule.Times()))
	left := make([]claim, len(claims))
	for i, c := range claims {
		left[i] = c.after(defaulter)
		left[i].cash -= c.coupon * p.Schedule.accrued * (c.notional() - left[i].notional())
	}
	shorter.Skew = p.Skew.moved(-defaulter.loss(), 0)
	return cmp.Or(
		change(wider, claims, 1, func(v *Valuation) *Estimate { return &v.CS01 }),
		change(tighter, claims, sign, func(v *Valuation) *Estimate { return &v.Correlation01 }),
		change(shorter, left, 1, func(v *Valuation) *Estimate { return &v.JumpToDefault }))
}

// moreCorrelated raises the dependence by a point, or where there is no room lowers it, with a sign of -1.
func (p pricer) moreCorrelated() (_ pricer, sign float64) {
	const point = 0.01
	level := p.Correlation
	if p.isClayton() {
		level = p.Theta / (p.Theta + 2) // Kendall's tau
	}
	for _, s := range p.Skew {
		level = max(level, s.Correlation)
	}
	highest := level
	for _, m := range p.pool {
		highest = max(highest, m.correlationOr(0))
	}
	sign = 1
	if highest+point >= 1 {
		sign = -1
	}
	level = max(level+sign*point, 0)
	p.Correlation = level
	p.Theta = 2 * level / (1 - level)
	p.Skew = p.Skew.moved(0, sign*point)
	p.pool = slices.Clone(p.pool)
	for i, m := range p.pool {
		if m.Correlation != nil {
			p.pool[i].Correlation = new(max(*m.Correlation+sign*point, 0))
		}
	}
	_ = p.setWeights() // the weights that were given have passed
	return p, sign
}
