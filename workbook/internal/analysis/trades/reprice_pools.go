package trades

import (
	"context"
	"fmt"
	"slices"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/schema/spelling"
)

// movingBook is trades on one pool under scenarios. Their correlations are held, base correlations
// too, and a simulation takes the same random numbers in every scenario.
type movingBook struct {
	tradeGroup
	places  []int // in IDs, by trade
	credits []int // by member of the pool
	options tranche.Options
}

// addBook moves each member by the spread factors of its own Name, or else by those of the pool.
func (p *Repricing) addBook(r *analysis.Run, b tradeGroup, places map[*trade]int) {
	first := b[0]
	moving := movingBook{tradeGroup: b, options: tranche.Options{Threads: 1}}
	if first.simulated() {
		moving.options.Scenarios = r.Settings.Int(analysis.Scenarios)
		moving.options.Seed = r.Seed()
	}
	var unmoved []string
	for i, m := range first.pool.Members {
		driver, driverKey := p.drivers.spreadOf(m.Name, first.pool.Name)
		if driverKey == "" {
			unmoved = append(unmoved, first.label(i))
		}
		key := creditKey{curveSpec: curveSpec{name: name{member: m}}, driver: driverKey, life: first.life.Years}
		if m.Curve != nil {
			key = creditKey{curveSpec: curveSpec{name: name{quoted: m.Curve, recovery: m.Curve.Recovery}}, driver: driverKey}
		}
		if _, known := p.byKey[key]; !known {
			p.addCredit(r, key, &movingCredit{
				name: first.label(i), first: first.trade, driver: driver,
				hazard: first.market.Names[i].Hazard, recovery: m.Recovery, years: first.life.Years,
			})
		}
		moving.credits = append(moving.credits, p.byKey[key])
	}
	for _, t := range b {
		moving.places = append(moving.places, places[t.trade])
		if len(unmoved) > 0 {
			t.Warnf(tradeReference, "No spread factor moves %s, so market risk leaves out that part of this trade's spread risk. On Market factors, add one whose Name is that of the pool, %s, or of each name.",
				spelling.SomeWords(unmoved), t.pool.Name)
		}
	}
	p.groups = append(p.groups, moving)
	p.Seconds += pools.Work(first.market, first.model, moving.options.Scenarios)
}

// findSkew gives a tranche off the base correlations those of today's quotes.
func (b movingBook) findSkew(r *analysis.Run) error {
	first := b.tradeGroup[0]
	if first.surface == nil {
		return nil
	}
	skew, _, err := first.surface.Skew(r, first.life.Years, first.contract.Attach, first.contract.Detach)
	if err != nil {
		return fmt.Errorf("the trade %s cannot be priced, as %w", first.id, err)
	}
	first.model.Skew = skew
	first.model.Correlation = 0
	return nil
}

func (b movingBook) values(ctx context.Context, moved movedMarket, add func(place int, value float64)) error {
	if !slices.ContainsFunc(b.credits, func(credit int) bool { return moved.isMoved[credit] }) {
		return nil
	}
	first := b.tradeGroup[0]
	pool := first.market
	pool.Discount = moved.discount
	pool.Names = slices.Clone(pool.Names)
	for i, credit := range b.credits {
		pool.Names[i].Hazard = moved.hazards[credit]
	}
	contracts := spelling.Each(b.tradeGroup, func(t *poolTrade) tranche.Contract { return t.contract })
	values, err := tranche.Price(ctx, pool, first.model, contracts, b.options)
	if err != nil {
		return fmt.Errorf("the trade %s cannot be repriced, as %w", first.id, err)
	}
	for i, t := range b.tradeGroup {
		add(b.places[i], t.held(values[i].Value.Value))
	}
	return nil
}
