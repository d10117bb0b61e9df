package projection

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	model "creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const section = "Projection"

func (p *projector) report(paths []path, reversals []reversal) {
	r := p.run
	worst := slices.MinFunc(paths, func(a, b path) int { return cmp.Compare(a.lowestRatio(), b.lowestRatio()) })
	page := report.Page{
		Tables: []report.Table{p.projectionTable(paths)},
		Charts: []report.Chart{p.ratioChart(paths), p.chargeChart(paths), p.stageChart(&worst)},
		Notes:  p.notes(),
	}
	r.Headline(section, "CET1 ratio today", report.InPercent.Of(worst.capital[0].Ratio))
	r.Headline(section, fmt.Sprintf("Lowest CET1 ratio (%s, year %d)", worst.scenario, worst.worstYear()), report.InPercent.Of(worst.lowestRatio()))
	r.Headline(section, fmt.Sprintf("Impairment charge over %s (%s)", spelling.Counted(p.years, "year"), worst.scenario),
		report.InMoney.Of(worst.ends[p.years].Allowance-worst.ends[0].Allowance))
	r.Add(page)
	p.brief(&worst)
	if reversals == nil {
		return
	}
	r.Add(p.reversePage(reversals))
	reversals = slices.DeleteFunc(slices.Clone(reversals), func(v reversal) bool { return !v.found })
	if len(reversals) > 0 {
		nearest := slices.MinFunc(reversals, func(a, b reversal) int { return cmp.Compare(a.multiple, b.multiple) })
		r.Headline(section, fmt.Sprintf("Multiple of %s that brings the ratio to %s", nearest.scenario.Name, report.Level(p.minimum)), report.InNumbers.Of(nearest.multiple))
	}
}

// stages lists the three stages, and the two others if the book has them.
func (p *projector) stages() []model.Stage {
	return slices.DeleteFunc([]model.Stage{model.Stage1, model.Stage2, model.Stage3, model.POCI, model.Simplified}, func(s model.Stage) bool {
		return s > model.Stage3 && p.today.ead[s] == 0
	})
}

func (p *projector) projectionTable(paths []path) report.Table {
	rows := p.years + 1
	money := func(name string, figure func(of *path, year int) float64) report.Column {
		return report.Money(name, func(i int) float64 { return figure(&paths[i/rows], i%rows) })
	}
	t := report.NewTable("Projection", "The bank at the end of each year, if one scenario comes true. Year 0 is today, with the weighted allowance. Under each stage stands its EAD.", len(paths)*rows,
		report.Text("Scenario", func(i int) string { return paths[i/rows].scenario }),
		report.Count("Year", func(i int) int { return i % rows }))
	for _, stage := range p.stages() {
		t.Columns = append(t.Columns, money(stage.String(), func(of *path, y int) float64 { return of.books[y].ead[stage] }))
	}
	t.Columns = append(t.Columns,
		money("Allowance", func(of *path, y int) float64 { return of.ends[y].Allowance }),
		money("Impairment charge", func(of *path, y int) float64 { return report.BlankUnless(y > 0, of.capital[y].Charge) }),
		money("Profit", func(of *path, y int) float64 { return report.BlankUnless(y > 0, of.ends[y].Profit) }),
		money("RWA", func(of *path, y int) float64 { return of.ends[y].RWA }),
		money("Tier 1 deduction", func(of *path, y int) float64 { return of.ends[y].Deduction }),
		money("CET1", func(of *path, y int) float64 { return of.capital[y].CET1 }),
		report.Percent("CET1 ratio", func(i int) float64 { return paths[i/rows].capital[i%rows].Ratio }))
	return t
}

func (p *projector) notes() []string {
	notes := []string{
		"The balance sheet is static: amounts, lives, flags and overlays stay as they are, and nothing cures or is written off. At each year's end the rest of the scenario is foreseen.",
		fmt.Sprintf("CET1 gains Profit less the impairment charge, less tax of %s on any gain, less the rise in the Tier 1 deduction. No dividend is paid. Provisions are the allowance, in year 0 too.", report.Level(p.bank.TaxRate)),
		fmt.Sprintf("The CET1 ratio is over the book's RWA, or today's if that is higher, and %s of RWA for other risks. Defaults would otherwise release RWA.", report.InMoney.Of(p.bank.OtherRWA)),
	}
	if solvency.FloorBinds(p.run) {
		notes = append(notes, "RWA and the ratio are before the output floor, which binds today. After the floor the ratio is lower.")
	} else if !p.credit.IsStandardised() {
		notes = append(notes, "RWA and the ratio are before any output floor.")
	}
	if math.IsNaN(p.minimum) {
		notes = append(notes, "For a reverse stress, add the setting Minimum CET1 ratio.")
	}
	return notes
}

func (p *projector) ratioCurve(name string, of *path) report.Series {
	return report.Curve(name, report.LineAndPoints, p.years+1, func(y int) (float64, float64) { return float64(y), of.capital[y].Ratio })
}

// chartOfRatios draws as many of the curves as leave room for the minimum.
func (p *projector) chartOfRatios(title string, curves []report.Series) report.Chart {
	curves, which := report.Top(curves, report.MaxSeries-1, "lowest scenarios", func(s report.Series) float64 { return -slices.Min(s.Y) })
	chart := report.Chart{Title: title + which, X: report.YearsUpTo(float64(p.years)), Y: report.Axis{Title: "CET1 ratio", Unit: report.InPercent}, Series: curves}
	if !math.IsNaN(p.minimum) {
		chart.Series = append(chart.Series, report.Series{Name: "Minimum", X: []float64{0, float64(p.years)}, Y: []float64{p.minimum, p.minimum}, Mark: report.Dashed})
	}
	lowest := 1.0
	for _, s := range chart.Series {
		lowest = min(lowest, slices.Min(s.Y))
	}
	chart.Y.Min = new((math.Floor(100*lowest) - 1) / 100) // from 0, the scenarios could not be told apart
	return chart
}

func (p *projector) ratioChart(paths []path) report.Chart {
	chart := p.chartOfRatios("CET1 ratio by scenario", spelling.Each(paths, func(of path) report.Series { return p.ratioCurve(of.scenario, &of) }))
	chart.OnSummary = true
	return chart
}

func (p *projector) yearLabels(from int) (labels []string) {
	for y := from; y <= p.years; y++ {
		labels = append(labels, strconv.Itoa(y))
	}
	return labels
}

func (p *projector) chargeChart(paths []path) report.Chart {
	chart := report.Chart{
		Title: "Impairment charge by scenario" + report.FirstFew(len(paths)), Kind: report.Columns, Categories: p.yearLabels(1),
		X: report.Axis{Title: "Year"}, Y: report.Axis{Title: p.run.InCurrency("Impairment charge"), Unit: report.InMoney},
	}
	for _, of := range paths[:min(len(paths), report.MaxSeries)] {
		chart.Series = append(chart.Series, report.Series{Name: of.scenario, Y: spelling.Each(of.capital[1:], func(c model.Capital) float64 { return c.Charge })})
	}
	return chart
}

func (p *projector) stageChart(worst *path) report.Chart {
	chart := report.Chart{
		Title: "EAD by stage in the worst scenario, " + worst.scenario, Kind: report.StackedColumns, Categories: p.yearLabels(0),
		X: report.Axis{Title: "Year"}, Y: report.Axis{Title: p.run.InCurrency("EAD"), Unit: report.InMoney},
	}
	for _, stage := range p.stages() {
		chart.Series = append(chart.Series, report.Series{Name: stage.String(), Y: spelling.Each(worst.books, func(at bookAt) float64 { return at.ead[stage] })})
	}
	return chart
}

func (p *projector) reversePage(reversals []reversal) report.Page {
	about := fmt.Sprintf("The multiple of each bad scenario at which the CET1 ratio falls to %s, and the year in which it is then lowest. A blank means that not even %d times the scenario does so.",
		report.Level(p.minimum), model.MaxMultiple)
	ifFound := func(value func(v *reversal) report.Value) func(int) report.Value {
		return func(i int) report.Value {
			if !reversals[i].found {
				return report.Value{}
			}
			return value(&reversals[i])
		}
	}
	page := report.Page{
		Tables: []report.Table{report.NewTable("Reverse stress", about, len(reversals),
			report.Text("Scenario", func(i int) string { return reversals[i].scenario.Name }),
			report.Mixed("Multiple", ifFound(func(v *reversal) report.Value { return report.InNumbers.Of(v.multiple) })),
			report.Mixed("Year", ifFound(func(v *reversal) report.Value { return report.InCounts.Of(float64(v.failing.worstYear())) })),
			report.Mixed("Highest factor", ifFound(func(v *reversal) report.Value {
				return report.InNumbers.Of(slices.MaxFunc(v.scenario.Scaled(v.multiple).Years, func(a, b model.Year) int { return cmp.Compare(a.Factor, b.Factor) }).Factor)
			})),
			report.Mixed("Lowest collateral index", ifFound(func(v *reversal) report.Value {
				return report.InNumbers.Of(slices.MinFunc(v.scenario.Scaled(v.multiple).Years, func(a, b model.Year) int { return cmp.Compare(a.Index, b.Index) }).Index)
			})))},
		Notes: []string{"The multiple scales the scenario's factors, and is the power to which its collateral index is raised. Profit stays as it is. A multiple of 0 means that the ratio falls to the minimum with every factor at 0."},
	}
	var curves []report.Series
	for _, v := range reversals {
		if v.found {
			curves = append(curves, p.ratioCurve(fmt.Sprintf("%s x %.2f", v.scenario.Name, v.multiple), &v.failing))
		}
		if p.allowance.Economy.HasCurvesFor(v.scenario.Name) {
			p.run.Settings.Warnf(minimumRatio, "Some PD curves name the scenario %s. The reverse stress cannot scale their PDs, so its Multiple is too high. Give those curves no Scenario, so that the Factor shifts them.", v.scenario.Name)
		}
	}
	if curves != nil {
		page.Charts = []report.Chart{p.chartOfRatios("CET1 ratio in the reverse stress", curves)}
	}
	return page
}
