package market

import (
	"creditsheet/calc/bond"
	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
)

// Shift is a small move of the market.
type Shift struct {
	Spread   float64 // added to CDS spreads, or to bond yields
	Quote    int     // the one whose spread moves, counting Tenors from 1; 0 moves all
	Rates    float64 // added to all zero rates
	Recovery float64
}

// Tenor is the maturity of a quote.
type Tenor struct {
	Label string
	Years float64
}

// Tenors lists the maturities of the curve's quotes, shortest first.
func (c *CreditCurve) Tenors() []Tenor {
	var all []Tenor
	for _, q := range c.Quotes {
		all = append(all, Tenor{q.Tenor, q.Maturity.Sub(c.market.Date).Hours() / 24 / 365})
	}
	for _, q := range c.bonds {
		all = append(all, Tenor{q.tenor, q.Bond.Years()})
	}
	return all
}

func (s Shift) moves(index int) bool { return s.Spread != 0 && (s.Quote == 0 || s.Quote == index+1) }

// Refit bootstraps or fits the curve again after a shift. CDS quotes hold when rates or
// recovery move. Bond prices hold when recovery moves, but follow the rates.
func (c *CreditCurve) Refit(s Shift) (curve.Hazard, error) {
	if len(c.bonds) > 0 {
		return c.refitBonds(s)
	}
	quotes := make([]cds.Quote, len(c.Quotes))
	for i, q := range c.Quotes {
		quotes[i] = q.Quote
		if s.moves(i) {
			var err error
			quotes[i], err = c.market.Widen(q.Quote, c.Recovery, s.Spread)
			if err != nil {
				return curve.Hazard{}, err
			}
		}
	}
	return cds.Market{Date: c.market.Date, Discount: c.market.Discount.Shifted(s.Rates)}.Bootstrap(quotes, c.Recovery+s.Recovery)
}

func (c *CreditCurve) refitBonds(s Shift) (curve.Hazard, error) {
	quotes := make([]bond.Quote, len(c.bonds))
	for i, q := range c.bonds {
		quotes[i] = q.Quote
		if s.moves(i) {
			quotes[i].Price = q.Bond.AtYield(q.yield+s.Spread, q.compounding)
		}
	}
	options := bond.BootstrapOptions{Recovery: c.Recovery + s.Recovery, Timing: c.timing}
	if c.fitted {
		return bond.Fit(quotes, options)
	}
	return bond.Bootstrap(quotes, options)
}
