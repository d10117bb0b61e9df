package marketrisk

import (
	"slices"

	"creditsheet/calc"
	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/report"
)

const (
	tailTable       = "Market tail fit"
	clusteringTable = "Self-exciting fit"
)

func (a *assessment) tailPages() []report.Page {
	var pages []report.Page
	fitted := slices.DeleteFunc(slices.Clone(a.options.Methods), func(m marketrisk.Method) bool { return a.Tails[m].Exceedances == 0 })
	if len(fitted) > 0 {
		page := report.Page{Tables: []report.Table{a.tailTable(fitted)}, Notes: []string{
			"The tail fits if the mean excess follows the line above the threshold, and the quantiles lie along the diagonal. A Shape above 0 is a tail that is heavier than an exponential one.",
		}}
		for _, m := range fitted {
			page.Charts = append(page.Charts, a.tailCharts(m)...)
		}
		pages = append(pages, page)
	}
	if c := a.Clustering.Model; c != nil {
		pages = append(pages, report.Page{Tables: []report.Table{clusteringTableOf(c)}, Charts: []report.Chart{a.exceedanceChart(c)}})
	}
	return pages
}

func (a *assessment) tailTable(fitted []marketrisk.Method) report.Table {
	tail := func(i int) marketrisk.Tail { return a.Tails[fitted[i]] }
	return report.NewTable(tailTable,
		"The generalised Pareto distributions fitted to the largest values. GARCH-EVT fits the loss in units of its volatility, and Filtered-EVT the one-day loss in money.", len(fitted),
		report.Text("Method", func(i int) string { return methodName(fitted[i]) }),
		report.Number("Threshold", func(i int) float64 { return tail(i).Threshold }),
		report.Count("Exceedances", func(i int) int { return tail(i).Exceedances }),
		report.Number("Shape", func(i int) float64 { return tail(i).Shape }),
		report.Number("Shape std error", func(i int) float64 { return report.BlankIfZero(tail(i).ShapeError) }),
		report.Number("Scale", func(i int) float64 { return tail(i).Scale }),
		report.Number("Scale std error", func(i int) float64 { return report.BlankIfZero(tail(i).ScaleError) }),
		report.Text("Note", func(i int) string { return boundNote(tail(i).OnBound) }))
}

func scatter(name string, points [][2]float64) report.Series {
	return report.Curve(name, report.Points, len(points), func(i int) (x, y float64) { return points[i][0], points[i][1] })
}

// tailCharts gives the mean excess plot and the QQ plot.
func (a *assessment) tailCharts(m marketrisk.Method) []report.Chart {
	tail := a.Tails[m]
	titled := func(title string) report.Axis {
		if m == marketrisk.GARCHEVT {
			return report.Axis{Title: title + ", in volatilities", Unit: report.InNumbers}
		}
		return report.Axis{Title: a.r.InCurrency(title), Unit: report.InMoney}
	}
	meanExcess := report.Chart{
		Title: "Mean excess, " + methodName(m), Series: []report.Series{scatter("Observed", tail.MeanExcess)},
		X: titled("Threshold"), Y: titled("Mean excess"),
	}
	if n := len(tail.MeanExcess); n > 0 && tail.Shape < 1 {
		ends := []float64{tail.Threshold, max(tail.MeanExcess[n-1][0], tail.Threshold)}
		meanExcess.Series = append(meanExcess.Series, report.Curve("Fitted", report.Line, len(ends), func(i int) (x, y float64) {
			return ends[i], (tail.Scale + tail.Shape*(ends[i]-tail.Threshold)) / (1 - tail.Shape)
		}))
	}
	diagonal := []float64{tail.Threshold, tail.Quantiles[len(tail.Quantiles)-1][0]}
	return []report.Chart{meanExcess, {
		Title:  "QQ plot of the tail, " + methodName(m),
		Series: []report.Series{scatter("Observed", tail.Quantiles), {Name: "A perfect fit", X: diagonal, Y: diagonal}},
		X:      titled("Fitted quantile"), Y: titled("Observed loss"),
	}}
}

func clusteringTableOf(c *marketrisk.Clustering) report.Table {
	rows := []struct {
		name string
		calc.Estimate
		meaning string
	}{
		{"Next rate", calc.Estimate{Value: c.NextRate}, "exceedances expected tomorrow"},
		{"Threshold", calc.Estimate{Value: c.Threshold}, "the loss above which a day is an exceedance"},
		{"Exceedances", calc.Estimate{Value: float64(c.Exceedances)}, "in the window"},
		{"Tau", c.Tau, "daily rate of exceedances in calm times"},
		{"Psi", c.Psi, "rise of that rate with the excitement"},
		{"Gamma", c.Gamma, "daily decay of the excitement"},
		{"Delta", c.Delta, "how much more a larger excess excites"},
		{"Shape", c.Shape, "of the generalised Pareto excesses"},
		{"Beta", c.Beta, "their scale in calm times"},
		{"Alpha", c.Alpha, "rise of that scale with the excitement"},
		{"Log-likelihood", calc.Estimate{Value: c.LogLikelihood}, "of the days and sizes of the exceedances"},
	}
	about := "A model of large losses that come in clusters. The excitement is the sum, over earlier exceedances, of exp(Delta × excess − Gamma × days since)."
	if c.Bound != marketrisk.Interior {
		about += " The fit ended on a bound: " + clusteringBound(c) + "."
	}
	return report.NewTable(clusteringTable, about, len(rows),
		report.Text("Parameter", func(i int) string { return rows[i].name }),
		inFull("Value", func(i int) float64 { return rows[i].Value }),
		inFull("Std error", func(i int) float64 { return report.BlankIfZero(rows[i].StdError) }),
		report.Text("Meaning", func(i int) string { return rows[i].meaning }))
}

func (a *assessment) exceedanceChart(c *marketrisk.Clustering) report.Chart {
	all := a.overTime("", report.Points, a.losses)
	exceedances := report.Series{Name: "Exceedance", Mark: report.Points}
	for t, loss := range all.Y {
		if loss > c.Threshold {
			exceedances.X = append(exceedances.X, all.X[t])
			exceedances.Y = append(exceedances.Y, loss)
		}
	}
	return report.Chart{
		Title: "Losses above the threshold", Series: []report.Series{exceedances},
		X: axis(a.chartedDays()), Y: report.Axis{Title: a.r.InCurrency("Loss in one day"), Unit: report.InMoney},
	}
}
