package largepools

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/cds"
	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/parse"
)

// readStart sets where the firms start: at the Distances, or else by the quotes of
// the pool's names, or else all alike by the quote of its index.
func (c *poolCase) readStart(r *analysis.Run) {
	row := c.row
	if !row.Blank(distances) {
		for _, distance := range row.Numbers(distances) {
			c.Groups = append(c.Groups, pool.Group{Weight: 1, Distance: distance, SD: row.Number(distanceSD)})
		}
		if row.Has(poolName) {
			row.Notef(poolName, "The row has Distances, so its Pool serves only to find Tranche quotes.")
		}
		return
	}
	if row.Number(distanceSD) > 0 {
		row.Errorf(distanceSD, "Distance SD goes with Distances, as implied distances would no longer meet their quotes. Enter Distances, or clear this.")
	}
	all, ok := pools.All.Get(r)
	switch p, listed := all.Find(c.pool); {
	case p != nil:
		c.startFromMembers(r, p)
	case listed || !ok:
		row.Errorf(poolName, "The pool %s is in error on the Pool sheet. Correct it there.", c.pool)
	case c.pool != "":
		c.startFromIndex(r)
	}
}

func (c *poolCase) startFromMembers(r *analysis.Run, p *pools.Pool) {
	first := p.Members[0]
	recoveries := false
	notionals := false
	total, excess := 0.0, 0.0 // of the recoveries over the first
	for i, m := range p.Members {
		weight := float64(m.Count) * m.Notional
		c.Groups = append(c.Groups, pool.Group{Weight: weight, Quote: c.quoteOf(r, m)})
		c.members = append(c.members, cmp.Or(m.Name, fmt.Sprintf("%s, group %d", p.Name, i+1)))
		total = total + weight
		excess = excess + weight*(m.Recovery-first.Recovery)
		recoveries = recoveries || m.Recovery != first.Recovery
		notionals = notionals || m.Notional != first.Notional
	}
	if c.row.Blank(recovery) {
		c.Recovery = first.Recovery + excess/total
		if recoveries {
			c.row.Warnf(recovery, "The names of %s differ in recovery, and this model has just one, so their average of %s is used. To confirm that, enter a Recovery.", p.Name, report.InPercent.Of(c.Recovery))
		}
	}
	if c.row.Blank(names) {
		c.names = p.Size()
		if notionals {
			c.row.Notef(names, "The names of %s differ in notional. The finite pool is priced as %d equal names.", p.Name, c.names)
		}
	}
}

// quoteOf gives the name's CDS quote that is nearest to the shortest maturity, as a par spread.
func (c *poolCase) quoteOf(r *analysis.Run, m *pools.Member) pool.CDS {
	if m.Curve == nil || len(m.Curve.Quotes) == 0 {
		return c.quoteOfHazard(m)
	}
	credit, _ := market.CreditCurves.Get(r)
	quarters := func(q market.Quote) int {
		term, ok := parse.Tenor(q.Tenor)
		if !ok {
			term.Years = parse.Term{Date: q.Maturity}.YearsFrom(credit.Market.Date)
		}
		return max(int(math.Round(term.Years/pool.Quarter)), 1)
	}
	q := nearest(m.Curve.Quotes, quarters, c.maturities[0])
	value, err := credit.Market.Price(cds.Contract{Maturity: q.Maturity, Recovery: m.Curve.Recovery}, m.Hazard)
	if err != nil {
		c.fail(err)
	}
	return pool.CDS{Spread: value.ParSpread, Recovery: m.Curve.Recovery, Quarters: quarters(q)}
}

// quoteOfHazard prices a CDS on a name that has none, under the model's conventions.
func (c *poolCase) quoteOfHazard(m *pools.Member) pool.CDS {
	protection, annuity := 0.0, 0.0
	for k := range c.maturities[0] {
		t := float64(k+1) * pool.Quarter
		discount := math.Exp(-c.Rate * t)
		protection += discount * (m.Hazard.PD(t) - m.Hazard.PD(t-pool.Quarter))
		annuity += discount * pool.Quarter * m.Hazard.Survival(t)
	}
	return pool.CDS{Spread: (1 - usualRecovery) * protection / annuity, Recovery: usualRecovery, Quarters: c.maturities[0]}
}

func (c *poolCase) startFromIndex(r *analysis.Run) {
	all, _ := pools.Quotes.Get(r)
	quotes, _ := all.Of(c.pool)
	quotes = slices.DeleteFunc(quotes, func(q *pools.Quote) bool { return !q.IsIndex() })
	switch {
	case len(quotes) == 0 && c.row.Blank(poolName):
		c.row.Errorf(distances, "The row has neither Distances nor a Pool. List the distances to default, or name a pool of the Pool sheet or one with an index quote in Tranche quotes.")
	case len(quotes) == 0:
		c.row.Errorf(poolName, "The pool %s is not on the Pool sheet, and has no index quote (0 to 100%%) in Tranche quotes. Correct the name, add either, or enter Distances.", c.pool)
	case slices.ContainsFunc(quotes, func(q *pools.Quote) bool { return !q.Row.OK() }):
		c.row.Errorf(poolName, "An index quote of %s is in error in Tranche quotes. Correct it there.", c.pool)
	default:
		q := nearest(quotes, func(q *pools.Quote) int { return int(math.Round(q.Years / pool.Quarter)) }, c.maturities[0])
		c.Groups = []pool.Group{{Weight: 1, Quote: pool.CDS{Spread: q.Coupon, Upfront: q.Upfront, Recovery: c.Recovery, Quarters: wholeQuarters(q.Row, nil, q.Years)}}}
		c.members = []string{"The index " + q.Pool}
	}
}

// nearest gives the first quote whose quarters are nearest to those wanted.
func nearest[Q any](quotes []Q, quarters func(Q) int, want int) Q {
	gap := func(q Q) int { return max(quarters(q)-want, want-quarters(q)) }
	return slices.MinFunc(quotes, func(a, b Q) int { return gap(a) - gap(b) })
}
