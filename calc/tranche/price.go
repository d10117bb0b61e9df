package tranche

import (
	"cmp"
	"context"
	"math"
	"slices"

	"creditsheet/calc/internal/draws"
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
	p := pricer{Market: market, Model: model, Options: o, pool: newPool(market.Names)}
	if !model.HasAssetCorrelation() || len(model.Skew) > 0 {
		p.pool = p.pool.withoutCorrelations()
	}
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
				alike = append(alike, c)
				at = append(at, i)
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
				r.protection = append(r.protection, protection)
				r.annuity = append(r.annuity, annuity)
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
	var tally draws.Tally
	for _, x := range batches {
		tally.Add(x)
	}
	return tally.Mean()
}

func (p pricer) summarise(c claim, r result) Valuation {
	settlement := p.Discount.Factor(p.Schedule.settlement)
	accrual := p.Schedule.accrued * c.notional()
	v := Valuation{Value: estimate(r.values(c)), Protection: estimate(r.protection), Annuity: estimate(r.annuity), Accrued: c.coupon * accrual}
	v.Upfront = Estimate{Value: v.Value.Value/settlement + v.Accrued, StdError: v.Value.StdError / settlement}
	v.ParSpread.Value = math.NaN()
	if clean := v.Annuity.Value - accrual*settlement; clean > 1e-9 {
		c.coupon = v.Protection.Value / clean
		v.ParSpread = Estimate{Value: c.coupon, StdError: estimate(r.values(c)).StdError / clean} // by the delta method
	}
	for _, paid := range r.paid {
		e := estimate(paid)
		v.ExpectedLoss = append(v.ExpectedLoss, Estimate{Value: e.Value / c.notional(), StdError: e.StdError / c.notional()})
	}
	return v
}
