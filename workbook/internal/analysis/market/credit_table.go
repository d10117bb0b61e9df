package market

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

const creditCurvesTable = "Credit curves"

// curveRow is a row of the Credit curves table.
type curveRow struct {
	*CreditCurve
	tenor                                 string
	maturity                              time.Time
	years                                 float64
	parSpread, coupon, upfront, repricing float64
}

// hazard is the rate just before the maturity.
func (row curveRow) hazard() float64 {
	rate, _ := row.Hazard.Rate(row.years * (1 - 1e-12))
	return rate
}

func (c *CreditCurve) rows() ([]curveRow, error) {
	if len(c.bonds) > 0 {
		return c.bondRows(), nil
	}
	var rows []curveRow
	for _, q := range c.Quotes {
		coupon, upfront, errTarget := c.market.Target(q.Quote, c.Recovery)
		asQuoted, errQuoted := c.market.Price(cds.Contract{Maturity: q.Maturity, Coupon: coupon, Recovery: c.Recovery}, c.Hazard)
		value, err := c.market.Price(cds.Contract{Maturity: q.Maturity, Coupon: q.Coupon, Recovery: c.Recovery}, c.Hazard)
		if err := cmp.Or(errTarget, errQuoted, err); err != nil {
			return nil, fmt.Errorf("%s %s: %w", c.Name, q.Tenor, err)
		}
		rows = append(rows, curveRow{
			CreditCurve: c, tenor: q.Tenor, maturity: q.Maturity, years: parse.Term{Date: q.Maturity}.YearsFrom(c.market.Date),
			parSpread: value.ParSpread, coupon: q.Coupon, upfront: value.Upfront, repricing: asQuoted.Upfront - upfront,
		})
	}
	return rows, nil
}

func prepareCreditCurves(r *analysis.Run) analysis.Calculation {
	fromCDS, _ := CreditCurves.Get(r)
	fromBonds, _ := BondCurves.Get(r)
	curves := slices.Concat(fromCDS.Curves, fromBonds.Curves)
	if len(curves) == 0 {
		return nil
	}
	return func() error {
		var rows []curveRow
		for _, c := range curves {
			more, err := c.rows()
			err = cmp.Or(err, r.Context.Err())
			if err != nil {
				return err
			}
			rows = append(rows, more...)
		}
		r.Add(report.Page{Tables: []report.Table{creditTable(rows)}, Charts: creditCharts(curves, rows)})
		if len(fromBonds.Curves) > 0 {
			r.Add(bondPage(fromBonds.Curves))
		}
		if fitted := fittedCurves(fromBonds.Curves); len(fitted) > 0 {
			r.Add(bondFitPage(fitted))
			r.Log.Notef(fitted[0].bonds[0].row.Place(bondName), "No curve meets every bond of %s, so each such issuer has one curve fitted to all its bonds. See Bond fit.",
				spelling.SomeWords(spelling.Each(fitted, func(c *CreditCurve) string { return c.Name })))
		}
		const section = "Credit curves (risk-neutral)"
		top := slices.MaxFunc(curves, func(a, b *CreditCurve) int { return cmp.Compare(a.Hazard.PD(1), b.Hazard.PD(1)) })
		r.Headline(section, "Names calibrated", report.InCounts.Of(float64(len(curves))))
		r.Headline(section, "Highest one-year PD: "+top.Name, report.InPercent.Of(top.Hazard.PD(1)))
		return nil
	}
}

func creditTable(rows []curveRow) report.Table {
	about := "Hazard curves bootstrapped from market quotes. Survival and PD are risk-neutral, to the maturity date; the hazard rate holds from the tenor before. " +
		"CDS follow the ISDA standard model: Upfront is clean, at the coupon, and positive when the buyer pays. Repricing error is the model's figure less the quote's, per unit of notional."
	if len(rows[len(rows)-1].bonds) > 0 {
		about += " For a bond, Par spread is the par spread of a CDS of the same maturity."
	}
	return report.NewTable(creditCurvesTable, about, len(rows),
		report.Text("Name", func(i int) string { return rows[i].Name }),
		report.Text("Tenor", func(i int) string { return rows[i].tenor }),
		report.Date("Maturity date", func(i int) time.Time { return rows[i].maturity }),
		report.Percent("Hazard rate", func(i int) float64 { return rows[i].hazard() }),
		report.Percent("Survival", func(i int) float64 { return rows[i].Hazard.Survival(rows[i].years) }),
		report.Percent("PD", func(i int) float64 { return rows[i].Hazard.PD(rows[i].years) }),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return rows[i].parSpread }),
		report.BasisPoints("Coupon (bp)", func(i int) float64 { return rows[i].coupon }),
		report.Percent("Upfront", func(i int) float64 { return rows[i].upfront }),
		report.Percent("Recovery", func(i int) float64 { return rows[i].Recovery }),
		report.Number("Repricing error", func(i int) float64 { return rows[i].repricing }),
		report.Text("Source", func(i int) string { return rows[i].Source() }))
}

func (c *CreditCurve) fiveYearPD() float64 { return c.Hazard.PD(5) }

// sampled gives a function as a smooth line, from 0 to that many years.
func sampled(name string, years float64, f func(t float64) float64) report.Series {
	const steps = 40
	return report.Curve(name, report.Line, steps+1, func(i int) (x, y float64) {
		t := years * float64(i) / steps
		return t, f(t)
	})
}

func creditCharts(curves []*CreditCurve, rows []curveRow) []report.Chart {
	shown, which := report.Top(curves, report.MaxSeries, "riskiest names", (*CreditCurve).fiveYearPD)
	survival := report.Chart{
		Title: "Survival curves (risk-neutral)" + which, OnSummary: true,
		X: report.YearsAxis(), Y: report.Axis{Title: "Probability of survival", Unit: report.InPercent, Max: new(1.0)},
	}
	spreads := report.Chart{Title: "Par spreads" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, c := range shown {
		par := report.Series{Name: c.Name, Mark: report.LineAndPoints}
		if len(c.bonds) > 0 {
			par.Name += " (bonds)"
		}
		for _, row := range rows {
			if row.CreditCurve == c {
				par.X = append(par.X, row.years)
				par.Y = append(par.Y, row.parSpread)
			}
		}
		survival.Series = append(survival.Series, sampled(par.Name, par.X[len(par.X)-1], c.Hazard.Survival))
		spreads.Series = append(spreads.Series, par)
	}
	return []report.Chart{survival, spreads}
}
