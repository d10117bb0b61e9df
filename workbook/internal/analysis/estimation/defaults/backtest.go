package defaults

import (
	"context"
	"math"
	"slices"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const (
	gradeTestTable = "PD backtest"
	yearTestTable  = "PD backtest by year"
)

// Significance is the p-value below which a backtest rejects.
var Significance = &schema.Column{
	Name: "Significance level", Also: []string{"Significance", "Test level"}, Kind: schema.Rate, Range: schema.Between(0, 0.5).ExceptMin(), Default: "5%",
	Help: "A backtest rejects a forecast when its p-value is below this.",
}

// Verdict words the outcome of a test.
func Verdict(pValue, significance float64) string {
	switch {
	case math.IsNaN(pValue):
		return "not testable"
	case pValue < significance:
		return "rejected"
	}
	return "not rejected"
}

func hasOwnForecasts(t *sheets.Table) bool {
	for _, row := range t.Rows() {
		if !row.Blank(forecastColumn) {
			return true
		}
	}
	return false
}

func hasForecasts(r *analysis.Run) bool {
	return ratings.HasMatrix(r) || hasOwnForecasts(r.Table(Sheet))
}

// gradeTest is the backtest of one grade.
type gradeTest struct {
	series                  // the years that have a forecast
	forecasts               []estimate.Forecast
	correlated, independent estimate.GradeTests
}

// baselCorrelation is the corporate formula of the Basel framework (CRE31.5).
func baselCorrelation(pd float64) float64 { return 0.24 - 0.12*math.Expm1(-50*pd)/math.Expm1(-50) }

func prepareBacktest(r *analysis.Run) analysis.Calculation {
	h, ok := observed.Get(r)
	if !ok {
		return nil
	}
	forecast, origin, ok := forecaster(r, h)
	if !ok {
		return nil
	}
	var tests []*gradeTest
	seconds := 0.0
	for _, s := range h.grades {
		g := &gradeTest{series: series{rating: s.rating}}
		for _, o := range s.years {
			if pd := forecast(s, o); !math.IsNaN(pd) {
				g.years = append(g.years, o)
				seconds = seconds + 0.03
				g.forecasts = append(g.forecasts, estimate.Forecast{Count: o.Count, Rate: o.rate, PD: pd, Correlation: o.row.NumberOr(correlationColumn, baselCorrelation(pd))})
			}
		}
		if len(g.years) < len(s.years) {
			s.years[0].row.Notef(ratingColumn, "Rating %s has no PD in %s for %d of its %d years, so those are not backtested.", s.rating, origin, len(s.years)-len(g.years), len(s.years))
		}
		if len(g.years) > 0 {
			tests = append(tests, g)
		}
	}
	significance := r.Settings.Number(Significance)
	if len(tests) == 0 || !r.Affords(seconds, "The backtest of the PDs", "Merge some ratings") {
		return nil
	}
	return func() error {
		rejected := 0
		for i, g := range tests {
			r.Progress("Backtesting PDs")(i, len(tests))
			if err := g.run(r.Context); err != nil {
				return err
			}
			if g.correlated.Total < significance {
				rejected++
			}
		}
		r.Record("PDs backtested", "from "+origin, Sheet.Name)
		r.Add(gradeTestPage(tests, origin, significance), yearTestPage(tests, significance))
		r.Headline("Backtest of PDs", "Grades tested", report.InCounts.Of(float64(len(tests))))
		r.Headline("Backtest of PDs", "Grades whose PD is too low", report.InCounts.Of(float64(rejected)))
		return nil
	}
}

// forecaster gives the function that finds a year's PD, or NaN, and where it looks.
func forecaster(r *analysis.Run, h history) (find func(*series, observation) float64, origin string, ok bool) {
	if hasOwnForecasts(h.Table) {
		return func(_ *series, o observation) float64 { return o.row.Number(forecastColumn) }, "the PD column", true
	}
	chain, ok := ratings.Transitions.Get(r)
	return func(s *series, _ observation) float64 {
		if state, _, found := chain.Scale.Find(s.rating); found {
			return chain.Matrix.PD(state)
		}
		return math.NaN()
	}, "the transition matrix", ok
}

func (g *gradeTest) run(ctx context.Context) (err error) {
	g.correlated, err = estimate.BacktestPD(ctx, g.forecasts)
	if err != nil {
		return err
	}
	if !g.counted() {
		g.independent = estimate.GradeTests{Years: slices.Repeat([]float64{math.NaN()}, len(g.years)), Total: math.NaN()}
		return nil
	}
	independent := slices.Clone(g.forecasts)
	for i := range independent {
		independent[i].Correlation = 0
	}
	g.independent, err = estimate.BacktestPD(ctx, independent)
	return err
}

// mean averages over the years, by obligors where they are known.
func (g *gradeTest) mean(of func(estimate.Forecast) float64) float64 {
	sum := 0.0
	total := 0.0
	counted := g.counted()
	for _, f := range g.forecasts {
		weight := 1.0
		if counted {
			weight = float64(f.Obligors)
		}
		sum = sum + weight*of(f)
		total = total + weight
	}
	return sum / total
}

func gradeTestPage(tests []*gradeTest, origin string, significance float64) report.Page {
	pds := report.Series{Name: "PD set"}
	rates := report.Series{Name: "Default rate seen"}
	chart := report.Chart{Title: "PD against realised default rate", Kind: report.Columns, X: report.Axis{Title: "Rating"}, Y: report.Axis{Title: "Share of obligors a year", Unit: report.InPercent}}
	for _, g := range tests {
		chart.Categories = append(chart.Categories, g.rating)
		pds.Y = append(pds.Y, g.mean(func(f estimate.Forecast) float64 { return f.PD }))
		rates.Y = append(rates.Y, g.mean(func(f estimate.Forecast) float64 { return f.Rate }))
	}
	chart.Series = []report.Series{pds, rates}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(gradeTestTable,
		"Each grade's real-world PD, from "+origin+", against its defaults over all years. P-value is the chance of as many defaults or more if the PD is right, allowing for the asset correlation. "+
			"Binomial p-value takes obligors as independent, and so rejects too often.", len(tests),
		report.Text("Rating", func(i int) string { return tests[i].rating }),
		report.Count("Years", func(i int) int { return len(tests[i].years) }),
		report.Percent("PD", func(i int) float64 { return pds.Y[i] }),
		report.Percent("Default rate", func(i int) float64 { return rates.Y[i] }),
		report.Percent("Correlation", func(i int) float64 { return tests[i].mean(func(f estimate.Forecast) float64 { return f.Correlation }) }),
		report.Percent("P-value", func(i int) float64 { return OrBlank(tests[i].correlated.Total) }),
		report.Percent("Binomial p-value", func(i int) float64 { return OrBlank(tests[i].independent.Total) }),
		report.Count("Years rejected", func(i int) int {
			return len(slices.DeleteFunc(slices.Clone(tests[i].correlated.Years), func(p float64) bool { return p >= significance }))
		}),
		report.Text("Verdict", func(i int) string { return Verdict(tests[i].correlated.Total, significance) }))}}
}

func yearTestPage(tests []*gradeTest, significance float64) report.Page {
	type row struct {
		gradeYear
		forecast         estimate.Forecast
		pValue, binomial float64
	}
	var rows []row
	for _, g := range tests {
		for t, o := range g.years {
			rows = append(rows, row{
				gradeYear: gradeYear{&g.series, o},
				forecast:  g.forecasts[t],
				pValue:    g.correlated.Years[t],
				binomial:  g.independent.Years[t],
			})
		}
	}
	return report.Page{Tables: []report.Table{report.NewTable(yearTestTable,
		"Each grade's real-world PD against its defaults, year by year. A few years are rejected by chance even if the PD is right.", len(rows),
		append(gradeYearColumns(func(i int) gradeYear { return rows[i].gradeYear }),
			report.Percent("PD", func(i int) float64 { return rows[i].forecast.PD }),
			report.Percent("Correlation", func(i int) float64 { return rows[i].forecast.Correlation }),
			report.Percent("P-value", func(i int) float64 { return rows[i].pValue }),
			report.Percent("Binomial p-value", func(i int) float64 { return OrBlank(rows[i].binomial) }),
			report.Text("Verdict", func(i int) string { return Verdict(rows[i].pValue, significance) }))...)}}
}
