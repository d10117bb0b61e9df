package marketrisk

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/trades"
	"creditsheet/workbook/internal/schema/spelling"
)

// curve is the rate factors, or the spread factors, that share a Name.
type curve struct {
	kind, name string
	factors    []*factor // by tenor
}

func (c *curve) label() string { return cmp.Or(c.name, "Rates") }

func (h *history) curves() []*curve {
	var all []*curve
	byKey := make(map[[2]string]*curve)
	for _, f := range h.factors {
		if !f.isOnCurve() {
			continue
		}
		key := [2]string{f.kind, spelling.NameKey(f.name)}
		if byKey[key] == nil {
			byKey[key] = &curve{kind: f.kind, name: f.name}
			all = append(all, byKey[key])
		}
		byKey[key].factors = append(byKey[key].factors, f)
	}
	for _, c := range all {
		slices.SortStableFunc(c.factors, func(a, b *factor) int { return cmp.Compare(a.tenor, b.tenor) })
	}
	return all
}

func (c *curve) driver() market.Driver {
	var d market.Driver
	for _, f := range c.factors {
		if !math.IsNaN(f.tenor) || len(c.factors) == 1 {
			d.Factors = append(d.Factors, f.place)
			d.Tenors = append(d.Tenors, f.tenor)
		}
	}
	if len(d.Factors) < 2 {
		return market.Driver{Factors: []int{c.factors[0].place}, Tenors: []float64{0}}
	}
	return d
}

// checkTenors is for a curve that moves trades, each of whose maturities needs one move.
func (c *curve) checkTenors() {
	for i, f := range c.factors {
		switch {
		case len(c.factors) > 1 && math.IsNaN(f.tenor):
			f.listed.Errorf(factorTenor, "%s has no Tenor, so it would move the whole curve of %s, which other factors move too. Enter its Tenor, or give it another Name.", f.label, c.label())
		case i > 0 && f.tenor == c.factors[i-1].tenor:
			f.listed.Errorf(factorTenor, "%s and %s move the same point of the curve of %s. Correct a Tenor, or give one of them another Name.", c.factors[i-1].label, f.label, c.label())
		}
	}
}

// discountCurve gives the rates that move Trades: those with no Name, or else those
// named as the Currency, or else the only rates that there are. It may be nil.
func discountCurve(r *analysis.Run, curves []*curve) *curve {
	rates := slices.DeleteFunc(slices.Clone(curves), func(c *curve) bool { return c.kind != rateKind })
	for _, name := range []string{"", r.Settings.Text(analysis.Currency)} {
		if i := slices.IndexFunc(rates, func(c *curve) bool { return spelling.NameKey(c.name) == spelling.NameKey(name) }); i >= 0 {
			return rates[i]
		}
	}
	if len(rates) == 1 {
		rates[0].factors[0].listed.Notef(factorName, "The rates of %s are the only ones, so they move the curve that discounts Trades.", rates[0].name)
		return rates[0]
	}
	if len(rates) > 1 {
		rates[0].factors[0].listed.Errorf(factorName, "There are rates of %s, and it is not known which of them discount Trades. Clear the Name of those that do.",
			spelling.SomeWords(spelling.Each(rates, (*curve).label)))
	}
	return nil
}

// readTrades ties the trades to the factors that move them. It returns nil after an error.
func (h *history) readTrades(r *analysis.Run) *trades.Repricing {
	curves := h.curves()
	drivers := trades.Drivers{Spreads: make(map[string]market.Driver)}
	for _, c := range curves {
		if c.kind == spreadKind {
			drivers.Spreads[spelling.NameKey(c.name)] = c.driver()
		}
	}
	rates := discountCurve(r, curves)
	if rates != nil {
		drivers.Rates = rates.driver()
	}
	repricing := trades.NewRepricing(r, drivers)
	if repricing == nil {
		r.Log.Errorf(r.Table(trades.Sheet).Header(nil), "Market risk needs a price for every trade, and some cannot be priced. Correct the other errors first.")
		return nil
	}
	for _, c := range curves {
		if slices.Contains(repricing.Used, c.driver().Factors[0]) {
			c.checkTenors()
		}
	}
	const noRates = "No factor is of the Kind rate, so market risk leaves out the interest-rate risk of Trades. To include it, add zero rates here and list them on Market factors."
	switch {
	case rates != nil:
	case repricing.HasBonds:
		r.Log.Warnf(h.table.Header(nil), noRates)
	default:
		r.Log.Notef(h.table.Header(nil), noRates)
	}
	return repricing
}
