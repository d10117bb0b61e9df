package estimation

import (
	"fmt"
	"math"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	impliedMatrixTable = "Risk-neutral matrix"
	impliedFitTable    = "Risk-neutral matrix fit"
)

// impliedMatrix is the transition matrix adjusted to market PDs.
type impliedMatrix struct {
	ratings.Chain
	targets [][]float64 // by year and grade; NaN for a grade without quotes
	years   []rating.ImpliedYear
}

// residual is NaN for a grade without quotes.
func (m impliedMatrix) residual(year, state int) float64 {
	return m.years[year].Cumulative.PD(state) - m.targets[year][state]
}

func (m impliedMatrix) report(r *analysis.Run) {
	const met = 1e-7
	var missed, unquoted []string
	largest := 0.0
	for state, label := range m.Scale {
		if math.IsNaN(m.targets[0][state]) {
			unquoted = append(unquoted, label)
			continue
		}
		first := -1
		for year := range m.years {
			gap := math.Abs(m.residual(year, state))
			largest = max(largest, gap)
			if gap > met && first < 0 {
				first = year
				missed = append(missed, fmt.Sprintf("%s from year %d", label, year+1))
			}
		}
	}
	if len(missed) > 0 {
		r.Log.Warnf(m.Place, "The adjusted matrix ends on a bound and misses market PDs by up to %.2g points: %s. No PDs between 0 and 100%% meet them, given migration. See the residuals, and check that worse ratings have higher quotes.",
			100*largest, spelling.SomeWords(missed))
	}
	if len(unquoted) > 0 {
		r.Log.Notef(m.Place, "These grades have no market PD, so they are adjusted as their neighbours are: %s.", spelling.SomeWords(unquoted))
	}
	square := func(name, about string, p rating.Matrix) report.Table {
		t := ratings.SquareTable(name, about, m.States(), report.InPercent, p.At)
		t.Heat = &report.Heat{Mid: 0.05, Max: 1}
		return t
	}
	page := report.Page{Tables: []report.Table{square(impliedMatrixTable,
		"Risk-neutral transitions over the first year, for pricing only. From "+m.Origin+": each row takes the market's PD, and its other entries keep their proportions.", m.years[0].Forward)}}
	if last := min(len(m.years), 5); last > 1 {
		page.Tables = append(page.Tables, square("Risk-neutral matrix over several years", fmt.Sprintf("Risk-neutral transitions over %d years, each adjusted in the same way.", last), m.years[last-1].Cumulative))
	}
	r.Add(page, report.Page{Tables: []report.Table{m.fitTable()}, Charts: []report.Chart{m.chart()}})
	const section = "Matrix adjusted to market PDs (risk-neutral)"
	r.Headline(section, "Grades quoted", report.InCounts.Of(float64(len(m.Scale)-len(unquoted))))
	r.Headline(section, "Grades whose PDs are met", report.InCounts.Of(float64(len(m.Scale)-len(unquoted)-len(missed))))
}

func (m impliedMatrix) fitTable() report.Table {
	n := len(m.years)
	powers := make([]rating.Matrix, n)
	for year := range powers {
		powers[year] = m.Matrix.Power(year + 1)
	}
	return report.NewTable(impliedFitTable,
		"Cumulative PDs by rating: the market's, and those of the matrix before and after it is adjusted. A curve that ends early keeps its last hazard rate. "+
			"Forward PD is the adjusted one-year PD of those who hold the rating at the start of that year.", n*len(m.Scale),
		report.Text("Rating", func(i int) string { return m.Scale[i/n] }),
		report.Count("Years", func(i int) int { return i%n + 1 }),
		report.Percent("Real-world PD", func(i int) float64 { return powers[i%n].PD(i / n) }),
		report.Percent("Market PD", func(i int) float64 { return defaults.OrBlank(m.targets[i%n][i/n]) }),
		report.Percent("Risk-neutral PD", func(i int) float64 { return m.years[i%n].Cumulative.PD(i / n) }),
		report.BasisPoints("Residual (bp)", func(i int) float64 { return defaults.OrBlank(math.Round(m.residual(i%n, i/n)*1e12) / 1e12) }),
		report.Percent("Forward PD", func(i int) float64 { return m.years[i%n].Forward.PD(i / n) }))
}

func (m impliedMatrix) chart() report.Chart {
	c := report.Chart{
		Title: "Market PDs and the adjusted matrix (risk-neutral)", X: report.YearsAxis(),
		Y: report.Axis{Title: "Cumulative PD (log scale)", Unit: report.InPercent, Log: true, Max: new(1.0)},
	}
	for state, label := range m.Scale {
		if math.IsNaN(m.targets[0][state]) || len(c.Series) == report.MaxSeries {
			continue
		}
		seen := report.Series{Name: label, Mark: report.Points}
		model := report.Series{Name: label + " adjusted", SameColor: true}
		for year, y := range m.years {
			seen.X = append(seen.X, float64(year+1))
			seen.Y = append(seen.Y, m.targets[year][state])
			model.Y = append(model.Y, y.Cumulative.PD(state))
		}
		model.X = seen.X
		c.Series = append(c.Series, seen, model)
	}
	return c
}
