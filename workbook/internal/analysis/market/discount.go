package market

import (
	"cmp"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

var (
	curveTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Date", "Maturity", "Term", "Years", "Time", "Maturity date"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Required: true,
		Help: "The maturity of the rate.",
	}
	curveRate = &schema.Column{
		Name: "Rate", Also: []string{"Zero rate", "Yield", "Interest rate", "Quote"}, Kind: schema.Rate, Range: schema.Between(-0.2, 0.5), Required: true,
		Help: "The risk-free rate. A zero rate is continuously compounded, Actual/365.",
	}
	curveType = &schema.Column{
		Name: "Type", Also: []string{"Instrument"}, Kind: schema.Choice, Choices: []schema.Option{{Name: "zero", Also: []string{"zero rate"}}}, Default: "zero",
		Help: "The kind of rate.",
	}
	curveSheet = &schema.Sheet{
		Name: "Curve", Also: []string{"Discount curve", "Zero curve", "Yield curve", "Zero rates", "Rates", "Interest rates"},
		Help:    "Risk-free rates, one row per maturity. They discount every price.",
		Columns: []*schema.Column{curveTenor, curveRate, curveType},
	}

	// RiskFreeRate stands in for the Curve sheet.
	RiskFreeRate = &schema.Column{
		Name: "Risk-free rate", Also: []string{"Interest rate", "Discount rate"}, Kind: schema.Rate, Range: curveRate.Range,
		Help: "A flat, continuously compounded rate, used when there is no Curve sheet.",
	}
)

// RiskFree is the discount curve and the points that it was made from.
type RiskFree struct {
	curve.Discount
	points []curvePoint // in order of time
}

type curvePoint struct {
	row   schema.Row
	years float64
}

// Discount is the risk-free curve: from the Curve sheet, else the setting
// Risk-free rate, else a rate of 0 with a warning.
var Discount = analysis.NewShared(func(r *analysis.Run) (RiskFree, bool) {
	if t := r.Table(curveSheet); t != nil {
		return readCurve(r, t)
	}
	if r.Settings.Blank(RiskFreeRate) {
		r.Log.Warnf(schema.Place{}, "There is no Curve sheet and no Risk-free rate, so nothing is discounted. Add one of them.")
	}
	return RiskFree{Discount: curve.FlatDiscount(r.Settings.NumberOr(RiskFreeRate, 0))}, true
})

func readCurve(r *analysis.Run, t *schema.Table) (RiskFree, bool) {
	var points []curvePoint
	for _, row := range t.Rows() {
		if !row.Has(curveTenor) {
			continue
		}
		p := curvePoint{row, r.Years(row, curveTenor)}
		if months := row.Term(curveTenor).Months; months > 0 && r.Settings.Has(analysis.ValuationDate) {
			p.years = curve.TenorYears(r.ValuationDate(), months)
		}
		if p.years <= 0 {
			row.Errorf(curveTenor, "The date %s is not after the valuation date. Correct it, or delete the row.", row.Term(curveTenor))
		}
		points = append(points, p)
	}
	slices.SortStableFunc(points, func(a, b curvePoint) int { return cmp.Compare(a.years, b.years) })
	var times, rates []float64
	for i, p := range points {
		if i > 0 && p.years == points[i-1].years {
			p.row.Errorf(curveTenor, "This maturity is that of %s too. Delete one of the rows.", points[i-1].row.Place(curveTenor).Cell())
		}
		times, rates = append(times, p.years), append(rates, p.row.Number(curveRate))
	}
	if !t.OK() {
		return RiskFree{}, false
	}
	d, err := curve.FromZeroRates(times, rates)
	if err != nil {
		t.Errorf(curveRate, "No curve fits these rates: %v. Check the tenors and rates.", err)
	}
	return RiskFree{d, points}, t.OK()
}

func prepareDiscountCurve(r *analysis.Run) analysis.Calculation {
	d, ok := Discount.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		p := d.points
		zeros := report.Series{Name: "Zero rate", Mark: report.LineAndPoints}
		for _, point := range p {
			zeros.X, zeros.Y = append(zeros.X, point.years), append(zeros.Y, d.Zero(point.years))
		}
		r.Add(report.Page{
			Name: "Discount factors",
			Tables: []report.Table{report.NewTable("Discount curve",
				"The risk-free curve that discounts every price. Zero rates are continuously compounded, Actual/365, with flat forward rates between the points.", len(p),
				report.Text("Tenor", func(i int) string { return p[i].row.Term(curveTenor).String() }),
				report.Years("Years", func(i int) float64 { return p[i].years }),
				report.Percent("Zero rate", func(i int) float64 { return zeros.Y[i] }),
				report.Number("Discount factor", func(i int) float64 { return d.Factor(p[i].years) }))},
			Charts: []report.Chart{{
				Title: "Risk-free zero rates", X: report.Axis{Title: "Years", Unit: report.InYears, Min: new(0.0)},
				Y: report.Axis{Title: "Zero rate", Unit: report.InPercent}, Series: []report.Series{zeros},
			}},
		})
		return nil
	}
}
