package estimation

import (
	"math"
	"slices"
	"strings"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/report"
)

const backtestTable = "Backtest results"

// Backtest is the forecasts of one model at one level, beside the losses that followed.
type Backtest struct {
	Model   string
	Level   float64
	Periods []estimate.Period // in order of time
	Labels  []string          // of the Periods

	IsCharted, IsHeadline bool

	Tests estimate.VaRTests // set by Test

	distribution *estimate.Test // nil without percentiles
}

func (b *Backtest) label() string {
	return strings.TrimSpace(b.Model + " " + report.InPercent.Of(b.Level).String())
}

// Test runs the tests on the Periods.
func (b *Backtest) Test() { b.Tests = estimate.BacktestVaR(b.Periods, b.Level) }

// Expected is the number of violations that right forecasts would have on average.
func (b *Backtest) Expected() float64 { return float64(len(b.Periods)) * (1 - b.Level) }

// Zone is the Basel traffic light: green below a probability of 95%, and red from 99.99%.
func (b *Backtest) Zone() string {
	switch {
	case b.Tests.TrafficLight < 0.95 || b.Tests.Violations == 0:
		return "green"
	case b.Tests.TrafficLight < 0.9999:
		return "amber"
	}
	return "red"
}

// shownBacktests is those that the table holds so far. The Backtest sheet and market risk both add to it.
var shownBacktests = analysis.NewShared(func(*analysis.Run) (*[]*Backtest, bool) { return new([]*Backtest), true })

// AddBacktests adds tested forecasts, of which one must be charted, to the run's one table of backtests. Call it last in a calculation.
func AddBacktests(r *analysis.Run, added []*Backtest) error {
	shown, _ := shownBacktests.Get(r)
	for _, b := range added {
		for slices.ContainsFunc(*shown, func(other *Backtest) bool { return strings.EqualFold(other.label(), b.label()) }) {
			b.Model += " (market)"
		}
	}
	all := slices.Concat(*shown, added)
	page := report.Page{Tables: []report.Table{backtestResults(all, r.Settings.Number(defaults.Significance))}, Notes: backtestNotes}
	for _, b := range added {
		if b.IsCharted {
			page.Charts = append(page.Charts, b.chart(r))
		}
		if b.IsHeadline {
			b.addHeadlines(r)
		}
	}
	page.Charts[0].OnSummary = true
	if err := page.Check(); err != nil {
		return err
	}
	*shown = all
	at := slices.IndexFunc(r.Report.Pages, func(p report.Page) bool { return len(p.Tables) > 0 && p.Tables[0].Name == backtestTable })
	if at < 0 {
		r.Add(page)
		return nil
	}
	page.Charts = slices.Concat(r.Report.Pages[at].Charts, page.Charts)
	r.Report.Pages[at] = page
	return nil
}

var backtestNotes = []string{
	"Score and Kupiec ask whether violations are too many or too few; Binomial, whether they are too many. Independence asks whether they come in runs, and Conditional coverage joins that with Kupiec. " +
		"ES asks whether losses beyond VaR average the ES. Distribution asks whether the percentiles are uniform. Of two forecasts of the same losses, the one with the lower Quantile score is better.",
	"Traffic light is the probability of at most so many violations: green below 95%, and red from 99.99%. Duration asks whether the gaps between violations are those of chance, with no clusters; it needs three violations.",
}

func (b *Backtest) addHeadlines(r *analysis.Run) {
	section := "Backtest of VaR, " + b.label()
	r.Headline(section, "Violations", report.InCounts.Of(float64(b.Tests.Violations)))
	r.Headline(section, "Violations expected", report.InNumbers.Of(b.Expected()))
	r.Headline(section, "P-value of as many or more", report.InPercent.Of(b.Tests.Binomial.PValue))
	if p := b.Tests.Shortfall.PValue; !math.IsNaN(p) {
		r.Headline(section, "P-value of the test of ES", report.InPercent.Of(p))
	}
	r.Headline(section, "Traffic light", report.Words(b.Zone()))
}

func backtestResults(all []*Backtest, significance float64) report.Table {
	type row struct {
		*Backtest
		name, verdict string
		estimate.Test
	}
	var rows []row
	for _, b := range all {
		add := func(name string, t estimate.Test) {
			rows = append(rows, row{Backtest: b, name: name, verdict: defaults.Verdict(t.PValue, significance), Test: t})
		}
		addStatistic := func(name, verdict string, statistic float64) {
			rows = append(rows, row{Backtest: b, name: name, verdict: verdict, Test: estimate.Test{Statistic: statistic, PValue: math.NaN()}})
		}
		add("Score", b.Tests.Score)
		add("Kupiec", b.Tests.Kupiec)
		add("Binomial", b.Tests.Binomial)
		add("Independence", b.Tests.Independence)
		add("Conditional coverage", b.Tests.Coverage)
		if slices.ContainsFunc(b.Periods, func(p estimate.Period) bool { return !math.IsNaN(p.ES) }) {
			add("ES", b.Tests.Shortfall)
		}
		if b.distribution != nil {
			add("Distribution", *b.distribution)
		}
		addStatistic("Quantile score", "", b.Tests.QuantileScore)
		addStatistic("Traffic light", b.Zone(), b.Tests.TrafficLight)
		add("Duration", b.Tests.Duration)
	}
	return report.NewTable(backtestTable, "Tests of the VaR and ES forecasts. A violation is a loss above its VaR. A low p-value means that the losses would be unlikely if the forecasts were right.", len(rows),
		report.Text("Test", func(i int) string { return rows[i].name }),
		report.Text("Model", func(i int) string { return rows[i].Model }),
		report.Percent("Level", func(i int) float64 { return rows[i].Level }),
		report.Count("Periods", func(i int) int { return len(rows[i].Periods) }),
		report.Count("Violations", func(i int) int { return rows[i].Tests.Violations }),
		report.Number("Expected", func(i int) float64 { return rows[i].Expected() }),
		report.Number("Statistic", func(i int) float64 { return defaults.OrBlank(rows[i].Statistic) }),
		report.Percent("P-value", func(i int) float64 { return defaults.OrBlank(rows[i].PValue) }),
		report.Text("Verdict", func(i int) string { return rows[i].verdict }))
}

func (b *Backtest) chart(r *analysis.Run) report.Chart {
	const mostPoints = 3000
	losses := report.Series{Name: "Loss", Mark: report.Points}
	violations := report.Series{Name: "Violation", Mark: report.Points}
	limit := report.Series{Name: "VaR"}
	shortfall := report.Series{Name: "ES", Mark: report.Dashed, SameColor: true}
	from := max(len(b.Periods)-mostPoints, 0)
	for t := from; t < len(b.Periods); t++ {
		p := b.Periods[t]
		points := &losses
		if p.Violated() {
			points = &violations
		}
		points.X = append(points.X, float64(t+1))
		points.Y = append(points.Y, p.Loss)
		limit.X = append(limit.X, float64(t+1))
		limit.Y = append(limit.Y, p.VaR)
		shortfall.Y = append(shortfall.Y, defaults.OrBlank(p.ES))
	}
	shortfall.X = limit.X
	return report.Chart{
		Title:  "Losses against VaR, " + b.label(),
		X:      report.Axis{Title: "Periods, from " + b.Labels[from] + " to " + b.Labels[len(b.Labels)-1], Min: new(float64(from)), Max: new(float64(len(b.Periods)))},
		Y:      report.Axis{Title: r.InCurrency("Loss"), Unit: report.InMoney},
		Series: []report.Series{losses, violations, limit, shortfall},
	}
}
