package ratings

import (
	"fmt"
	"slices"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const (
	cumulativeTable  = "Cumulative PD"
	generatorTable   = "Generator"
	fitTable         = "Generator fit"
	generatorPDTable = "Generator PD"
)

// OutlookYears is how far migration is projected.
const OutlookYears = 10

func prepareMigration(r *analysis.Run) analysis.Calculation {
	chain, ok := Transitions.Get(r)
	if !ok {
		return nil
	}
	method := r.Settings.Text(GeneratorMethod)
	g, fit, err := chain.Matrix.Generator(repairs[method])
	if err != nil {
		r.Log.Warnf(chain.Place, "There is no generator, as %v. Figures for whole years are not affected. Check that most names keep their rating over a year.", err)
	} else if fit.LargestGap > largestQuietGap {
		r.Log.Warnf(chain.Place, "The generator misses an entry of the matrix by %.2f points, so PDs for parts of a year are rough. Figures for whole years are not affected.", 100*fit.LargestGap)
	}
	years := make([]rating.Matrix, OutlookYears+1)
	for year := 1; year <= OutlookYears; year++ {
		years[year], _ = chain.Over(r, float64(year)) // whole years need no generator
	}
	five := years[5]
	fiveAbout := "The fifth power of the one-year matrix."
	if _, whole := wholePeriods(5, chain.period); whole && chain.period != 1 {
		fiveAbout = "A power of the matrix as it was given."
	}
	return func() error {
		r.Add(cumulativePage(chain, years), report.Page{
			Name: "Migration matrices",
			Tables: []report.Table{
				matrixTable("One-year matrix", "Real-world probabilities of moving from the rating at the left to that above, over one year and over five. From "+chain.Origin+", cleaned so that each row adds up to 100%.", chain, chain.Matrix),
				matrixTable("Five-year matrix", fiveAbout, chain, five),
			},
		})
		if err == nil {
			r.Add(generatorPage(chain, g, method))
		}
		const section = "Five-year PD by rating (real-world)"
		for _, i := range spaced(len(chain.Scale)) {
			r.Headline(section, chain.Scale[i], report.InPercent.Of(five.PD(i)))
		}
		return nil
	}
}

// spaced picks up to three grades across a scale of n.
func spaced(n int) []int {
	return slices.Compact([]int{n / 4, (n - 1) / 2, (3*n - 1) / 4})
}

// SquareTable lays out a matrix or a generator, with a column for each state.
func SquareTable(name, about string, states []string, unit report.Unit, at func(from, to int) float64) report.Table {
	t := report.NewTable(name, about, len(states), report.Text("From", func(i int) string { return states[i] }))
	for j, to := range states {
		t.Columns = append(t.Columns, report.Mixed(to, func(i int) report.Value { return unit.Of(at(i, j)) }))
	}
	t.Uniform = true
	return t
}

func matrixTable(name, about string, chain Chain, m rating.Matrix) report.Table {
	t := SquareTable(name, about, chain.States(), report.InPercent, m.At)
	t.Heat = &report.Heat{Mid: 0.05, Max: 1}
	return t
}

// cumulativePage shows the PDs of the matrices over each number of years.
func cumulativePage(chain Chain, years []rating.Matrix) report.Page {
	n := len(chain.Scale)
	t := report.NewTable(cumulativeTable, "The real-world probability of default within each number of years, by today's rating. From powers of the one-year matrix."+chain.periodRemark(), n,
		report.Text("Rating", func(i int) string { return chain.Scale[i] }))
	t.Uniform = true
	series := make([]report.Series, n)
	for year := 1; year <= OutlookYears; year++ {
		m := years[year]
		t.Columns = append(t.Columns, report.Percent(fmt.Sprintf("%dY", year), m.PD))
		for i := range series {
			series[i] = report.Series{Name: chain.Scale[i], X: append(series[i].X, float64(year)), Y: append(series[i].Y, m.PD(i)), Mark: report.LineAndPoints}
		}
	}
	chart := report.Chart{
		Title: "Cumulative PD by rating (real-world)", OnSummary: true,
		X: report.YearsUpTo(OutlookYears),
		Y: report.Axis{Title: "Cumulative PD (log scale)", Unit: report.InPercent, Log: true, Max: new(1.0)},
	}
	for i := 0; i < n; i += (n-1)/report.MaxSeries + 1 {
		chart.Series = append(chart.Series, series[i])
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{chart}}
}

func generatorPage(chain Chain, g rating.Generator, chosen string) report.Page {
	methods := GeneratorMethod.ChoiceNames()
	fits := make([]rating.Fit, len(methods))
	for i, method := range methods {
		_, fits[i], _ = chain.Matrix.Generator(repairs[method]) // all start from the logarithm that gave g
	}
	short := report.NewTable(generatorPDTable, "Real-world PDs from the generator, which also reach inside a year. Unlike the matrix, it gives the best ratings a small chance of default.",
		len(chain.Scale), report.Text("Rating", func(i int) string { return chain.Scale[i] }))
	short.Uniform = true
	for _, h := range []struct {
		name  string
		years float64
	}{{"1M", 1.0 / 12}, {"3M", 0.25}, {"6M", 0.5}, {"1Y", 1}, {"18M", 1.5}} {
		short.Columns = append(short.Columns, report.Percent(h.name, g.Matrix(h.years).PD))
	}
	return report.Page{Tables: []report.Table{
		SquareTable(generatorTable, "Yearly rates of moving between ratings, for any horizon. The logarithm of the one-year matrix, repaired by "+chosen+" so that no rate is negative.",
			chain.States(), report.InNumbers, g.At),
		report.NewTable(fitTable, "The gap that each repair leaves between the one-year matrix and the exponential of its generator.", len(methods),
			report.Text("Method", func(i int) string { return methods[i] }),
			report.Count("Rates repaired", func(i int) int { return fits[i].Repaired }),
			report.Percent("Largest gap", func(i int) float64 { return fits[i].LargestGap }),
			report.Percent("Frobenius gap", func(i int) float64 { return fits[i].FrobeniusGap }),
			report.Text("Used", func(i int) string { return report.YesNo(methods[i] == chosen) })),
		short,
	}}
}
