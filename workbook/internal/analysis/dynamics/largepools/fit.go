package largepools

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

const fitTable = "Large pool fit"

func presentFits(r *analysis.Run, fits []*poolCase) {
	if len(fits) == 0 {
		return
	}
	parameter := func(name string, of func(*pool.Fitted) pool.FittedParameter) []report.Column {
		return cases.Simulated(name, report.InPercent, func(i int) cases.Estimate {
			p := of(fits[i].fitted)
			return cases.Estimate{Value: p.Value, StdError: report.BlankIfZero(p.StdError)}
		})
	}
	r.Add(report.Page{
		Tables: []report.Table{cases.Table(fitTable,
			"The volatility and correlation that best meet the tranche quotes, and how far they still miss. Errors are relative to the quotes.", len(fits),
			cases.Columns(report.Text("Name", func(i int) string { return fits[i].name }), report.Count("Quotes", func(i int) int { return len(fits[i].quotes) })),
			parameter("Volatility", func(f *pool.Fitted) pool.FittedParameter { return f.Volatility }),
			parameter("Correlation", func(f *pool.Fitted) pool.FittedParameter { return f.Correlation }),
			cases.Columns(
				report.Percent("RMS error", func(i int) float64 { return fits[i].fitted.RMS }),
				report.Percent("Worst error", func(i int) float64 {
					return slices.MaxFunc(fits[i].fitted.Errors, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
				}),
				report.Text("Verdict", func(i int) string { return verdict(fits[i].fitted) })))},
		Charts: []report.Chart{errorChart(fits)},
		Notes: []string{"The search starts from the row's own values, prices the infinite pool on the same paths at every trial, and implies the distances anew at each volatility. It finds the nearest optimum. " +
			"The standard errors come from the scatter of the residuals. The other sheets keep the row's own values: to price with the fitted ones, enter them there."},
	}, report.Page{Tables: []report.Table{residuals(fits)}})
	worst := slices.MaxFunc(fits, func(a, b *poolCase) int { return cmp.Compare(a.fitted.RMS, b.fitted.RMS) })
	r.Headline(section, "Largest RMS error of a calibration: "+worst.name, report.InPercent.Of(worst.fitted.RMS))
}

func verdict(f *pool.Fitted) string {
	switch {
	case !f.Converged:
		return "did not converge"
	case f.Volatility.OnBound || f.Correlation.OnBound:
		return "on a bound"
	case f.RMS > poorFit:
		return "poor fit"
	}
	return "within " + report.Level(poorFit)
}

// errorChart shows the first fit's shortest maturity, as more bars could not be labelled.
func errorChart(fits []*poolCase) report.Chart {
	first := fits[0].quotes[0].Tranche
	chart := report.Chart{
		Title: fmt.Sprintf("Large pool calibration: errors on the %v-year quotes", years(first)), Kind: report.Columns, OnSummary: true,
		X: report.Axis{Title: "Tranche (0-100% is the index)"}, Y: report.Axis{Title: "Model less market, over market", Unit: report.InPercent},
	}
	shown, which := cases.Charted(fits, 1)
	chart.Title += which
	errors := make([]map[string]float64, len(shown))
	var all []pool.Quote
	for i, c := range shown {
		errors[i] = make(map[string]float64)
		for j, q := range c.quotes {
			if q.Quarters == first.Quarters {
				errors[i][slice(q.Tranche)] = c.fitted.Errors[j]
				all = append(all, q)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b pool.Quote) int {
		return cmp.Or(cmp.Compare(a.Detach, b.Detach), cmp.Compare(b.Attach, a.Attach))
	})
	for _, q := range all {
		chart.Categories = append(chart.Categories, slice(q.Tranche))
	}
	chart.Categories = slices.Compact(chart.Categories)
	for i, c := range shown {
		s := report.Series{Name: c.name}
		for _, category := range chart.Categories {
			miss, quoted := errors[i][category]
			if !quoted {
				miss = report.Blank
			}
			s.Y = append(s.Y, miss)
		}
		chart.Series = append(chart.Series, s)
	}
	return chart
}

func residuals(fits []*poolCase) report.Table {
	type line struct {
		name string
		pool.Quote
		model cases.Estimate
		miss  float64
	}
	var l []line
	for _, c := range fits {
		for i, q := range c.quotes {
			l = append(l, line{name: c.name, Quote: q, model: c.fitted.Model[i], miss: c.fitted.Errors[i]})
		}
	}
	// A quote fills the columns of its own kind only.
	ofKind := func(upfront bool, unit report.Unit, name string, of func(line) float64) report.Column {
		return report.Mixed(name, func(i int) report.Value {
			if l[i].Upfront != upfront {
				return report.Value{}
			}
			return unit.Of(of(l[i]))
		})
	}
	quote, model, stdError := func(l line) float64 { return l.Value }, func(l line) float64 { return l.model.Value }, func(l line) float64 { return l.model.StdError }
	return report.NewTable("Large pool residuals",
		"Each quote beside the calibrated model. A row from 0 to 100% is the index. Relative error is the model less the market, over the market (taken as at least 0.5 bp, or 1% of upfront).", len(l),
		report.Text("Name", func(i int) string { return l[i].name }),
		report.Years("Maturity", func(i int) float64 { return years(l[i].Tranche) }),
		report.Percent("Attach", func(i int) float64 { return l[i].Attach }),
		report.Percent("Detach", func(i int) float64 { return l[i].Detach }),
		ofKind(false, report.InBasisPoints, "Market spread (bp)", quote), ofKind(false, report.InBasisPoints, "Model spread (bp)", model), ofKind(false, report.InBasisPoints, "Spread std error (bp)", stdError),
		ofKind(true, report.InPercent, "Market upfront", quote), ofKind(true, report.InPercent, "Model upfront", model), ofKind(true, report.InPercent, "Upfront std error", stdError),
		report.Percent("Relative error", func(i int) float64 { return l[i].miss }))
}
