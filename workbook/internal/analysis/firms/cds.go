package firms

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/cds"
	"creditsheet/calc/firm"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/parse"
)

const (
	cdsFitTable      = "Firm CDS fit"
	cdsResidualTable = "Firm CDS residuals"
)

// cdsFit is the first-passage firm nearest to a name's CDS curve.
type cdsFit struct {
	firm.CDSFit
	quotes []firm.Quote
	tenors []string
}

// fitCDS fits the firm's quotes, and reports whether it has any.
func (s *calibratedFirm) fitCDS(r *analysis.Run) (quoted bool) {
	credit, ok := market.CreditCurves.Get(r)
	c, quoted := credit.Find(s.name)
	if !ok || c == nil || !s.row.OK() {
		return quoted
	}
	f := new(cdsFit)
	for _, q := range c.Quotes {
		par := firm.Quote{Years: parse.Term{Date: q.Maturity}.YearsFrom(credit.Market.Date), Spread: q.Value}
		if tenor, ok := parse.Tenor(q.Tenor); ok {
			par.Years = tenor.Years
		}
		if q.Type != cds.ParSpread {
			value, err := credit.Market.Price(cds.Contract{Maturity: q.Maturity, Coupon: q.Coupon, Recovery: c.Recovery}, c.Hazard)
			par.Spread = value.ParSpread
			if err != nil {
				s.row.Warnf(nameColumn, "%s is not fitted to its CDS quotes: %v. Check them.", s.name, err)
				return true
			}
		}
		f.quotes = append(f.quotes, par)
		f.tenors = append(f.tenors, q.Tenor)
	}
	var err error
	f.CDSFit, err = (firm.CDSMarket{Discount: s.riskFree, Recovery: c.Recovery}).Fit(r.Context, f.quotes)
	if err != nil {
		s.row.Warnf(nameColumn, "%s is not fitted to its CDS quotes: %v. Check them.", s.name, err)
		return true
	}
	s.cds = f
	if f.OnBound {
		s.row.Warnf(nameColumn, "The fit of %s to its CDS quotes ends on a bound, at a leverage of %.2f%% and a volatility of "+
			"%.1f%%. The model cannot match this curve, so do not rely on these two figures.", s.name, 100*f.Leverage, 100*f.Volatility)
	}
	return true
}

func cdsPages(all []*calibratedFirm) []report.Page {
	fitted := slices.DeleteFunc(slices.Clone(all), func(s *calibratedFirm) bool { return s.cds == nil })
	if len(fitted) == 0 {
		return nil
	}
	type quote struct {
		name, tenor      string
		spread, residual float64
	}
	var quotes []quote
	chart := report.Chart{
		Title: "CDS quotes and the first-passage fit", X: report.YearsAxis(),
		Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)},
	}
	for _, s := range fitted {
		seen := report.Series{Name: s.name, Mark: report.Points}
		model := report.Series{Name: s.name + " fitted", SameColor: true}
		for k, q := range s.cds.quotes {
			quotes = append(quotes, quote{name: s.name, tenor: s.cds.tenors[k], spread: q.Spread, residual: s.cds.Residuals[k]})
			seen.X = append(seen.X, q.Years)
			seen.Y = append(seen.Y, q.Spread)
			model.Y = append(model.Y, q.Spread+s.cds.Residuals[k])
		}
		model.X = seen.X
		if len(chart.Series) < report.MaxSeries {
			chart.Series = append(chart.Series, seen, model)
		}
	}
	stdError := func(x float64) float64 { return report.BlankUnless(x > 0, x) }
	return []report.Page{{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(cdsFitTable,
		"The leverage (debt over assets) and asset volatility at which a first-passage firm comes nearest to its CDS quotes. Two parameters cannot follow every curve, least of all its short end: see the residuals.", len(fitted),
		report.Text("Name", func(i int) string { return fitted[i].name }),
		report.Count("Quotes", func(i int) int { return len(fitted[i].cds.quotes) }),
		report.Percent("Leverage", func(i int) float64 { return fitted[i].cds.Leverage }),
		report.Percent("Leverage std error", func(i int) float64 { return stdError(fitted[i].cds.LeverageStdErr) }),
		report.Percent("Asset volatility", func(i int) float64 { return fitted[i].cds.Volatility }),
		report.Percent("Asset volatility std error", func(i int) float64 { return stdError(fitted[i].cds.VolatilityStdErr) }),
		report.BasisPoints("Residual norm (bp)", func(i int) float64 { return floats.Norm(fitted[i].cds.Residuals, 2) }),
		report.Text("Notes", func(i int) string {
			if fitted[i].cds.OnBound {
				return "On a bound"
			}
			return ""
		}))},
	}, {Tables: []report.Table{report.NewTable(cdsResidualTable, "Each CDS quote, as a par spread, beside the par spread of the fitted firm.", len(quotes),
		report.Text("Name", func(i int) string { return quotes[i].name }),
		report.Text("Tenor", func(i int) string { return quotes[i].tenor }),
		report.BasisPoints("Quote (bp)", func(i int) float64 { return quotes[i].spread }),
		report.BasisPoints("Fitted (bp)", func(i int) float64 { return quotes[i].spread + quotes[i].residual }),
		report.BasisPoints("Residual (bp)", func(i int) float64 { return quotes[i].residual }))},
	}}
}
