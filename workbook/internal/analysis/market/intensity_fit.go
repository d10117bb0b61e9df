package market

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/cds"
	"creditsheet/calc/intensity"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	intensityFitTable = "Intensity fit"
	residualsTable    = "Intensity fit residuals"
	noFit, jumpCIR    = "none", "jump-CIR"
)

var (
	intensityFit = &schema.Column{
		Name: "Intensity fit", Also: []string{"Fit intensity", "Intensity model"}, Kind: schema.Choice, Default: noFit,
		Choices: []schema.Option{{Name: noFit, Also: []string{"no"}}, {Name: "CIR", Also: []string{"yes"}}, {Name: jumpCIR, Also: []string{"JCIR"}}},
		Help:    "The process to fit to each name's CDS quotes. CIR has four parameters and jump-CIR six; a name needs a quote for each that is not fixed.",
	}
	// parameterColumns gives each parameter's column on the Intensities sheet.
	parameterColumns = []*schema.Column{
		intensity.Start: intensityStart, intensity.Mean: intensityMean, intensity.Speed: intensitySpeed,
		intensity.Volatility: intensityVolatility, intensity.JumpRate: intensityJumpRate, intensity.JumpMean: intensityJumpMean,
	}
	// fixedSettings hold the parameters from Speed on, in order.
	fixedSettings = func() (all []*schema.Column) {
		for _, c := range parameterColumns[intensity.Speed:] {
			all = append(all, &schema.Column{
				Name: "Intensity " + strings.ToLower(c.Name), Kind: c.Kind, Range: c.Range,
				Help: "Fixes the " + c.Name + " of an Intensity fit, which CDS quotes alone may not determine. If blank, it is fitted.",
			})
		}
		return all
	}()
)

// nameFit is a process fitted to a name's curve.
type nameFit struct {
	intensity.Fitted
	*CreditCurve
	points []curveRow
	status string
}

func wantsIntensityFit(r *analysis.Run) bool {
	return r.Settings.Has(intensityFit) && r.Settings.Text(intensityFit) != noFit || !r.Settings.Valid(intensityFit)
}

func prepareIntensityFit(r *analysis.Run) analysis.Calculation {
	model := r.Settings.Text(intensityFit)
	o := intensity.FitOptions{Jumps: model == jumpCIR, Fixed: make(map[intensity.Parameter]float64)}
	for i, setting := range fixedSettings {
		if p := intensity.Speed + intensity.Parameter(i); (p < intensity.JumpRate || o.Jumps) && r.Settings.Has(setting) {
			o.Fixed[p] = r.Settings.Number(setting)
		}
	}
	credit, _ := CreditCurves.Get(r)
	curves := slices.DeleteFunc(slices.Clone(credit.Curves), func(c *CreditCurve) bool {
		if len(c.Quotes) < o.Free() {
			r.Log.Errorf(c.place(), "A %s fit has %d free parameters, but %s has %d quotes. Add quotes, or fix parameters with settings such as Intensity volatility and Intensity speed.",
				model, o.Free(), c.Name, len(c.Quotes))
		}
		return len(c.Quotes) < o.Free()
	})
	if len(curves) == 0 || !r.Affords(0.015*float64(o.Free()*o.Free()*len(curves)), "The intensity fit", "Quote fewer names, or set Intensity fit to none") {
		return nil
	}
	return func() error {
		var fits []nameFit
		for i, c := range curves {
			f, err := c.fitIntensity(r, o)
			if r.Context.Err() != nil {
				return r.Context.Err()
			} else if err != nil {
				r.Log.Errorf(c.place(), "No %s process fits the quotes of %s: %v. Check them, and any parameters that the settings fix.", model, c.Name, err)
			} else {
				fits = append(fits, f)
			}
			r.Progress("Intensity fit")(i+1, len(curves))
		}
		if len(fits) > 0 {
			r.Add(fitPage(model, fits), residualsPage(fits))
			worst := slices.MaxFunc(fits, func(a, b nameFit) int { return cmp.Compare(a.RMSE, b.RMSE) })
			r.Headline("Intensities (risk-neutral)", fmt.Sprintf("Worst %s fit, RMSE: %s", model, worst.Name), report.InBasisPoints.Of(worst.RMSE))
		}
		return nil
	}
}

// place is the cell of the name's shortest CDS quote.
func (c *CreditCurve) place() issue.Place { return c.Quotes[0].row.Place(quoteName) }

func (c *CreditCurve) fitIntensity(r *analysis.Run, o intensity.FitOptions) (f nameFit, err error) {
	f.CreditCurve, o.Recovery = c, c.Recovery
	if f.points, err = c.rows(); err != nil {
		return f, err
	}
	quotes, widest := make([]cds.Quote, len(f.points)), 0.0
	for i, p := range f.points {
		quotes[i], widest = cds.Quote{Maturity: p.maturity, Value: p.parSpread}, max(widest, p.parSpread)
	}
	if f.Fitted, err = intensity.Fit(r.Context, c.market, quotes, o); err != nil {
		return f, err
	}
	var bounded, faults []string
	for i, e := range f.Estimates {
		if e.OnBound {
			bounded = append(bounded, parameterColumns[i].Name)
		}
	}
	if !f.Converged {
		faults = append(faults, "did not converge")
	}
	if len(bounded) > 0 {
		faults = append(faults, "ended on a bound of "+spelling.JoinWords(bounded, "and"))
	}
	if f.RMSE > max(0.05*widest, 1e-4) {
		faults = append(faults, fmt.Sprintf("misses the quotes by about %.0f bp", 1e4*f.RMSE))
	}
	if f.status = "converged"; len(faults) > 0 {
		f.status = strings.Join(faults, "; ")
		r.Log.Warnf(c.place(), "The intensity fit of %s %s. Look at its residuals before you use it; fixing a parameter, as with the setting Intensity volatility, often helps.", c.Name, f.status)
	}
	return f, nil
}

func fitPage(model string, fits []nameFit) report.Page {
	columns := []report.Column{
		report.Text("Name", func(i int) string { return fits[i].Name }),
		report.Text("Process", func(int) string { return model }),
	}
	for p, c := range parameterColumns {
		if intensity.Parameter(p) >= intensity.JumpRate && model != jumpCIR {
			break
		}
		column := report.Number
		if c.Kind == schema.Rate {
			column = report.Percent
		}
		columns = append(columns,
			column(c.Name, func(i int) float64 { return fits[i].Estimates[p].Value }),
			column(c.Name+" std error", func(i int) float64 { return report.BlankIfZero(fits[i].Estimates[p].StdError) }))
	}
	columns = append(columns,
		report.Percent("Recovery", func(i int) float64 { return fits[i].Recovery }),
		report.BasisPoints("RMSE (bp)", func(i int) float64 { return fits[i].RMSE }),
		report.Text("Status", func(i int) string { return fits[i].status }))

	shown, which := report.Top(fits, report.MaxSeries/2, "riskiest names", nameFit.fiveYearPD)
	chart := report.Chart{Title: "Par spreads and their " + model + " fit" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, f := range shown {
		quoted := report.Series{Name: f.Name, Mark: report.Points}
		for _, p := range f.points {
			quoted.X, quoted.Y = append(quoted.X, p.years), append(quoted.Y, p.parSpread)
		}
		chart.Series = append(chart.Series, quoted, report.Series{Name: f.Name + ", fit", X: quoted.X, Y: f.Spreads, SameColor: true})
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(intensityFitTable,
		"A risk-neutral hazard process fitted to each name's par spreads by least squares. A standard error is empty where the parameter is fixed, on a bound, or not determined by the quotes. "+
			"To price with a process, copy its row to an Intensities sheet.", len(fits), columns...)}}
}

func residualsPage(fits []nameFit) report.Page {
	var points []curveRow
	var fitted []float64
	for _, f := range fits {
		points, fitted = append(points, f.points...), append(fitted, f.Spreads...)
	}
	return report.Page{Tables: []report.Table{report.NewTable(residualsTable,
		"The par spreads of the fitted process beside the market's, both under the ISDA standard model. Residual is fitted less market.", len(points),
		report.Text("Name", func(i int) string { return points[i].Name }),
		report.Text("Tenor", func(i int) string { return points[i].tenor }),
		report.BasisPoints("Market (bp)", func(i int) float64 { return points[i].parSpread }),
		report.BasisPoints("Fitted (bp)", func(i int) float64 { return fitted[i] }),
		report.BasisPoints("Residual (bp)", func(i int) float64 { return fitted[i] - points[i].parSpread }))}}
}
