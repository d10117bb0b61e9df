package marketrisk

import (
	"fmt"
	"math"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// addBacktest tests each method at each level against the losses of today's book.
func (a *assessment) addBacktest() error {
	const mostCharts = 3
	if a.options.BacktestDays == 0 {
		return nil
	}
	labels := spelling.Each(a.last(a.options.BacktestDays).days, day.String)
	var all, atHighest []*estimation.Backtest
	for _, method := range a.leadingFirst() {
		for level := range a.options.Levels {
			b := a.backtestOf(method, level, labels)
			if len(b.Periods) == 0 {
				continue
			}
			b.Test()
			all = append(all, b)
			if level == a.highest() {
				b.IsHeadline = len(atHighest) == 0
				b.IsCharted = len(atHighest) < mostCharts
				atHighest = append(atHighest, b)
			}
		}
	}
	if len(all) == 0 {
		return nil
	}
	const fewViolations = 5
	if expected := float64(a.options.BacktestDays) * (1 - a.options.Levels[a.highest()]); expected < fewViolations {
		a.r.Settings.Notef(backtestSetting, "At the highest level only %.2g violations are expected in %s. The tests have little power, and only Binomial and Traffic light are exact.",
			expected, spelling.Counted(a.options.BacktestDays, "day"))
	}
	page := report.Page{Tables: []report.Table{overviewOf(all)}}
	if len(atHighest) == 0 {
		all[0].IsCharted = true
	} else {
		page.Charts = []report.Chart{a.violationsChart(atHighest)}
		a.briefOnBacktest(atHighest[0])
	}
	a.r.Add(page)
	return estimation.AddBacktests(a.r, all)
}

func (a *assessment) briefOnBacktest(b *estimation.Backtest) {
	find := a.r.Find
	if b.Zone() == "red" {
		find = a.r.FindBreach
	}
	find(report.OnOtherRisks, overviewTable, "Market VaR at %s by the method %s was exceeded on %d of %s, where %.1f are expected. That is in the %s zone.",
		report.Level(b.Level), b.Model, b.Tests.Violations, spelling.Counted(len(b.Periods), "day"), b.Expected(), b.Zone())
}

const overviewTable = "Market backtest"

func overviewOf(all []*estimation.Backtest) report.Table {
	return report.NewTable(overviewTable,
		"How often today's book would have lost more than each method's one-day VaR. The lower the Quantile score at a level, the better the method. Backtest results has all the tests.", len(all),
		report.Text("Method", func(i int) string { return all[i].Model }),
		report.Percent("Level", func(i int) float64 { return all[i].Level }),
		report.Count("Days", func(i int) int { return len(all[i].Periods) }),
		report.Count("Violations", func(i int) int { return all[i].Tests.Violations }),
		report.Number("Expected", func(i int) float64 { return all[i].Expected() }),
		report.Text("Traffic light", func(i int) string { return all[i].Zone() }),
		report.Money("Quantile score", func(i int) float64 { return all[i].Tests.QuantileScore }))
}

// backtestOf leaves out, with a warning, the days on which the method has no forecast.
func (a *assessment) backtestOf(method, level int, labels []string) *estimation.Backtest {
	b := &estimation.Backtest{Model: methodName(a.options.Methods[method]), Level: a.options.Levels[level]}
	losses := a.Losses[len(a.Losses)-len(labels):]
	var missed []string
	for t, forecasts := range a.Backtest {
		period := estimate.Period{Loss: losses[t], VaR: forecasts[method].VaR[level], ES: forecasts[method].ES[level]}
		if math.IsNaN(period.VaR) {
			missed = append(missed, labels[t])
			continue
		}
		if math.IsInf(period.ES, 0) || period.ES <= 0 {
			period.ES = math.NaN()
		}
		b.Periods = append(b.Periods, period)
		b.Labels = append(b.Labels, labels[t])
	}
	if len(missed) > 0 {
		a.r.Settings.Warnf(backtestSetting, "%s has no forecast at %s on %d of the %d days, first on %s, so its tests leave them out. "+
			"On those days the history was too short, a fit failed, or the level lay below the fitted tail. Lower Backtest days, or raise Tail share.",
			b.Model, report.Level(b.Level), len(missed), len(labels), missed[0])
	}
	return b
}

func (a *assessment) violationsChart(tested []*estimation.Backtest) report.Chart {
	observed := report.Series{Name: "Violations"}
	expected := report.Series{Name: "Expected"}
	for _, b := range tested {
		observed.Y = append(observed.Y, float64(b.Tests.Violations))
		expected.Y = append(expected.Y, b.Expected())
	}
	return report.Chart{
		Title: fmt.Sprintf("Violations of market VaR at %s, by method", report.Level(a.options.Levels[a.highest()])), Kind: report.Bars,
		Categories: spelling.Each(tested, func(b *estimation.Backtest) string { return b.Model }), Series: []report.Series{observed, expected},
		X: report.Axis{Title: "Method"}, Y: report.Axis{Title: "Days", Unit: report.InCounts, Min: new(0.0)},
	}
}
