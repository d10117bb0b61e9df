package marketrisk

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const volatilityTable = "Volatility fit"

// volatilityRow is a fitted GARCH or DCC model. What does not apply is report.Blank.
type volatilityRow struct {
	unit                                     report.Unit // of the series
	series, model                            string
	mu, omega, alpha, beta, degrees          calc.Estimate
	logLikelihood, nextVolatility, tailIndex float64
	bound                                    marketrisk.Bound
}

var noEstimate = calc.Estimate{Value: report.Blank}

func garchRow(series string, unit report.Unit, g *marketrisk.GARCH) volatilityRow {
	row := volatilityRow{
		unit: unit, series: series, model: "GARCH", mu: g.Mu, omega: g.Omega, alpha: g.Alpha, beta: g.Beta, degrees: noEstimate,
		logLikelihood: g.LogLikelihood, nextVolatility: g.NextVolatility, tailIndex: report.BlankIfNaN(g.TailIndex()), bound: g.Bound,
	}
	if g.DegreesOfFreedom.Value > 0 {
		row.model = "GARCH-t"
		row.degrees = g.DegreesOfFreedom
	}
	return row
}

func (a *assessment) volatilityRows() []volatilityRow {
	var rows []volatilityRow
	for _, g := range []*marketrisk.GARCH{a.Loss.Model, a.StudentLoss.Model} {
		if g != nil {
			rows = append(rows, garchRow("Loss", report.InMoney, g))
		}
	}
	for j, fit := range a.Factors {
		if fit.Model != nil {
			rows = append(rows, garchRow(apartFrom(a.factors[j].label, "Loss"), report.InPercent, fit.Model))
		}
	}
	if c := a.Correlations.Model; c != nil {
		rows = append(rows, volatilityRow{
			series: "Correlation", model: "DCC", mu: noEstimate, omega: noEstimate, alpha: c.Alpha, beta: c.Beta, degrees: noEstimate,
			logLikelihood: c.LogLikelihood, nextVolatility: report.Blank, tailIndex: report.Blank, bound: c.Bound,
		})
	}
	return rows
}

// apartFrom keeps a factor's label from being taken for one of a table's own words.
func apartFrom(label string, words ...string) string {
	if spelling.SpelledAs(spelling.Fold(label), words) {
		return label + " (factor)"
	}
	return label
}

func boundNote(isOnBound bool) string {
	if isOnBound {
		return "on a bound"
	}
	return ""
}

// inFull is a column whose numbers differ widely in size.
func inFull(name string, x func(int) float64) report.Column {
	return report.Mixed(name, func(i int) report.Value { return report.InFull.Of(x(i)) })
}

func (a *assessment) volatilityPages() []report.Page {
	rows := a.volatilityRows()
	if len(rows) == 0 {
		return nil
	}
	inOwnUnit := func(name string, x func(int) float64) report.Column {
		return report.Mixed(name, func(i int) report.Value { return rows[i].unit.Of(x(i)) })
	}
	table := report.NewTable(volatilityTable,
		"The models of daily volatility behind the forecasts. Tomorrow's variance is Omega + Alpha × the square of today's surprise + Beta × today's variance. "+
			"The loss is in money. A factor's change is a fraction, and its Omega the square of one. Moments from the order of the Tail index up are infinite.", len(rows),
		report.Text("Series", func(i int) string { return rows[i].series }),
		report.Text("Model", func(i int) string { return rows[i].model }),
		inOwnUnit("Next volatility", func(i int) float64 { return rows[i].nextVolatility }))
	addEstimate := func(name string, column func(string, func(int) float64) report.Column, of func(volatilityRow) calc.Estimate) {
		table.Columns = append(table.Columns,
			column(name, func(i int) float64 { return of(rows[i]).Value }),
			column(name+" std error", func(i int) float64 { return report.BlankIfZero(of(rows[i]).StdError) }))
	}
	addEstimate("Mu", inOwnUnit, func(row volatilityRow) calc.Estimate { return row.mu })
	addEstimate("Omega", inFull, func(row volatilityRow) calc.Estimate { return row.omega })
	addEstimate("Alpha", report.Number, func(row volatilityRow) calc.Estimate { return row.alpha })
	addEstimate("Beta", report.Number, func(row volatilityRow) calc.Estimate { return row.beta })
	addEstimate("Degrees of freedom", report.Number, func(row volatilityRow) calc.Estimate { return row.degrees })
	table.Columns = append(table.Columns,
		report.Number("Log-likelihood", func(i int) float64 { return rows[i].logLikelihood }),
		report.Number("Tail index", func(i int) float64 { return rows[i].tailIndex }),
		report.Text("Note", func(i int) string { return boundNote(rows[i].bound != marketrisk.Interior) }))
	return []report.Page{{Tables: []report.Table{table}, Charts: a.volatilityCharts()}}
}

func (a *assessment) volatilityCharts() []report.Chart {
	const mostBars = 15
	var charts []report.Chart
	ofLoss := report.Chart{Title: "Fitted volatility of the book's loss", X: axis(a.chartedDays()), Y: report.Axis{Title: a.r.InCurrency("Daily volatility"), Unit: report.InMoney, Min: new(0.0)}}
	if g := a.Loss.Model; g != nil {
		ofLoss.Series = append(ofLoss.Series, a.overTime("GARCH", report.Line, g.Volatilities(a.losses)))
	}
	if g := a.StudentLoss.Model; g != nil {
		ofLoss.Series = append(ofLoss.Series, a.overTime("GARCH-t", report.Line, g.Volatilities(a.losses)))
	}
	if len(ofLoss.Series) > 0 {
		charts = append(charts, ofLoss)
	}
	// A factor's volatility today, against that of the window, is how far Filtered scales its moves.
	type scaling struct {
		label string
		ratio float64
	}
	var scalings []scaling
	for j, fit := range a.Factors {
		if fit.Model != nil {
			scalings = append(scalings, scaling{a.factors[j].label, fit.Model.NextVolatility / stat.PopStdDev(a.window.series[j], nil)})
		}
	}
	if len(scalings) == 0 {
		return charts
	}
	shown, which := report.Top(scalings, mostBars, "furthest from it", func(s scaling) float64 { return math.Abs(math.Log(s.ratio)) })
	return append(charts, report.Chart{
		Title: "Next volatility against that of the window" + which, Kind: report.Bars,
		Categories: spelling.Each(shown, func(s scaling) string { return s.label }),
		Series:     []report.Series{{Name: "Next volatility", Y: spelling.Each(shown, func(s scaling) float64 { return s.ratio })}},
		X:          report.Axis{Title: "Factor"}, Y: report.Axis{Title: "Share of the window's volatility", Unit: report.InPercent, Min: new(0.0)},
	})
}
