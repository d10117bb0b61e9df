package tranche

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Price values contracts on one pool under one model. Together they cost little
// more than the most senior alone.
func Price(ctx context.Context, market Market, model Model, contracts []Contract, o Options) ([]Valuation, error) {
	p, err := newPricer(market, model, o)
	if err != nil {
		return nil, err
	}
	claims := make([]claim, len(contracts))
	for i, c := range contracts {
		if err := c.check(int(p.pool.count()), model); err != nil {
			return nil, err
		}
		claims[i] = c.claim()
	}
	base, err := p.run(ctx, claims)
	if err != nil {
		return nil, err
	}
	values := make([]Valuation, len(claims))
	for i, c := range claims {
		values[i] = p.summarise(c, base[i])
	}
	if o.Sensitivities {
		err = p.addSensitivities(ctx, claims, base, values)
	}
	return values, err
}

// pricer is all that a price depends on but the contract. Its copies are bumped.
type pricer struct {
	Market
	Model
	Options
	pool pool
}

func newPricer(market Market, model Model, o Options) (pricer, error) {
	if err := cmp.Or(market.check(), model.check(o)); err != nil {
		return pricer{}, err
	}
	p := pricer{market, model, o, newPool(market.Names)}
	return p, p.setWeights()
}

// result is a claim's figures in each batch of a simulation, or in one batch if there is no noise.
type result struct {
	protection, annuity []float64
	paid                [][]float64 // by period, then batch
}

func (r result) values(c claim) []float64 {
	values := make([]float64, len(r.protection))
	for b := range values {
		values[b] = c.cash + r.protection[b] - c.coupon*r.annuity[b]
	}
	return values
}

// run works through the claims kind by kind, as each kind has its own measure or times.
func (p pricer) run(ctx context.Context, claims []claim) ([]result, error) {
	results := make([]result, len(claims))
	for kind := range BinaryBasket + 1 {
		var alike []claim
		var at []int
		for i, c := range claims {
			if c.kind == kind {
				alike, at = append(alike, c), append(at, i)
			}
		}
		if len(alike) == 0 {
			continue
		}
		line := p.Schedule.timeline(p.Discount, kind == BinaryBasket)
		batches, err := p.outcomes(ctx, alike, line.times)
		if err != nil {
			return nil, err
		}
		for j, c := range alike {
			r := result{paid: make([][]float64, len(line.ends))}
			for _, batch := range batches {
				protection, annuity := line.legs(c.notional(), batch[j])
				r.protection, r.annuity = append(r.protection, protection), append(r.annuity, annuity)
				for k, end := range line.ends {
					r.paid[k] = append(r.paid[k], batch[j].paid[end])
				}
			}
			results[at[j]] = r
		}
	}
	return results, nil
}

// outcomes gives those of claims of one kind, by batch and then by claim.
func (p pricer) outcomes(ctx context.Context, claims []claim, times []float64) ([][]outcome, error) {
	switch {
	case claims[0].kind == Index: // which no dependence affects
		o := outcome{p.pool.expected(times, member.loss), p.pool.expected(times, func(m member) float64 { return m.share })}
		return [][]outcome{slices.Repeat([]outcome{o}, len(claims))}, nil
	case p.Method == Simulation:
		return p.simulate(ctx, claims, times)
	}
	outcomes, err := p.integrate(ctx, claims, times)
	return [][]outcome{outcomes}, err
}

func estimate(batches []float64) Estimate {
	if len(batches) == 1 {
		return Estimate{Mean: batches[0]}
	}
	mean, variance := stat.MeanVariance(batches, nil)
	return Estimate{mean, math.Sqrt(max(variance, 0) / float64(len(batches)))}
}

func (p pricer) summarise(c claim, r result) Valuation {
	settlement, accrual := p.Discount.Factor(p.Schedule.settlement), p.Schedule.accrued*c.notional()
	v := Valuation{Value: estimate(r.values(c)), Protection: estimate(r.protection), Annuity: estimate(r.annuity), Accrued: c.coupon * accrual}
	v.Upfront = Estimate{v.Value.Mean/settlement + v.Accrued, v.Value.StdError / settlement}
	v.ParSpread.Mean = math.NaN()
	if clean := v.Annuity.Mean - accrual*settlement; clean > 1e-9 {
		c.coupon = v.Protection.Mean / clean
		v.ParSpread = Estimate{c.coupon, estimate(r.values(c)).StdError / clean} // by the delta method
	}
	for _, paid := range r.paid {
		e := estimate(paid)
		v.ExpectedLoss = append(v.ExpectedLoss, Estimate{e.Mean / c.notional(), e.StdError / c.notional()})
	}
	return v
}

// addSensitivities prices again after each change, on the same random numbers.
func (p pricer) addSensitivities(ctx context.Context, claims []claim, base []result, values []Valuation) (err error) {
	if p.Method == Simulation && p.isCopula() {
		p.Method = Exact
		if base, err = p.run(ctx, claims); err != nil {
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
	if sign = 1; level+point >= 1 {
		sign = -1
	}
	level += sign * point
	p.Correlation, p.Theta, p.Skew = level, 2*level/(1-level), p.Skew.moved(0, sign*point)
	p.pool = slices.Clone(p.pool)
	_ = p.setWeights() // the weights that were given have passed
	return p, sign
}

// Arbitrage is an expected loss that is negative, falls with time or exceeds the
// notional. A tranche priced off a Skew, or by the Normal method, can have one.
type Arbitrage struct {
	// Slight says that it is below 0.1% of the notional, and that the loss to the
	// maturity is not negative. The skews of real quotes have such in their first quarters.
	Slight bool
	What   string
}

// Arbitrage gives the greatest such flaw beyond 0.01 bp, or nil. s is the Schedule that it was priced on.
func (v Valuation) Arbitrage(s Schedule) *Arbitrage {
	const noise, slight = 1e-6, 1e-3
	var found *Arbitrage
	worst, highest := noise, 0.0
	for i, e := range v.ExpectedLoss {
		size, what := highest-e.Mean, "falls with time"
		if e.Mean < 0 {
			what = fmt.Sprintf("is negative, %.2g%%,", 100*e.Mean)
		} else if e.Mean > 1 {
			size, what = e.Mean-1, "exceeds the notional"
		}
		if size > worst {
			worst, found = size, &Arbitrage{size < slight, fmt.Sprintf("the expected loss %s at %.3g years", what, s.periods[i].end)}
		}
		highest = max(highest, e.Mean)
	}
	if found != nil && v.ExpectedLoss[len(v.ExpectedLoss)-1].Mean < -noise {
		found.Slight = false
	}
	return found
}
