package market

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const creditCurvesTable = "Credit curves"

// CreditCurve is a name's risk-neutral hazard curve.
type CreditCurve struct {
	Name     string
	Hazard   curve.Hazard
	Recovery float64
	Quotes   []Quote // in order of maturity
}

// Credit is the curves of all names whose quotes could be met.
type Credit struct {
	Market cds.Market
	Curves []*CreditCurve

	byName map[string]*CreditCurve // nil for a name in error
}

// Find gives a name's curve. A name that is quoted but in error has a nil curve.
func (c Credit) Find(name string) (curve *CreditCurve, quoted bool) {
	curve, quoted = c.byName[nameKey(name)]
	return curve, quoted
}

// CreditCurves bootstraps the CDS quotes; without that sheet it is empty. One
// name's error leaves the others fit to use.
var CreditCurves = analysis.NewShared(func(r *analysis.Run) (Credit, bool) {
	t := r.Table(QuotesSheet)
	if t == nil {
		return Credit{}, true
	}
	if t.Len() > 0 && !t.Has(quoteTenor) && len(t.Members(quotesAcross)) == 0 {
		t.Errorf(nil, "There is no column Tenor. Add it, or give each tenor a column with a header such as 5Y (bp).")
		return Credit{}, false
	}
	riskFree, ok := Discount.Get(r)
	c := Credit{Market: cds.Market{Date: r.ValuationDate(), Discount: riskFree.Discount}, byName: make(map[string]*CreditCurve)}
	for _, n := range groupByName(t) {
		fitted := &CreditCurve{Name: n.name, Recovery: n.recovery(), Quotes: n.quotes(t, c.Market.Date)}
		if c.byName[nameKey(n.name)] = nil; ok && n.ok() && r.Context.Err() == nil && fitted.bootstrap(c.Market) {
			c.byName[nameKey(n.name)], c.Curves = fitted, append(c.Curves, fitted)
		}
	}
	return c, ok && t.Len() > 0
})

func (c *CreditCurve) bootstrap(m cds.Market) bool {
	slices.SortStableFunc(c.Quotes, func(a, b Quote) int { return a.Maturity.Compare(b.Maturity) })
	quotes := make([]cds.Quote, len(c.Quotes))
	for i, q := range c.Quotes {
		quotes[i] = q.Quote
	}
	var err error
	if c.Hazard, err = m.Bootstrap(quotes, c.Recovery); err == nil {
		c.warnOfDoubtfulUnit()
		return true
	}
	at := &cds.QuoteError{Err: err}
	errors.As(err, &at)
	switch q := c.Quotes[at.Index]; {
	case errors.Is(err, cds.ErrNegativeHazard):
		q.row.Errorf(q.valueCell, "The %s quote of %s needs a negative hazard rate: it is too low, given any shorter quotes. Check it and those before it.", q.Tenor, c.Name)
	case errors.Is(err, cds.ErrTooHigh):
		q.row.Errorf(q.valueCell, "The %s quote of %s is too high for any hazard rate, given its Recovery and any shorter quotes. Check them, and the quote's unit.", q.Tenor, c.Name)
	case errors.Is(err, cds.ErrSameMaturity):
		q.row.Errorf(q.tenorCell, "The %s quote of %s matures with that in %s, or within days of it. Delete one.", q.Tenor, c.Name, c.Quotes[at.Index-1].row.Place(q.tenorCell).Cell())
	case errors.Is(err, cds.ErrExpired):
		q.row.Errorf(q.tenorCell, "The %s quote of %s matures on %s, which is not two days after the valuation date. Correct either, or delete the quote.", q.Tenor, c.Name, q.Maturity.Format(time.DateOnly))
	default:
		q.row.Errorf(q.valueCell, "The %s quote of %s cannot be fitted: %v. Check it.", q.Tenor, c.Name, at.Err)
	}
	return false
}

// warnOfDoubtfulUnit questions spreads that are possible but far more often a slip of unit.
func (c *CreditCurve) warnOfDoubtfulUnit() {
	for _, q := range c.Quotes {
		if q.Type != cds.Upfront && q.Value > 0 && (q.Value < 0.5e-4 || q.Value >= 1) {
			q.row.Warnf(q.valueCell, "The %s spread of %s is read as %s. If that is not meant, check its unit against the header.", q.Tenor, c.Name, report.InBasisPoints.Of(q.Value))
			return
		}
	}
}

// curveRow is a row of the Credit curves table.
type curveRow struct {
	*CreditCurve
	quote         Quote
	years, hazard float64
	value         cds.Valuation
	repricing     float64
}

func (c *CreditCurve) rows(m cds.Market) ([]curveRow, error) {
	var rows []curveRow
	for _, q := range c.Quotes {
		coupon, upfront, errTarget := m.Target(q.Quote, c.Recovery)
		asQuoted, errQuoted := m.Price(cds.Contract{Maturity: q.Maturity, Coupon: coupon, Recovery: c.Recovery}, c.Hazard)
		value, err := m.Price(cds.Contract{Maturity: q.Maturity, Coupon: q.Coupon, Recovery: c.Recovery}, c.Hazard)
		if err := cmp.Or(errTarget, errQuoted, err); err != nil {
			return nil, fmt.Errorf("%s %s: %w", c.Name, q.Tenor, err)
		}
		row := curveRow{CreditCurve: c, quote: q, years: schema.Term{Date: q.Maturity}.YearsFrom(m.Date), value: value, repricing: asQuoted.Upfront - upfront}
		row.hazard, _ = c.Hazard.Rate(row.years)
		rows = append(rows, row)
	}
	return rows, nil
}

func prepareCreditCurves(r *analysis.Run) analysis.Calculation {
	credit, ok := CreditCurves.Get(r)
	if !ok || len(credit.Curves) == 0 {
		return nil
	}
	return func() error {
		var rows []curveRow
		for _, c := range credit.Curves {
			more, err := c.rows(credit.Market)
			if err != nil {
				return err
			}
			rows = append(rows, more...)
		}
		r.Add(report.Page{Tables: []report.Table{creditTable(rows)}, Charts: creditCharts(credit, rows)})
		const section = "Credit curves (risk-neutral)"
		riskiest := slices.MaxFunc(credit.Curves, func(a, b *CreditCurve) int { return cmp.Compare(a.Hazard.PD(1), b.Hazard.PD(1)) })
		r.Headline(section, "Names calibrated", report.InCounts.Of(float64(len(credit.Curves))))
		r.Headline(section, "Highest one-year PD: "+riskiest.Name, report.InPercent.Of(riskiest.Hazard.PD(1)))
		return nil
	}
}

func creditTable(rows []curveRow) report.Table {
	return report.NewTable(creditCurvesTable,
		"Hazard curves bootstrapped from CDS quotes under the ISDA standard model. Survival and PD are risk-neutral, to the maturity date; the hazard rate holds from the tenor before. "+
			"Upfront is clean, at the coupon, and positive when the buyer pays. Repricing error is the model's upfront less the quote's, per unit of notional.", len(rows),
		report.Text("Name", func(i int) string { return rows[i].Name }),
		report.Text("Tenor", func(i int) string { return rows[i].quote.Tenor }),
		report.Date("Maturity date", func(i int) time.Time { return rows[i].quote.Maturity }),
		report.Percent("Hazard rate", func(i int) float64 { return rows[i].hazard }),
		report.Percent("Survival", func(i int) float64 { return rows[i].Hazard.Survival(rows[i].years) }),
		report.Percent("PD", func(i int) float64 { return rows[i].Hazard.PD(rows[i].years) }),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return rows[i].value.ParSpread }),
		report.BasisPoints("Coupon (bp)", func(i int) float64 { return rows[i].quote.Coupon }),
		report.Percent("Upfront", func(i int) float64 { return rows[i].value.Upfront }),
		report.Percent("Recovery", func(i int) float64 { return rows[i].Recovery }),
		report.Number("Repricing error", func(i int) float64 { return rows[i].repricing }))
}

func creditCharts(credit Credit, rows []curveRow) []report.Chart {
	shown, which := credit.Curves, ""
	if len(shown) > report.MaxSeries {
		shown = slices.SortedStableFunc(slices.Values(shown), func(a, b *CreditCurve) int { return cmp.Compare(b.Hazard.PD(5), a.Hazard.PD(5)) })
		shown, which = shown[:report.MaxSeries], fmt.Sprintf(", the %d riskiest names", report.MaxSeries)
	}
	years := report.Axis{Title: "Years", Unit: report.InYears, Min: new(0.0)}
	survival := report.Chart{
		Title: "Survival curves (risk-neutral)" + which, OnSummary: true,
		X: years, Y: report.Axis{Title: "Probability of survival", Unit: report.InPercent, Max: new(1.0)},
	}
	spreads := report.Chart{Title: "Par spreads" + which, X: years, Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, c := range shown {
		par := report.Series{Name: c.Name, Mark: report.LineAndPoints}
		for _, row := range rows {
			if row.CreditCurve == c {
				par.X, par.Y = append(par.X, row.years), append(par.Y, row.value.ParSpread)
			}
		}
		const steps = 40
		alive := report.Series{Name: c.Name}
		for i := range steps + 1 {
			t := par.X[len(par.X)-1] * float64(i) / steps
			alive.X, alive.Y = append(alive.X, t), append(alive.Y, c.Hazard.Survival(t))
		}
		survival.Series, spreads.Series = append(survival.Series, alive), append(spreads.Series, par)
	}
	return []report.Chart{survival, spreads}
}
