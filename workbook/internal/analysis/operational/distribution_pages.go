package operational

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const (
	riskTable = "Operational risk"
	fitTable  = "Loss cell fit"
)

func (d *distribution) present(r *analysis.Run) error {
	page := d.riskPage()
	if d.total != nil {
		chart, err := d.exceedanceChart(r)
		if err != nil && !errors.Is(err, operational.ErrNotResolved) {
			return err
		}
		if err == nil {
			page.Charts = append(page.Charts, chart)
		}
	}
	if len(d.all) > 1 {
		page.Charts = append(page.Charts, d.cellChart(r))
	}
	r.Add(page)
	if slices.ContainsFunc(d.all, func(c *cell) bool { return len(c.events) > 0 }) {
		r.Add(d.fitPage(r))
	}
	d.headlines(r)
	return nil
}

func (d *distribution) headlines(r *analysis.Run) {
	const section = "Operational loss in one year"
	if d.total == nil {
		r.Headline(section, "Total", report.Words("none, as a cell is in error"))
		return
	}
	show := func(label string, x float64) {
		if math.IsInf(x, 1) {
			r.Headline(section, label, report.Words("infinite"))
		} else {
			r.Headline(section, label, report.InMoney.Of(x))
		}
	}
	top := len(d.levels) - 1
	level := report.Level(d.topLevel())
	show("Operational VaR at "+level, d.total.tails[top].VaR)
	show("Operational ES at "+level, d.total.tails[top].ES)
	show("Operational EL", d.total.el)
	r.KeyFigure(report.OnOtherRisks, riskTable, r.InCurrency("Operational VaR "+level+" over one year"), report.InMoney.Of(d.total.tails[top].VaR), d.meanRemark())
	if len(d.all) > 1 {
		show("Sum of the cells' VaR at "+level, d.sum.tails[top].VaR)
	}
}

func (d *distribution) meanRemark() string {
	if math.IsInf(d.total.el, 1) {
		return "the mean loss is infinite"
	}
	return "against an expected loss of " + amount(d.total.el)
}

func (d *distribution) riskPage() report.Page {
	var rows []riskRow
	if d.total != nil {
		rows = append(d.total.rows(d.levels), d.sum.rows(d.levels)...)
	}
	for i, c := range d.all {
		rows = append(rows, d.exact[i].rows(d.levels)...)
		rows = append(rows, c.approximations(d.levels)...)
	}
	table := report.NewTable(riskTable, "The operational loss in one year. Use the method Exact; the others are checks on it. VaR and ES are not net of EL.", len(rows),
		report.Text("Cell", func(i int) string { return rows[i].cell }),
		report.Text("Method", func(i int) string { return rows[i].method }),
		report.Text("Measure", func(i int) string { return rows[i].measure }),
		report.Percent("Level", func(i int) float64 { return rows[i].level }),
		report.Money("Value", func(i int) float64 { return rows[i].value }))
	page := report.Page{Tables: []report.Table{table}, Notes: []string{
		"Exact is the model's own distribution, to 0.05%. It does not include the error of fitted parameters, which is far larger.",
		"Single loss suits heavy tails. Translated gamma and Normal suit light ones, and are left out where the loss has no third or second moment. An empty Value is infinite.",
	}}
	if len(d.all) == 1 {
		page.Shown = []report.Table{table.WithoutRows(totalCell)}
	} else {
		page.Notes = append(page.Notes, "The Exact total takes the cells as independent. Sum adds up their measures, as if all had their worst years together. With very heavy tails, Sum can be the lower VaR.")
	}
	return page
}

func (d *distribution) exceedanceChart(r *analysis.Run) (report.Chart, error) {
	const points = 60
	least := (1 - d.topLevel()) / 2
	exceeded, err := d.totalLoss.Exceeded(r.Context, least)
	if err != nil {
		return report.Chart{}, err
	}
	curve := report.Curve("All cells", report.Line, points, func(i int) (x, y float64) {
		probability := 0.99 * math.Pow(least/0.99, float64(i)/(points-1))
		return exceeded(probability), probability
	})
	marker := report.Marker("VaR at "+report.Level(d.topLevel()), d.total.tails[len(d.levels)-1].VaR, least, 1)
	return report.Chart{
		Title: "Chance that the yearly operational loss exceeds an amount", Series: []report.Series{curve, marker}, OnSummary: !r.Has(book.Sheet),
		X: report.Axis{Title: r.InCurrency("Loss"), Unit: report.InMoney, Min: new(0.0)},
		Y: report.Axis{Title: "Probability", Unit: report.InPercent, Log: true, Max: new(1.0)},
	}, nil
}

func (d *distribution) cellChart(r *analysis.Run) report.Chart {
	const maxBars = 15
	top := len(d.levels) - 1
	shown, which := report.Top(d.exact, maxBars, "largest", func(m measures) float64 { return m.tails[top].VaR })
	chart := report.Chart{
		Title: "Operational VaR at " + report.Level(d.topLevel()) + " by cell" + which, Kind: report.Bars, Series: []report.Series{{Name: "VaR"}}, OnSummary: !r.Has(book.Sheet),
		X: report.Axis{Title: "Cell"}, Y: report.Axis{Title: r.InCurrency("VaR"), Unit: report.InMoney, Min: new(0.0)},
	}
	for _, m := range shown {
		chart.Categories = append(chart.Categories, m.cell)
		chart.Series[0].Y = append(chart.Series[0].Y, m.tails[top].VaR)
	}
	return chart
}

// parameterColumns gives a parameter of the severity, and its standard error.
func (d *distribution) parameterColumns(parameter *schema.Column, column func(string, func(int) float64) report.Column) []report.Column {
	return []report.Column{
		column(parameter.Name, func(i int) float64 {
			estimate, applies := d.all[i].fitted.parameters[parameter]
			return report.BlankUnless(applies, estimate.Value)
		}),
		column(parameter.Name+" std error", func(i int) float64 { return report.BlankIfZero(d.all[i].fitted.parameters[parameter].StdError) }),
	}
}

func (c *cell) countsName() string {
	if c.FrequencyVariance > c.Frequency {
		return negativeBinomialCounts
	}
	return poissonCounts
}

func (d *distribution) fitPage(r *analysis.Run) report.Page {
	columns := slices.Concat([]report.Column{
		report.Text("Cell", func(i int) string { return d.all[i].name }),
		report.Count("Events", func(i int) int { return len(d.all[i].events) }),
		report.Text("Counts", func(i int) string { return d.all[i].countsName() }),
		report.Number("Frequency", func(i int) float64 { return d.all[i].Frequency }),
		report.Number("Frequency variance", func(i int) float64 { return d.all[i].fitted.variance }),
		report.Number("Dispersion p-value", func(i int) float64 { return d.all[i].fitted.dispersionP }),
		report.Text("Severity", func(i int) string { return d.all[i].severityKind }),
	}, d.parameterColumns(mu, report.Number), d.parameterColumns(sigma, report.Number), []report.Column{
		report.Mixed("Exceedances", func(i int) report.Value {
			return report.InCounts.Of(report.BlankIfZero(float64(len(d.all[i].fitted.tailLosses))))
		}),
	}, d.parameterColumns(shape, report.Number), d.parameterColumns(scale, report.Money))
	first := d.history.firstYear()
	about := fmt.Sprintf("The model of each cell, for losses at or above its Threshold. The years observed are %d to %d. A parameter that you entered has no standard error.", first, first+d.history.years()-1)
	charts, notes := d.diagnostics(r)
	return report.Page{Tables: []report.Table{report.NewTable(fitTable, about, len(d.all), columns...)}, Charts: charts, Notes: notes}
}

// diagnostics draws the mean excess and QQ charts of the riskiest cells that have events.
func (d *distribution) diagnostics(r *analysis.Run) (charts []report.Chart, notes []string) {
	const maxCells = 12
	valueAtRisk := make(map[*cell]float64)
	var observed []*cell
	for i, c := range d.all {
		valueAtRisk[c] = d.exact[i].tails[len(d.levels)-1].VaR
		if len(c.losses) >= operational.MinLosses {
			observed = append(observed, c)
		}
	}
	shown, which := report.Top(observed, maxCells, "cells with the highest VaR", func(c *cell) float64 { return valueAtRisk[c] })
	for _, c := range shown {
		charts = append(charts, c.meanExcessChart(r), c.qqChart(r))
	}
	return charts, []string{
		"A Dispersion p-value near 0 says that the yearly counts vary more than Poisson counts do.",
		"The charts check the severity" + which + ". A mean excess that rises with the threshold shows a heavy tail, and a GPD fits from where it is straight. " +
			"In a QQ chart, points above the line are losses larger than the model expects.",
	}
}

const chartPoints = 120

func (c *cell) meanExcessChart(r *analysis.Run) report.Chart {
	thresholds, excesses := operational.MeanExcesses(c.losses, chartPoints)
	chart := report.Chart{
		Title: "Mean excess: " + c.name, Series: []report.Series{{Name: "Events", X: thresholds, Y: excesses, Mark: report.Points}},
		X: report.Axis{Title: r.InCurrency("Threshold"), Unit: report.InMoney, Min: new(0.0)},
		Y: report.Axis{Title: r.InCurrency("Mean excess"), Unit: report.InMoney, Min: new(0.0)},
	}
	xi, isPareto := c.fitted.parameters[shape]
	if isPareto && xi.Value < 1 && len(thresholds) > 0 && thresholds[len(thresholds)-1] > c.tailStart() {
		ends := []float64{c.tailStart(), thresholds[len(thresholds)-1]}
		chart.Series = append(chart.Series, report.Curve("GPD", report.Line, len(ends), func(i int) (x, y float64) {
			return ends[i], max(c.fitted.parameters[scale].Value+xi.Value*(ends[i]-ends[0]), 0) / (1 - xi.Value)
		}))
	}
	return chart
}

// tailStart gives the loss from which a GPD applies.
func (c *cell) tailStart() float64 {
	if c.severityKind == splicedSeverity {
		return *c.given(tailThreshold)
	}
	return c.threshold
}

// qqChart leaves out the body of a spliced severity, which is the events themselves.
func (c *cell) qqChart(r *analysis.Run) report.Chart {
	title := "QQ plot: "
	fitted, observed := c.Severity.QQ(c.losses, chartPoints)
	if c.severityKind == splicedSeverity {
		title = "QQ plot of the tail: "
		tail := operational.Pareto(c.fitted.parameters[shape].Value, c.fitted.parameters[scale].Value, c.tailStart())
		fitted, observed = tail.QQ(c.fitted.tailLosses, chartPoints)
	}
	ends := []float64{fitted[0], fitted[len(fitted)-1]}
	return report.Chart{
		Title:  title + c.name,
		Series: []report.Series{{Name: "Events", X: fitted, Y: observed, Mark: report.Points}, {Name: "Perfect fit", X: ends, Y: ends, Mark: report.Dashed}},
		X:      report.Axis{Title: r.InCurrency("Loss under the model"), Unit: report.InMoney, Log: true},
		Y:      report.Axis{Title: r.InCurrency("Observed loss"), Unit: report.InMoney, Log: true},
	}
}
