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
	// fixableParameters are the parameters that a setting can fix.
	fixableParameters = []intensity.Parameter{intensity.Speed, intensity.Volatility, intensity.JumpRate, intensity.JumpMean}
	// fixedSettings holds the setting of each of the fixableParameters.
	fixedSettings = spelling.Each(fixableParameters, func(p intensity.Parameter) *schema.Column {
		c := parameterColumns[p]
		return &schema.Column{
			Name: "Intensity " + strings.ToLower(c.Name), Kind: c.Kind, Range: c.Range,
			Help: "Fixes the " + c.Name + " of an Intensity fit, which CDS quotes alone may not determine. If blank, it is fitted.",
		}
	})
)

func isJumpParameter(p intensity.Parameter) bool {
	return p == intensity.JumpRate || p == intensity.JumpMean
}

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
	for i, p := range fixableParameters {
		if setting := fixedSettings[i]; (o.Jumps || !isJumpParameter(p)) && r.Settings.Has(setting) {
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
			}
			if err != nil {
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
	f.CreditCurve = c
	o.Recovery = c.Recovery
	f.points, err = c.rows()
	if err != nil {
		return f, err
	}
	quotes := make([]cds.Quote, len(f.points))
	widest := 0.0
	for i, p := range f.points {
		quotes[i] = cds.Quote{Maturity: p.maturity, Value: p.parSpread}
		widest = max(widest, p.parSpread)
	}
	f.Fitted, err = intensity.Fit(r.Context, c.market, quotes, o)
	if err != nil {
		return f, err
	}
	var bounded, problems []string
	for i, e := range f.Estimates {
		if e.OnBound {
			bounded = append(bounded, parameterColumns[i].Name)
		}
	}
	if !f.Converged {
		problems = append(problems, "did not converge")
	}
	if len(bounded) > 0 {
		problems = append(problems, "ended on a bound of "+spelling.JoinWords(bounded, "and"))
	}
	if f.RMSE > max(0.05*widest, 1e-4) {
		problems = append(problems, fmt.Sprintf("misses the quotes by about %.0f bp", 1e4*f.RMSE))
	}
	f.status = "converged"
	if len(problems) > 0 {
		f.status = strings.Join(problems, "; ")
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
		if isJumpParameter(intensity.Parameter(p)) && model != jumpCIR {
			continue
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
			quoted.X = append(quoted.X, p.years)
			quoted.Y = append(quoted.Y, p.parSpread)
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
		points = append(points, f.points...)
		fitted = append(fitted, f.Spreads...)
	}
	return report.Page{Tables: []report.Table{report.NewTable(residualsTable,
		"The par spreads of the fitted process beside the market's, both under the ISDA standard model. Residual is fitted less market.", len(points),
		report.Text("Name", func(i int) string { return points[i].Name }),
		report.Text("Tenor", func(i int) string { return points[i].tenor }),
		report.BasisPoints("Market (bp)", func(i int) float64 { return points[i].parSpread }),
		report.BasisPoints("Fitted (bp)", func(i int) float64 { return fitted[i] }),
		report.BasisPoints("Residual (bp)", func(i int) float64 { return fitted[i] - points[i].parSpread }))}}
}
