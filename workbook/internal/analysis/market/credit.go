package market

import (
	"errors"
	"slices"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// CreditCurve is a name's risk-neutral hazard curve.
type CreditCurve struct {
	Name     string
	Hazard   curve.Hazard
	Recovery float64
	Quotes   []Quote // in order of maturity; none if the curve comes from bonds

	bonds  []bondQuote // in order of maturity
	fitted bool        // to its bonds, which no bootstrap meets
	market cds.Market
	timing curve.DefaultTiming // of the bonds' defaults
}

// Source names the sheet that the curve comes from.
func (c *CreditCurve) Source() string {
	if len(c.bonds) > 0 {
		return BondsSheet.Name
	}
	return QuotesSheet.Name
}

// Credit is the curves of all names whose quotes could be met.
type Credit struct {
	Market cds.Market
	Curves []*CreditCurve

	byName map[string]*CreditCurve // nil for a name in error
	index  curveIndex
}

// Find gives a name's curve. A name that is quoted but in error has a nil curve,
// and so has one that may mean several curves; see curveIndex.choose.
func (c Credit) Find(name string) (curve *CreditCurve, quoted bool) {
	key := spelling.NameKey(name)
	curve, quoted = c.byName[key]
	if !quoted && c.index.candidates[key] != nil {
		curve = c.byName[spelling.NameKey(c.index.choose(name))]
		c.byName[key] = curve
		return curve, true
	}
	return curve, quoted
}

// FindCurve gives a name's curve from its CDS quotes, or else from its bonds.
func FindCurve(r *analysis.Run, name string) (curve *CreditCurve, quoted bool) {
	credit, _ := CreditCurves.Get(r)
	curve, quoted = credit.Find(name)
	if quoted {
		return curve, true
	}
	credit, _ = BondCurves.Get(r)
	return credit.Find(name)
}

// CreditCurves bootstraps the CDS quotes; without that sheet it is empty. One
// name's error leaves the others fit to use.
var CreditCurves = analysis.NewShared(func(r *analysis.Run) (Credit, bool) {
	t := r.Table(QuotesSheet)
	if t == nil {
		return Credit{}, true
	}
	if t.Has(quoteDate) && !t.Has(quoteTenor) && (len(t.Members(quotesAcross)) == 0 || t.Has(quoteSpread) || t.Has(quoteUpfront)) {
		t.Reassign(quoteDate, quoteTenor)
	}
	if t.Len() > 0 && !t.Has(quoteTenor) && len(t.Members(quotesAcross)) == 0 {
		t.Errorf(nil, "There is no column Tenor. Add it, or give each tenor a column with a header such as 5Y (bp).")
		return Credit{}, false
	}
	checkLayout(t, r.Log)
	riskFree, ok := Discount.Get(r)
	c := Credit{Market: cds.Market{Date: r.ValuationDate(), Discount: riskFree.Discount}, byName: make(map[string]*CreditCurve)}
	rows, dated := rowsOfTheDay(r, t, c.Market.Date)
	names := curveNames(t, rows)
	noteMergedCurves(r, t, names)
	c.index = newCurveIndex(r, names)
	for _, n := range names {
		key := spelling.NameKey(n.Name)
		if _, taken := c.byName[key]; taken {
			n.Rows[0].Errorf(quoteName, "Two curves would be named %s, one of them by its tier, currency or clause. Rename one.", n.Name)
		}
		fitted := &CreditCurve{Name: n.Name, Recovery: n.recovery(), Quotes: n.quotes(t, c.Market.Date), market: c.Market}
		c.byName[key] = nil
		if ok && n.OK() && r.Context.Err() == nil && fitted.bootstrap(c.Market) {
			c.byName[key] = fitted
			c.Curves = append(c.Curves, fitted)
		}
	}
	return c, ok && dated && t.Len() > 0
})

func (c *CreditCurve) bootstrap(m cds.Market) bool {
	slices.SortStableFunc(c.Quotes, func(a, b Quote) int { return a.Maturity.Compare(b.Maturity) })
	quotes := make([]cds.Quote, len(c.Quotes))
	for i, q := range c.Quotes {
		quotes[i] = q.Quote
	}
	var err error
	c.Hazard, err = m.Bootstrap(quotes, c.Recovery)
	if err == nil {
		c.warnOfDoubtfulUnit()
		return true
	}
	at := &cds.QuoteError{Err: err}
	errors.As(err, &at)
	switch q := c.Quotes[at.Index]; {
	case errors.Is(err, cds.ErrNegativeHazard):
		q.row.Errorf(q.valueCell, "The %s quote of %s needs a negative hazard rate: it is too low, given any shorter quotes. Check this quote and the shorter ones.", q.Tenor, c.Name)
	case errors.Is(err, cds.ErrTooHigh):
		q.row.Errorf(q.valueCell, "The %s quote of %s is too high for any hazard rate, given its Recovery and any shorter quotes. Check them, and the quote's unit.", q.Tenor, c.Name)
	case errors.Is(err, cds.ErrSameMaturity):
		q.row.Errorf(q.tenorCell, "The %s quote of %s has the same maturity as the quote in %s, or nearly so. Delete one of them.", q.Tenor, c.Name, c.Quotes[at.Index-1].row.Place(c.Quotes[at.Index-1].tenorCell).Cell())
	case errors.Is(err, cds.ErrExpired):
		q.row.Errorf(q.tenorCell, "The %s quote of %s matures on %s, but must run at least two days past the valuation date. Correct one of the two dates, or delete the quote.", q.Tenor, c.Name, q.Maturity.Format(time.DateOnly))
	default:
		q.row.Errorf(q.valueCell, "The %s quote of %s cannot be fitted: %v. Check it.", q.Tenor, c.Name, at.Err)
	}
	return false
}

// warnOfDoubtfulUnit warns of spreads that are possible, but far more often given in the wrong unit.
func (c *CreditCurve) warnOfDoubtfulUnit() {
	for _, q := range c.Quotes {
		if q.Type != cds.Upfront && q.Value > 0 && (q.Value < 0.5e-4 || q.Value >= 1) {
			q.row.Warnf(q.valueCell, "The %s spread of %s is read as %s. If that is not meant, check its unit against the header.", q.Tenor, c.Name, report.InBasisPoints.Of(q.Value))
			return
		}
	}
}
