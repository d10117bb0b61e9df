package impairment

import (
	"strconv"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// scenarioResults shows the book under each scenario alone. The long run comes last, unless curves are given by scenario.
func (a *Assessment) scenarioResults(r *analysis.Run) (report.Table, report.Chart) {
	e := a.Economy
	rows := a.byScenario
	if len(e.curves) > 0 || e.find(longRunName) >= 0 {
		rows = rows[:len(e.Scenarios)]
	}
	table := report.NewTable("ECL by scenario", "The ECL if one scenario were certain, before overlays: with the stages held, and with each facility staged anew under that scenario.", len(rows),
		report.Text("Scenario", func(i int) string { return e.scenario(i).Name }),
		report.Percent("Weight", func(i int) float64 { return e.scenario(i).Weight }),
		report.Money("ECL", func(i int) float64 { return report.BlankIfNaN(rows[i].ECL) }),
		report.Money("Restaged ECL", func(i int) float64 { return report.BlankIfNaN(rows[i].Restaged) }))
	chart := report.Chart{
		Title: "ECL by scenario", Kind: report.Columns, OnSummary: true,
		X: report.Axis{Title: "Scenario"}, Y: report.Axis{Title: r.InCurrency("ECL"), Unit: report.InMoney, Min: new(0.0)},
		Series: []report.Series{
			{Name: "Stages held", Y: spelling.Each(rows, func(s impairment.Alone) float64 { return report.BlankIfNaN(s.ECL) })},
			{Name: "Restaged", Y: spelling.Each(rows, func(s impairment.Alone) float64 { return report.BlankIfNaN(s.Restaged) })},
		},
	}
	for i, row := range rows {
		chart.Categories = append(chart.Categories, e.scenario(i).Name)
		if row.ECL < 0 {
			chart.Y.Min = nil
		}
	}
	return table, chart
}

// scenarioYearRow is one year of one scenario, through its reversion.
type scenarioYearRow struct {
	scenario string
	number   int // from 1
	impairment.Year
}

func (a *Assessment) scenarioPages() []report.Page {
	e := a.Economy
	if len(e.Scenarios) == 0 {
		return nil
	}
	var years []scenarioYearRow
	chart := report.Chart{
		Title: "The cycle in each scenario" + report.FirstFew(len(e.Scenarios)),
		X:     report.Axis{Title: "Year from the Valuation date", Unit: report.InCounts, Min: new(1.0)}, Y: report.Axis{Title: "Factor (high is bad)", Unit: report.InNumbers},
	}
	for _, s := range e.Scenarios {
		path := e.Path(s)
		for y, year := range path {
			years = append(years, scenarioYearRow{scenario: s.Name, number: y + 1, Year: year})
		}
		if len(chart.Series) < report.MaxSeries {
			chart.Series = append(chart.Series, report.Curve(s.Name, report.LineAndPoints, len(path), func(y int) (float64, float64) { return float64(y + 1), path[y].Factor }))
		}
	}
	paths := report.NewTable("Scenario paths",
		"Each scenario's factor, in standard deviations, until it has faded into the long run. A high factor is a bad year. The cycle correlation is "+report.InPercent.Of(e.Correlation).String()+".", len(years),
		report.Text("Scenario", func(i int) string { return years[i].scenario }),
		report.Count("Year", func(i int) int { return years[i].number }),
		report.Number("Factor", func(i int) float64 { return years[i].Factor }),
		report.Percent("Explained share", func(i int) float64 { return years[i].Explained }),
		report.Number("Collateral index", func(i int) float64 { return years[i].Index }))
	pages := []report.Page{{Tables: []report.Table{paths}}}
	if e.Correlation > 0 {
		pages[0].Charts = []report.Chart{chart}
	}
	if e.cycle.years != nil {
		pages = append(pages, e.cycle.page())
	}
	if a.Method.Matrix != nil {
		pages = append(pages, report.Page{Tables: []report.Table{a.matrixTable(years)}})
	}
	return pages
}

func (a *Assessment) matrixTable(years []scenarioYearRow) report.Table {
	chain := a.Method.Chain
	grades := len(chain.Scale)
	matrices := spelling.Each(years, func(y scenarioYearRow) [][]float64 { return a.Economy.ShiftMatrix(chain.Matrix, y.Year) })
	t := report.NewTable("Scenario matrices", "The real-world one-year transition matrix in each year of each scenario. Later years take the long-run matrix.", len(years)*grades,
		report.Text("Scenario", func(i int) string { return years[i/grades].scenario }),
		report.Count("Year", func(i int) int { return years[i/grades].number }),
		report.Text("From", func(i int) string { return chain.Scale[i%grades] }))
	for to, label := range chain.States() {
		t.Columns = append(t.Columns, report.Percent(label, func(i int) float64 { return matrices[i/grades][i%grades][to] }))
	}
	return t
}

// term is a row of the table Macro model.
type term struct {
	name               string
	estimate, stdError float64
}

func (c *cycle) terms() (terms []term) {
	if c.model != nil {
		terms = append(terms, term{"Intercept", c.model.Estimates[0], c.model.StdErrors[0]})
		for j, variable := range c.variables {
			terms = append(terms, term{variable.Label, c.model.Estimates[j+1], c.model.StdErrors[j+1]})
		}
		terms = append(terms, term{"R-squared", c.model.RSquared, report.Blank})
	}
	return append(terms, term{cycleCorrelation.Name, c.fitted, report.Blank})
}

func (c *cycle) page() report.Page {
	terms := c.terms()
	about := "What was fitted to the Default history. A variable's estimate is the change in the factor for one unit of it, where 100% is one unit."
	if c.correlation > 0 && c.correlation != c.fitted {
		about += " ECL takes the setting Cycle correlation, and not the one here."
	}
	chart := report.Chart{
		Title: "The cycle in the Default history", Kind: report.Columns,
		X: report.Axis{Title: "Year"}, Y: report.Axis{Title: "Factor (high is bad)", Unit: report.InNumbers},
		Series: []report.Series{{Name: "Factor", Y: c.factors}},
	}
	for _, y := range c.years {
		chart.Categories = append(chart.Categories, strconv.Itoa(y.Year))
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{
		report.NewTable("Macro model", about, len(terms),
			report.Text("Term", func(i int) string { return terms[i].name }),
			report.Number("Estimate", func(i int) float64 { return terms[i].estimate }),
			report.Number("Std error", func(i int) float64 { return terms[i].stdError })),
		report.NewTable("Cycle history", "Each year's default rate over all grades, and the factor that it implies.", len(c.years),
			report.Mixed("Year", func(i int) report.Value { return report.InCalendarYears.Of(float64(c.years[i].Year)) }),
			report.Percent("Default rate", func(i int) float64 { return c.years[i].Rate }),
			report.Number("Factor", func(i int) float64 { return c.factors[i] })),
	}}
}
