package jumps

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/jump"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
)

// calibration is a row's fit to CDS quotes.
type calibration struct {
	jump.Calibration
	columns []*schema.Column // of Free
	tenors  []string         // of Quotes

	done   bool
	result jump.Fitted
	err    error
}

func readCalibration(r *analysis.Run, c *firmCase) *calibration {
	row, chosen := c.row, c.row.Texts(fitted)
	if len(chosen) == 0 {
		return nil
	}
	fit := &calibration{}
	for _, f := range fittable {
		if !slices.Contains(chosen, f.column.Name) {
			continue
		}
		if f.column == variance && c.Variance.Stationary {
			row.Errorf(fitted, "Fit names Variance, which a stationary start does not use. Fit Variance mean in its place, or enter a Variance.")
		} else if f.column == variance && row.Blank(varianceMean) && !slices.Contains(chosen, varianceMean.Name) {
			f.parameter = jump.VarianceLevel // a blank mean follows it
		}
		fit.Free = append(fit.Free, f.parameter)
		fit.columns = append(fit.columns, f.column)
	}
	credit, ok := market.CreditCurves.Get(r)
	name := cmp.Or(row.Text(quotedName), c.name)
	switch curve, quoted := credit.Find(name); {
	case !ok || quoted && curve == nil:
		row.Errorf(fitted, "The CDS quotes of %s are in error, so nothing can be fitted to them. Correct them, or clear Fit.", name)
	case curve == nil:
		row.Errorf(fitted, "%s has no CDS quotes to fit to. Add them to a sheet named CDS quotes, enter the CDS name under which they stand, or clear Fit.", name)
	case len(curve.Quotes) < len(fit.Free):
		row.Errorf(fitted, "Fit names %d parameters, and %s has only %d quotes. Fit fewer, or add quotes.", len(fit.Free), name, len(curve.Quotes))
	default:
		fit.Market = credit.Market
		fit.Recovery = curve.Recovery
		for _, q := range curve.Quotes {
			fit.Quotes = append(fit.Quotes, q.Quote)
			fit.tenors = append(fit.tenors, q.Tenor)
		}
		if row.OK() && !r.Affords(0.5*float64(len(fit.Free)), "Fitting the jump diffusions", "Fit fewer firms or parameters") {
			row.Errorf(fitted, "There is no time left to fit %s. Clear Fit, or fit fewer firms.", c.name)
		}
	}
	return fit
}

// calibrate puts the fitted values in place, once.
func (c *firmCase) calibrate(r *analysis.Run) error {
	fit := c.fit
	if fit == nil {
		return nil
	}
	if !fit.done {
		fit.done = true
		fit.result, fit.err = c.Fit(r.Context, fit.Calibration)
		if fit.err == nil {
			c.Firm = fit.result.Firm
			c.warnOfDoubtfulFit()
		}
	}
	return fit.err
}

// misfit is the root mean square of the errors in the spreads, and that of the spreads themselves.
func (f *calibration) misfit() (errors, spreads float64) {
	for i, quote := range f.result.Market {
		errors = math.Hypot(errors, f.result.Model[i]-quote)
		spreads = math.Hypot(spreads, quote)
	}
	root := math.Sqrt(float64(len(f.Quotes)))
	return errors / root, spreads / root
}

func (c *firmCase) warnOfDoubtfulFit() {
	fit := c.fit
	if !fit.result.Converged {
		c.row.Warnf(fitted, "The fit of %s did not converge, and its results use the best values found. Fit fewer parameters, or start from other values.", c.name)
	}
	if errors, spreads := fit.misfit(); errors > 0.1*spreads {
		c.row.Warnf(fitted, "The fit of %s misses its quotes by %s on average, so its results are not the market's view. Fit other parameters, or more.", c.name, report.InBasisPoints.Of(errors))
	}
	if fit.result.Falling {
		c.row.Notef(fitted, "The model's PD of %s falls with the horizon within the quotes, as default is tested at the horizon only. For CDS prices it is held level there.", c.name)
	}
	for i, p := range fit.result.Parameters {
		if p.OnBound {
			c.row.Warnf(fit.columns[i], "The fit of %s ends with %s on a bound of the search, %.4g. Fix it at a value of your own, and take it out of Fit.", c.name, fit.columns[i].Name, p.Value)
		} else if p.StdError == 0 && fit.result.Converged && len(fit.Quotes) > len(fit.Free) {
			c.row.Warnf(fitted, "The quotes of %s do not pin down the parameters in Fit: other values meet them as well. Fit fewer.", c.name)
		}
	}
}

func fitPages(all []*outcome) []report.Page {
	type entry struct {
		*outcome
		at int
	}
	var parameters, quotes []entry
	var fits []*outcome
	for _, o := range all {
		if o.fit == nil {
			continue
		}
		fits = append(fits, o)
		for i := range o.fit.Free {
			parameters = append(parameters, entry{o, i})
		}
		for i := range o.fit.Quotes {
			quotes = append(quotes, entry{o, i})
		}
	}
	if len(fits) == 0 {
		return nil
	}
	parameter := func(i int) jump.FittedParameter { return parameters[i].fit.result.Parameters[parameters[i].at] }
	quote := func(i int) float64 { return quotes[i].fit.result.Market[quotes[i].at] }
	model := func(i int) float64 { return quotes[i].fit.result.Model[quotes[i].at] }
	return []report.Page{{
		Tables: []report.Table{report.NewTable("Jump diffusion fit",
			"Parameters fitted to CDS quotes by least squares on the par spreads. The standard errors come from the scatter of the residuals.", len(parameters),
			report.Text("Name", func(i int) string { return parameters[i].name }),
			report.Text("Parameter", func(i int) string { return parameters[i].fit.columns[parameters[i].at].Name }),
			report.Number("Start", func(i int) float64 { return parameter(i).Start }),
			report.Number("Fitted", func(i int) float64 { return parameter(i).Value }),
			report.Number("Std error", func(i int) float64 { return report.BlankIfZero(parameter(i).StdError) }),
			report.Text("On a bound", func(i int) string { return report.YesNo(parameter(i).OnBound) }),
			report.BasisPoints("RMS error (bp)", func(i int) float64 { errors, _ := parameters[i].fit.misfit(); return errors }))},
		Notes: []string{"Quotes give risk-neutral parameters. The real-world PD uses them too, with the Drift in place of the short rate, so any premium for jump or variance risk stays in it."},
	}, {
		Tables: []report.Table{report.NewTable("Jump diffusion residuals",
			"Each quote beside the fitted model, as par spreads under the ISDA standard model. The model's risk-neutral PD at each quarter is taken as the probability of default by then.", len(quotes),
			report.Text("Name", func(i int) string { return quotes[i].name }),
			report.Text("Tenor", func(i int) string { return quotes[i].fit.tenors[quotes[i].at] }),
			report.BasisPoints("Market (bp)", quote), report.BasisPoints("Model (bp)", model),
			report.BasisPoints("Residual (bp)", func(i int) float64 { return model(i) - quote(i) }))},
		Charts: []report.Chart{fitChart(fits)},
	}}
}

func fitChart(fits []*outcome) report.Chart {
	shown, which := cases.Charted(fits, 2)
	chart := report.Chart{Title: "Jump diffusion fitted to CDS quotes" + which, X: report.YearsAxis(), Y: spreadAxis}
	for _, o := range shown {
		curve := func(name string, mark report.Mark, spreads []float64) report.Series {
			return report.Curve(o.name+name, mark, len(spreads), func(i int) (x, y float64) {
				return parse.Term{Date: o.fit.Quotes[i].Maturity}.YearsFrom(o.fit.Market.Date), spreads[i]
			})
		}
		chart.Series = append(chart.Series, curve(", market", report.Points, o.fit.result.Market), cases.Companion(curve(", model", report.Line, o.fit.result.Model)))
	}
	return chart
}
