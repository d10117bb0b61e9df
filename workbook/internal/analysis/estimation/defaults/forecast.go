package defaults

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

func prepareForecast(r *analysis.Run) analysis.Calculation {
	d, ok := explained.Get(r)
	if !ok || !r.Affords(1e-4*float64(len(d.scenarios)*len(d.grades)*(len(d.grades)+len(d.members))), "The forecast of PDs", "List fewer scenarios") {
		return nil
	}
	return func() error {
		f, ok := driverFit.Get(r)
		if !ok {
			return r.Context.Err()
		}
		if len(f.scenarios) > 0 {
			r.Add(report.Page{Tables: []report.Table{f.forecastTable()}})
			f.headlines(r)
		}
		r.Add(report.Page{Tables: []report.Table{f.effectTable()}, Charts: []report.Chart{f.chart()}, Notes: []string{
			"The chart holds the mix of ratings at that of the last year, so that only the drivers move its lines. The gaps to the default rates are the yearly factor and chance.",
		}})
		return nil
	}
}

func (f drivenFit) effectTable() report.Table {
	return report.NewTable("Driver effects", "What one unit of each driver adds to every rating's score, and so to its PD. A coefficient within two standard errors of 0 may have either sign.", len(f.members),
		report.Text("Driver", func(j int) string { return f.members[j].Label }),
		report.Number("Coefficient", func(j int) float64 { return f.Coefficients[j].Value }),
		report.Number("Std error", func(j int) float64 { return f.Coefficients[j].StdError }))
}

func (f drivenFit) forecastTable() report.Table {
	type row struct {
		driverRow
		rating string
		pd     estimate.Figure
	}
	var rows []row
	for _, one := range f.scenarios {
		for g, s := range f.grades {
			pd := estimate.Figure{Value: report.Blank, StdError: report.Blank}
			if !math.IsInf(f.Mu[g].Value, 0) {
				shares := make([]float64, len(f.grades))
				shares[g] = 1
				pd = f.PD(shares, one.values)
			}
			rows = append(rows, row{one, s.rating, pd})
		}
	}
	return report.NewTable("Forecast PD", "The real-world one-year PD of each rating, given a scenario's drivers. Std error is that of the fit; the year's default rate varies far more.", len(rows),
		report.Text("Scenario", func(i int) string { return rows[i].scenario }),
		report.Text("Year", func(i int) string { return strconv.Itoa(rows[i].year) }),
		report.Text("Rating", func(i int) string { return rows[i].rating }),
		report.Percent("PD", func(i int) float64 { return rows[i].pd.Value }),
		report.Percent("Std error", func(i int) float64 { return rows[i].pd.StdError }))
}

// lastMix gives each grade's share of the obligors in the last year that was fitted.
func (f drivenFit) lastMix() []float64 {
	shares := spelling.Each(f.counts, func(years []estimate.Count) float64 { return float64(years[len(years)-1].Obligors) })
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

func (f drivenFit) headlines(r *analysis.Run) {
	const section = "Forecast PD of the last year's mix of ratings (real-world)"
	mix := f.lastMix()
	pds := spelling.Each(f.scenarios, func(one driverRow) estimate.Figure { return f.PD(mix, one.values) })
	worst := slices.Index(pds, slices.MaxFunc(pds, func(a, b estimate.Figure) int { return cmp.Compare(a.Value, b.Value) }))
	label := "Highest: " + f.scenarios[worst].scenario + ", " + strconv.Itoa(f.scenarios[worst].year)
	r.SimulatedHeadline(section, label, report.InPercent.Of(pds[worst].Value), report.InPercent.Of(pds[worst].StdError))
}

func (f drivenFit) chart() report.Chart {
	mix := f.lastMix()
	path := func(name string, mark report.Mark, rows []driverRow) report.Series {
		return report.Curve(name, mark, len(rows), func(i int) (x, y float64) { return float64(rows[i].year), f.PD(mix, rows[i].values).Value })
	}
	seen := report.Curve("Default rate", report.Points, len(f.past), func(t int) (x, y float64) {
		for g, share := range mix {
			switch {
			case share == 0:
			case f.counts[g][t].Obligors == 0:
				return float64(f.past[t].year), report.Blank
			default:
				y += share * f.counts[g][t].Rate()
			}
		}
		return float64(f.past[t].year), y
	})
	chart := report.Chart{
		Title: "PD that the drivers explain, past and forecast", Series: []report.Series{seen, path("Fitted", report.Line, f.past)}, OnSummary: true,
		X: report.Axis{Title: "Year", Min: new(float64(f.past[0].year))}, Y: report.Axis{Title: "PD", Unit: report.InPercent, Min: new(0.0)},
	}
	byTime := slices.SortedStableFunc(slices.Values(f.scenarios), func(a, b driverRow) int { return a.year - b.year })
	for len(byTime) > 0 && len(chart.Series) < report.MaxSeries {
		name := byTime[0].scenario
		isOfScenario := func(one driverRow) bool { return spelling.NameKey(one.scenario) == spelling.NameKey(name) }
		rows := slices.DeleteFunc(slices.Clone(byTime), func(one driverRow) bool { return !isOfScenario(one) })
		chart.Series = append(chart.Series, path(name, report.LineAndPoints, rows))
		byTime = slices.DeleteFunc(byTime, isOfScenario)
	}
	return chart
}
