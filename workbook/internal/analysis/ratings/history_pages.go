package ratings

import (
	"fmt"
	"math"
	"strings"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const (
	durationTable    = "Duration generator"
	estimatedPDTable = "Estimated PD"
	intervalTable    = "Transition intervals"
	cleaningTable    = "History cleaning"
)

var intervalLevel = &schema.Column{
	Name: "Interval level", Also: []string{"Confidence interval"}, Kind: schema.Rate, Range: schema.Between(0.5, 0.9999), Default: "95%",
	Help: "The two-sided level of the confidence intervals of an estimated transition matrix.",
}

func titled(estimator string) string { return strings.ToUpper(estimator[:1]) + estimator[1:] }

func prepareHistory(r *analysis.Run) analysis.Calculation {
	level := r.Settings.Number(intervalLevel)
	if _, ok := estimable.Get(r); !ok {
		return nil
	}
	return func() error {
		e, ok := estimated.Get(r)
		if !ok {
			return r.Context.Err()
		}
		r.Add(e.pdPage(level), e.matrixPage(), report.Page{Tables: []report.Table{e.intervalTable(level)}}, e.cleaningPage())
		const section = "Rating history"
		r.Headline(section, "Obligors", report.InCounts.Of(float64(e.obligors)))
		r.Headline(section, "Events", report.InCounts.Of(float64(e.table.Len())))
		r.Headline(section, "Defaults of rated obligors", report.InCounts.Of(e.defaults()))
		return nil
	}
}

// square lays out an estimate, with a row for default and blank rows for the ratings not seen.
func (e estimates) square(name, about string, m rating.Estimate) report.Table {
	last := len(e.scale)
	t := SquareTable(name, about, e.states(), report.InPercent, func(from, to int) float64 {
		switch {
		case from == last && to == last:
			return 1
		case from == last:
			return 0
		case m.Exposure[from] == 0:
			return report.Blank
		}
		return m.Probability[from][to]
	})
	t.Heat = &report.Heat{Mid: 0.05, Max: 1}
	return t
}

func (e estimates) matrixPage() report.Page {
	about := map[string]string{
		cohort:        fmt.Sprintf("Real-world one-year transitions, as counted in %d yearly cohorts. Moves within a year are missed, and rare ones come out as 0.", len(e.cohorts)-1),
		duration:      "Real-world one-year transitions from the duration generator. It uses every move, and gives a PD even to ratings that saw no default.",
		aalenJohansen: "Real-world one-year transitions by Aalen-Johansen, averaged over the cohorts' years. It uses every move, and does not assume that rates stay the same.",
	}
	page := report.Page{Name: "Estimated matrices", About: "Transition matrices estimated from the rating history, by three methods."}
	for _, name := range e.estimators() {
		page.Tables = append(page.Tables, e.square(titled(name)+" matrix", about[name], e.oneYear[name]))
	}
	g := e.durations.Generator()
	page.Tables = append(page.Tables,
		SquareTable(durationTable, "Yearly rates of moving between ratings: the moves seen, over the years spent in the rating.", e.states(), report.InNumbers, func(from, to int) float64 {
			if from < len(e.scale) && e.durations.Years[from] == 0 {
				return report.Blank
			}
			return g.At(from, to)
		}),
		e.square("Aalen-Johansen over the window", "Real-world transitions over the whole window, from "+moment(e.start)+" to "+moment(e.end)+".", e.wholeWindow))
	return page
}

// entry is one cell of an estimate, with its uncertainty.
type entry struct {
	estimator                            string
	from, to                             int
	value, stdError, low, high, exposure float64
}

func (e estimates) entries(level float64, wanted func(from, to int) bool) (all []entry) {
	for _, name := range e.estimators() {
		m := e.oneYear[name]
		for from, row := range m.Probability {
			for to, p := range row {
				if m.Exposure[from] > 0 && wanted(from, to) {
					low, high := m.Interval(from, to, level)
					all = append(all, entry{
						estimator: titled(name),
						from:      from,
						to:        to,
						value:     p,
						stdError:  m.StdError[from][to],
						low:       low,
						high:      high,
						exposure:  m.Exposure[from],
					})
				}
			}
		}
	}
	return all
}

func intervalColumns(value string, rows []entry) []report.Column {
	return []report.Column{
		report.Percent(value, func(i int) float64 { return rows[i].value }),
		report.Percent("Std error", func(i int) float64 { return rows[i].stdError }),
		report.Percent("Lower", func(i int) float64 { return rows[i].low }),
		report.Percent("Upper", func(i int) float64 { return rows[i].high }),
		report.Count("Obligor-years", func(i int) int { return int(rows[i].exposure + 0.5) }),
	}
}

func (e estimates) pdPage(level float64) report.Page {
	last := len(e.scale)
	rows := e.entries(level, func(_, to int) bool { return to == last })
	chart := report.Chart{
		Title: "One-year PD from the rating history (real-world)", Kind: report.Columns, Categories: e.scale, OnSummary: true,
		X: report.Axis{Title: "Rating"}, Y: report.Axis{Title: "PD", Unit: report.InPercent},
	}
	for _, name := range e.estimators() {
		bars := report.Series{Name: titled(name)}
		for i, row := range e.oneYear[name].Probability {
			bars.Y = append(bars.Y, row[last])
			if e.oneYear[name].Exposure[i] == 0 {
				bars.Y[i] = report.Blank
			}
		}
		chart.Series = append(chart.Series, bars)
	}
	about := fmt.Sprintf("Real-world one-year PDs from the rating history, with %.4g%% confidence intervals. These take obligors as independent, and so leave out the credit cycle.", 100*level)
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(estimatedPDTable, about, len(rows), append([]report.Column{
		report.Text("Estimator", func(i int) string { return rows[i].estimator }),
		report.Text("Rating", func(i int) string { return e.scale[rows[i].from] }),
	}, intervalColumns("PD", rows)...)...)}}
}

func (e estimates) intervalTable(level float64) report.Table {
	rows := e.entries(level, func(int, int) bool { return true })
	states := e.states()
	g := e.durations.Generator()
	for from, years := range e.durations.Years {
		for to, moves := range e.durations.Moves[from] {
			if years > 0 && to != from {
				low, high := e.durations.Interval(from, to, level)
				rows = append(rows, entry{
					estimator: durationTable,
					from:      from,
					to:        to,
					value:     g.At(from, to),
					stdError:  math.Sqrt(moves) / years,
					low:       low,
					high:      high,
					exposure:  years,
				})
			}
		}
	}
	about := fmt.Sprintf("Each estimated entry with its %.4g%% confidence interval: Wilson's for one-year probabilities, and Poisson for the generator's yearly rates.", 100*level)
	return report.NewTable(intervalTable, about, len(rows), append([]report.Column{
		report.Text("Estimator", func(i int) string { return rows[i].estimator }),
		report.Text("From", func(i int) string { return states[rows[i].from] }),
		report.Text("To", func(i int) string { return states[rows[i].to] }),
	}, intervalColumns("Estimate", rows)...)...)
}

func (e estimates) cleaningPage() report.Page {
	tally := func(i int) rating.Tally { return e.Tally(cleaningRules[i].Rule) }
	about := fmt.Sprintf("How untidy events were read. The history has %d events of %d obligors, observed from %s to %s.", e.table.Len(), e.obligors, moment(e.start), moment(e.end))
	return report.Page{Tables: []report.Table{report.NewTable(cleaningTable, about, len(cleaningRules),
		report.Text("Rule", func(i int) string { return cleaningRules[i].finding }),
		report.Count("Events", func(i int) int { return tally(i).Count }),
		report.Text("First cell", func(i int) string {
			if tally(i).Count == 0 {
				return ""
			}
			return e.rowOf(tally(i).First).Place(eventRating).Cell()
		}),
		report.Text("Treatment", func(i int) string { return cleaningRules[i].treatment }))}}
}
