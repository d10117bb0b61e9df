package defaults

import (
	"math"
	"slices"
	"strconv"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const (
	fitTable       = "Default model fit"
	parameterTable = "GLMM parameters"
	residualTable  = "Default residuals"
)

// OrBlank leaves a cell empty where package estimate says that there is no figure.
func OrBlank(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return report.Blank
	}
	return x
}

func prepareFits(r *analysis.Run) analysis.Calculation {
	if h, ok := observed.Get(r); ok && !h.spansYears() && hasForecasts(r) {
		r.Log.Notef(h.Header(yearColumn), "No rating has two years of history, so the PDs are tested but no model is fitted.")
		return nil
	}
	if _, ok := fittable.Get(r); !ok {
		return nil
	}
	return func() error {
		f, ok := allFits.Get(r)
		if !ok {
			return r.Context.Err()
		}
		r.Add(report.Page{Tables: []report.Table{f.table()}, Charts: []report.Chart{f.correlationChart()}})
		if len(f.joint) > 0 {
			r.Add(report.Page{Tables: []report.Table{f.parameterTable(r)}})
		}
		r.Add(report.Page{Tables: []report.Table{f.residualTable()}, Charts: []report.Chart{f.ratesChart()}})
		const section = "Default history (real-world)"
		r.Headline(section, "Years of defaults", report.InCounts.Of(float64(len(f.years))))
		if rho, method := f.correlation(); method != "" {
			r.SimulatedHeadline(section, "Asset correlation, from "+method, report.InPercent.Of(OrBlank(rho.Value)), report.InPercent.Of(OrBlank(rho.StdError)))
		}
		return nil
	}
}

func (f fits) table() report.Table {
	rows := f.rows
	t := report.NewTable(fitTable,
		"Real-world one-year PDs and correlations by method. The GLMM fits all grades to one yearly factor, and is the steadiest. "+
			"Fits to rates read chance in small cohorts as correlation. Default correlation is that of the default events, and far lower than that of assets.", len(rows),
		report.Text("Method", func(i int) string { return rows[i].method }),
		report.Text("Rating", func(i int) string { return rows[i].rating }))
	number := func(of func(estimate.Model) float64) func(int) float64 {
		return func(i int) float64 {
			if rows[i].err != nil {
				return report.Blank
			}
			return OrBlank(of(rows[i].Model))
		}
	}
	add := func(name string, of func(estimate.Model) estimate.Figure) {
		t.Columns = append(t.Columns,
			report.Percent(name, number(func(m estimate.Model) float64 { return of(m).Value })),
			report.Percent(name+" std error", number(func(m estimate.Model) float64 { return of(m).StdError })))
	}
	add("PD", func(m estimate.Model) estimate.Figure { return m.PD })
	add("Asset correlation", func(m estimate.Model) estimate.Figure { return m.AssetCorrelation })
	add("Default correlation", func(m estimate.Model) estimate.Figure { return m.DefaultCorrelation })
	t.Columns = append(t.Columns,
		report.Number("Log-likelihood", number(func(m estimate.Model) float64 { return m.LogLikelihood })),
		report.Text("Fitted to", func(i int) string {
			if rows[i].toRates {
				return "rates"
			}
			return "counts"
		}),
		report.Text("Notes", func(i int) string { return rows[i].status() }))
	return t
}

func (f fits) parameterTable(r *analysis.Run) report.Table {
	type row struct {
		method, rating string
		estimate.MixedGrade
	}
	var rows []row
	for _, j := range f.joint {
		for g, s := range j.grades {
			rows = append(rows, row{j.method, s.rating, j.Grades[g]})
		}
	}
	about := "The probit mixed models: in a year with the standard normal factor Z, a grade's PD is N(Mu + Sigma × Z). The GLMM has one Sigma for all grades."
	if f.link == estimate.Logit {
		about = "The logit mixed models: in a year with the standard normal factor Z, the logarithm of a grade's odds of default is Mu + Sigma × Z. The GLMM has one Sigma for all grades."
	}
	if r.Has(DriversSheet) {
		if driven, ok := driverFit.Get(r); ok {
			about += " With drivers, each driver times its coefficient is added to Mu."
			for g, s := range driven.grades {
				rows = append(rows, row{glmmWithDrivers, s.rating, estimate.MixedGrade{Mu: driven.Mu[g], Sigma: driven.Sigma}})
			}
		}
	}
	return report.NewTable(parameterTable, about, len(rows),
		report.Text("Method", func(i int) string { return rows[i].method }),
		report.Text("Rating", func(i int) string { return rows[i].rating }),
		report.Number("Mu", func(i int) float64 { return OrBlank(rows[i].Mu.Value) }),
		report.Number("Mu std error", func(i int) float64 { return OrBlank(rows[i].Mu.StdError) }),
		report.Number("Sigma", func(i int) float64 { return rows[i].Sigma.Value }),
		report.Number("Sigma std error", func(i int) float64 { return OrBlank(rows[i].Sigma.StdError) }))
}

// conditional gives the GLMM's factor of a year and its default rate for a grade, or blanks.
func (f fits) conditional(s *series, year int) (factor, rate float64) {
	if len(f.joint) == 0 || f.joint[0].method != glmm || !slices.Contains(f.joint[0].grades, s) {
		return report.Blank, report.Blank
	}
	j := f.joint[0]
	factor = j.Factors[slices.Index(f.years, year)]
	return factor, j.Grades[slices.Index(j.grades, s)].ConditionalPD(factor)
}

// gradeYear is a row of a table by grade and year.
type gradeYear struct {
	*series
	observation
}

func gradeYearColumns(at func(int) gradeYear) []report.Column {
	count := func(name string, of func(estimate.Count) int) report.Column {
		return report.Mixed(name, func(i int) report.Value {
			if at(i).Obligors == 0 {
				return report.Value{}
			}
			return report.InCounts.Of(float64(of(at(i).Count)))
		})
	}
	return []report.Column{
		report.Text("Rating", func(i int) string { return at(i).rating }),
		report.Text("Year", func(i int) string { return strconv.Itoa(at(i).year) }),
		count("Obligors", func(c estimate.Count) int { return c.Obligors }),
		count("Defaults", func(c estimate.Count) int { return c.Defaults }),
		report.Percent("Default rate", func(i int) float64 { return at(i).rate }),
	}
}

func (f fits) residualTable() report.Table {
	var rows []gradeYear
	for _, s := range f.grades {
		for _, o := range s.years {
			rows = append(rows, gradeYear{s, o})
		}
	}
	t := report.NewTable(residualTable,
		"How each year compares with the fits. Under each method stands the default rate less the PD, in standard deviations. Factor is the GLMM's reading of the year, high when it is bad, and Fitted rate its default rate then.",
		len(rows), gradeYearColumns(func(i int) gradeYear { return rows[i] })...)
	t.Columns = append(t.Columns,
		report.Percent("Fitted rate", func(i int) float64 { _, rate := f.conditional(rows[i].series, rows[i].year); return rate }),
		report.Number("Factor", func(i int) float64 { z, _ := f.conditional(rows[i].series, rows[i].year); return z }))
	for _, method := range methods {
		if !slices.ContainsFunc(f.rows, func(row fitted) bool { return row.method == method }) {
			continue
		}
		t.Columns = append(t.Columns, report.Number(method, func(i int) float64 {
			fit, ok := f.find(method, rows[i].series)
			switch {
			case !ok:
				return report.Blank
			case fit.toRates:
				return OrBlank(fit.Residual(rows[i].rate, 0))
			}
			return OrBlank(fit.Residual(rows[i].rate, rows[i].Obligors))
		}))
	}
	return t
}

func (f fits) ratesChart() report.Chart {
	c := report.Chart{
		Title: "Default rates by year, seen and fitted", OnSummary: true,
		X: report.Axis{Title: "Year", Min: new(float64(f.years[0])), Max: new(float64(f.years[len(f.years)-1]))},
		Y: report.Axis{Title: "Default rate (log scale; zeros not shown)", Unit: report.InPercent, Log: true},
	}
	// Each grade takes two series; the worst is always among them.
	step := (len(f.grades)-1)/(report.MaxSeries/2) + 1
	for g := (len(f.grades) - 1) % step; g < len(f.grades); g += step {
		s := f.grades[g]
		seen := report.Series{Name: s.rating, Y: s.rates(), Mark: report.Points}
		model := report.Series{Name: s.rating + " fitted", SameColor: true}
		for _, o := range s.years {
			_, rate := f.conditional(s, o.year)
			if fit, ok := f.find(moments, s); ok && report.IsBlank(rate) {
				rate = fit.PD.Value
			}
			seen.X = append(seen.X, float64(o.year))
			model.Y = append(model.Y, rate)
		}
		model.X = seen.X
		c.Series = append(c.Series, seen, model)
	}
	return c
}

func (f fits) correlationChart() report.Chart {
	c := report.Chart{
		Title: "Asset correlation by rating and method", Kind: report.Columns, Categories: f.scale(),
		X: report.Axis{Title: "Rating"}, Y: report.Axis{Title: "Asset correlation", Unit: report.InPercent},
	}
	for _, method := range []string{moments, vasicek, beta, glmm} {
		bars := report.Series{Name: method, Y: slices.Repeat([]float64{report.Blank}, len(f.grades))}
		for g, s := range f.grades {
			if fit, ok := f.find(method, s); ok {
				bars.Y[g] = OrBlank(fit.AssetCorrelation.Value)
			}
		}
		c.Series = append(c.Series, bars)
	}
	return c
}
