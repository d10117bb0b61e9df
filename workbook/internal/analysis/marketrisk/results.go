package marketrisk

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	riskTable = "Market risk"
	section   = "Market risk"
)

// orBlank leaves out a figure that the forecast documents as missing or infinite.
func orBlank(x float64) float64 { return report.BlankUnless(!math.IsNaN(x) && !math.IsInf(x, 1), x) }

func (a *assessment) figure(oneDay float64) float64 { return orBlank(a.overHoldingDays(oneDay)) }

// recommended gives the place among the methods of the one to lead with, or −1 if none has a figure.
// The filtered methods come first, as they follow today's volatility and assume no distribution.
func (a *assessment) recommended() int {
	preferred := []marketrisk.Method{marketrisk.Filtered, marketrisk.FilteredEVT, marketrisk.GARCHEVT, marketrisk.EWMA, marketrisk.Historical}
	for _, m := range slices.Concat(preferred, a.options.Methods) {
		if i := slices.Index(a.options.Methods, m); i >= 0 && !math.IsNaN(a.Forecasts[i].VaR[a.highest()]) {
			return i
		}
	}
	return -1
}

// leadingFirst gives the places of the methods, with the recommended one first.
func (a *assessment) leadingFirst() []int {
	var order []int
	for i := range a.options.Methods {
		if i == a.recommended() {
			order = slices.Insert(order, 0, i)
		} else {
			order = append(order, i)
		}
	}
	return order
}

func (a *assessment) horizon() string { return spelling.Counted(a.holdingDays, "day") }

func (a *assessment) addResults() error {
	contributions, err := a.contributionsPage()
	if err != nil {
		return err
	}
	a.r.Add(report.Page{Tables: []report.Table{a.riskTable()}, Charts: []report.Chart{a.methodsChart(), a.lossChart()}, Notes: a.notes()}, contributions)
	a.r.Add(a.volatilityPages()...)
	a.r.Add(a.tailPages()...)
	a.addHeadlines()
	a.r.Record("Market window used", fmt.Sprintf("%s, to %s", spelling.Counted(len(a.window.days), "daily change"), a.days[len(a.days)-1]), "the Market history sheet")
	return nil
}

func (a *assessment) addHeadlines() {
	level := report.Level(a.options.Levels[a.highest()])
	add := func(measure string, method int, oneDay []float64) {
		m := a.options.Methods[method]
		label := a.r.InCurrency(fmt.Sprintf("%s %s over %s, %s", measure, level, a.horizon(), methodName(m)))
		if len(a.caveats[m]) > 0 {
			label += "; see Issues"
		}
		if value := a.figure(oneDay[a.highest()]); !report.IsBlank(value) {
			a.r.Headline(section, label, report.InMoney.Of(value))
		}
	}
	leading := a.recommended()
	if leading < 0 {
		return
	}
	a.brief(leading)
	add("VaR", leading, a.Forecasts[leading].VaR)
	add("ES", leading, a.Forecasts[leading].ES)
	if stressed := slices.Index(a.options.Methods, marketrisk.Stressed); stressed >= 0 && stressed != leading {
		add("ES", stressed, a.Forecasts[stressed].ES)
	}
}

// brief gives the committee's page the recommended VaR.
func (a *assessment) brief(leading int) {
	m := a.options.Methods[leading]
	level := report.Level(a.options.Levels[a.highest()])
	remark := strings.Join(append([]string{methodName(m)}, a.caveats[m]...), "; ")
	valueAtRisk := a.figure(a.Forecasts[leading].VaR[a.highest()])
	if shortfall := a.figure(a.Forecasts[leading].ES[a.highest()]); !report.IsBlank(shortfall) {
		remark += fmt.Sprintf("; ES is %s", report.InMoney.Of(shortfall))
	}
	a.r.KeyFigure(report.OnOtherRisks, riskTable, a.r.InCurrency(fmt.Sprintf("Market VaR %s over %s", level, a.horizon())), report.InMoney.Of(valueAtRisk), remark)
}

func (a *assessment) riskTable() report.Table {
	type row struct {
		method, measure, note string
		level, value          float64
	}
	var rows []row
	for _, i := range a.leadingFirst() {
		m := a.options.Methods[i]
		forecast := a.Forecasts[i]
		for k, level := range a.options.Levels {
			notes := slices.Clone(a.caveats[m])
			if forecast.Err == nil && math.IsNaN(forecast.VaR[k]) {
				notes = append(notes, "below the fitted tail")
			}
			if i == a.recommended() {
				notes = slices.Insert(notes, 0, "recommended")
			}
			valueAtRisk := row{method: methodName(m), measure: "VaR", level: level, value: a.figure(forecast.VaR[k]), note: strings.Join(notes, "; ")}
			shortfall := valueAtRisk
			shortfall.measure = "ES"
			shortfall.value = a.figure(forecast.ES[k])
			rows = append(rows, valueAtRisk, shortfall)
		}
	}
	about := fmt.Sprintf("What today's book can lose over %s when prices, rates and spreads move. VaR is the loss that is exceeded with a probability of 1 − Level, and ES the mean of such losses.", a.horizon())
	return report.NewTable(riskTable, about, len(rows),
		report.Text("Method", func(i int) string { return rows[i].method }),
		report.Text("Measure", func(i int) string { return rows[i].measure }),
		report.Percent("Level", func(i int) float64 { return rows[i].level }),
		report.Money("Value", func(i int) float64 { return rows[i].value }),
		report.Text("Note", func(i int) string { return rows[i].note }))
}

var methodNotes = map[marketrisk.Method]string{
	marketrisk.Normal:       "takes the loss as linear and normal, with a variance that weighs recent days most",
	marketrisk.Historical:   "reads VaR and ES off the window's losses as they are",
	marketrisk.Stressed:     "reads them off the worst 250 days in a row of the whole history",
	marketrisk.EWMA:         "rescales each past loss to today's volatility",
	marketrisk.GARCHNormal:  "forecasts the volatility of the loss, and takes a normal distribution",
	marketrisk.GARCHStudent: "forecasts the volatility of the loss, and takes a t distribution",
	marketrisk.GARCHEVT:     "forecasts the volatility of the loss, and fits an extreme-value tail",
	marketrisk.Filtered:     "rescales each factor's past moves to its volatility today, and reprices the book",
	marketrisk.FilteredEVT:  "fits an extreme-value tail to the filtered losses",
	marketrisk.DCC:          "takes the loss as linear and normal, with today's volatilities and correlations",
	marketrisk.SelfExciting: "lets large losses make further ones likelier and larger",
}

func (a *assessment) notes() []string {
	days := a.window.days
	scope := fmt.Sprintf("The window is the %s from %s to %s, each applied to today's book. Defaults are not included.", spelling.Counted(len(days), "daily change"), days[0], days[len(days)-1])
	if a.uses(marketrisk.Stressed) && len(a.days) >= marketrisk.StressedDays {
		scope += fmt.Sprintf(" The stressed period runs from %s to %s.", a.days[a.StressedFrom], a.days[a.StressedFrom+marketrisk.StressedDays-1])
	}
	if a.trades != nil {
		scope += " Trades are repriced in full, with no time passing; recoveries and correlations are held."
	}
	if a.holdingDays > 1 {
		scope += fmt.Sprintf(" The figures are those of one day times the square root of %d.", a.holdingDays)
	}
	explained := spelling.Each(a.options.Methods, func(m marketrisk.Method) string { return methodName(m) + " " + methodNotes[m] + "." })
	return []string{scope, strings.Join(explained, " ")}
}

func (a *assessment) methodsChart() report.Chart {
	valueAtRisk := report.Series{Name: "VaR"}
	shortfall := report.Series{Name: "ES"}
	var names []string
	for _, i := range a.leadingFirst() {
		names = append(names, methodName(a.options.Methods[i]))
		valueAtRisk.Y = append(valueAtRisk.Y, a.figure(a.Forecasts[i].VaR[a.highest()]))
		shortfall.Y = append(shortfall.Y, a.figure(a.Forecasts[i].ES[a.highest()]))
	}
	return report.Chart{
		Title: fmt.Sprintf("Market VaR and ES at %s, by method", report.Level(a.options.Levels[a.highest()])),
		Kind:  report.Bars, Categories: names, Series: []report.Series{valueAtRisk, shortfall}, OnSummary: true,
		X: report.Axis{Title: "Method"}, Y: report.Axis{Title: a.r.InCurrency("Loss over " + a.horizon()), Unit: report.InMoney},
	}
}

// mostChartedDays bounds a chart over time, which then shows the last days.
const mostChartedDays = 2500

// overTime draws the last days of a series that ends with the window.
func (a *assessment) overTime(name string, mark report.Mark, series []float64) report.Series {
	days := a.chartedDays()
	series = series[len(series)-len(days):]
	return report.Curve(name, mark, len(days), func(t int) (x, y float64) { return days[t].position, series[t] })
}

func (a *assessment) chartedDays() []day { return a.window.last(mostChartedDays).days }

func (a *assessment) lossChart() report.Chart {
	days := a.chartedDays()
	chart := report.Chart{
		Title: "Loss of today's book on each past day", Series: []report.Series{a.overTime("Loss", report.Line, a.losses)},
		X: axis(days), Y: report.Axis{Title: a.r.InCurrency("Loss in one day"), Unit: report.InMoney},
	}
	if leading := a.recommended(); leading >= 0 {
		valueAtRisk := a.Forecasts[leading].VaR[a.highest()]
		chart.Series = append(chart.Series, report.Series{
			Name: fmt.Sprintf("Tomorrow's VaR %s, %s", report.Level(a.options.Levels[a.highest()]), methodName(a.options.Methods[leading])), Mark: report.Dashed,
			X: []float64{days[0].position, days[len(days)-1].position}, Y: []float64{valueAtRisk, valueAtRisk},
		})
	}
	return chart
}
