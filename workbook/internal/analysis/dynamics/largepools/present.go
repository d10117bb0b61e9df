package largepools

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

const (
	tranchesTable  = "Large pool tranches"
	lossesTable    = "Large pool losses"
	distancesTable = "Large pool distances"
	section        = "Large pools (risk-neutral)"
)

func present(r *analysis.Run, all []*poolCase, levels []float64) {
	r.Add(tranchesPage(all, levels), lossesPage(all, levels))
	if table := impliedDistances(all); table.Len > 0 {
		r.Add(report.Page{Tables: []report.Table{table}})
	}
	first := all[0].tranches[0]
	r.Headline(section, fmt.Sprintf("Index spread of %s, %vY", first.of.name, years(first.Tranche)), report.InBasisPoints.Of(orBlank(first.index.Spread).Value))
	r.SimulatedHeadline(section, "Upfront of its tranche "+slice(first.Tranche), report.InPercent.Of(first.infinite.Upfront.Value), report.InPercent.Of(first.infinite.Upfront.StdError))
	presentFits(r, slices.DeleteFunc(slices.Clone(all), func(c *poolCase) bool { return c.fitted == nil }))
}

func years(t pool.Tranche) float64 { return float64(t.Quarters) * pool.Quarter }

// slice spells a tranche's points: 3-6%.
func slice(t pool.Tranche) string {
	return strings.TrimSuffix(report.Level(t.Attach), "%") + "-" + report.Level(t.Detach)
}

func label(t pool.Tranche) string { return fmt.Sprintf("%vY %s", years(t), slice(t)) }

// orBlank blanks the spread of what is lost before any premium is paid.
func orBlank(spread cases.Estimate) cases.Estimate {
	if math.IsInf(spread.Value, 1) {
		return cases.None
	}
	return spread
}

func tranchesPage(all []*poolCase, levels []float64) report.Page {
	var t []tranche
	for _, c := range all {
		t = append(t, c.tranches...)
	}
	columns := slices.Concat(cases.Columns(
		report.Text("Name", func(i int) string { return t[i].of.name }),
		report.Years("Maturity", func(i int) float64 { return years(t[i].Tranche) }),
		report.Percent("Attach", func(i int) float64 { return t[i].Attach }),
		report.Percent("Detach", func(i int) float64 { return t[i].Detach }),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return orBlank(t[i].infinite.Spread).Value }),
		report.BasisPoints("Spread std error (bp)", func(i int) float64 { return orBlank(t[i].infinite.Spread).StdError }),
		report.Percent("Upfront", func(i int) float64 { return t[i].infinite.Upfront.Value }),
		report.Percent("Std error", func(i int) float64 { return t[i].infinite.Upfront.StdError })),
		cases.Simulated("EL", report.InPercent, func(i int) cases.Estimate { return t[i].infinite.ExpectedLoss }),
		cases.Columns(report.BasisPoints("Index spread (bp)", func(i int) float64 { return orBlank(t[i].index.Spread).Value })))
	if slices.ContainsFunc(all, func(c *poolCase) bool { return c.names > 0 }) {
		finite := func(i int) pool.Price {
			if t[i].Names == 0 {
				return pool.Price{Spread: cases.None, Upfront: cases.None}
			}
			return t[i].finite
		}
		columns = slices.Concat(columns, cases.Columns(
			report.Mixed("Names", func(i int) report.Value { return report.InCounts.Of(report.BlankIfZero(float64(t[i].Names))) }),
			report.BasisPoints("Finite spread (bp)", func(i int) float64 { return orBlank(finite(i).Spread).Value }),
			report.BasisPoints("Finite spread std error (bp)", func(i int) float64 { return orBlank(finite(i).Spread).StdError })),
			cases.Simulated("Finite upfront", report.InPercent, func(i int) cases.Estimate { return finite(i).Upfront }))
	}
	return report.Page{
		Tables: []report.Table{report.NewTable(tranchesTable,
			"Risk-neutral tranche quotes of an infinitely large pool, at each row's own Volatility and Correlation. Upfront is on 500 bp running and positive when the buyer pays; Std error is that of the upfront.", len(t), columns...)},
		Charts: append([]report.Chart{trancheChart(all[0])}, courseCharts(all, levels)...),
		Notes: []string{
			"Default is tested, and losses and premiums are paid, at the end of each quarter, with no accrual. EL is the expected share of the tranche that is lost by maturity. " +
				"The index needs no simulation, and is the same for any correlation and any number of names.",
			"Finite columns, where shown, are for that many equal names, each starting at a distance drawn from the pool's.",
		},
	}
}

func trancheChart(c *poolCase) report.Chart {
	chart := report.Chart{
		Title: "Expected tranche losses (risk-neutral): " + c.name, Kind: report.Columns, OnSummary: true,
		X: report.Axis{Title: "Tranche"}, Y: cases.PercentAxis("Share of the tranche lost by maturity"),
	}
	n := len(c.points) - 1
	for _, t := range c.tranches[:n] {
		chart.Categories = append(chart.Categories, slice(t.Tranche))
	}
	for ofMaturity := range slices.Chunk(c.tranches[:min(len(c.tranches), n*report.MaxSeries)], n) {
		s := report.Series{Name: fmt.Sprintf("%v years", years(ofMaturity[0].Tranche))}
		for _, t := range ofMaturity {
			s.Y = append(s.Y, t.infinite.ExpectedLoss.Value)
		}
		chart.Series = append(chart.Series, s)
	}
	return chart
}

func courseCharts(all []*poolCase, levels []float64) []report.Chart {
	first := all[0]
	fan := cases.Fan("Defaulted fraction of a large pool (risk-neutral): "+first.name, levels, len(first.dates), func(i int) (float64, pool.Law) {
		distribution := first.dates[i].Law
		distribution.Mean.Value = first.dates[i].expected
		return first.dates[i].years, distribution
	})
	shown, which := cases.Charted(all, 1)
	index := report.Chart{Title: "Index spreads of the large pools" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, c := range shown {
		index.Series = append(index.Series, report.Curve(c.name, report.Line, len(c.dates), func(i int) (x, y float64) { return c.dates[i].years, orBlank(c.dates[i].index.Spread).Value }))
	}
	return []report.Chart{fan, index}
}

func lossesPage(all []*poolCase, levels []float64) report.Page {
	var d []date
	for _, c := range all {
		d = append(d, c.dates...)
	}
	return report.Page{
		Tables: []report.Table{cases.Table(lossesTable,
			"The risk-neutral distribution of the infinite pool's defaulted fraction on each payment date. The loss is that fraction times one less the recovery. Mean, EL and the index spread need no simulation.", len(d),
			cases.Columns(
				report.Text("Name", func(i int) string { return d[i].of.name }),
				report.Years("Years", func(i int) float64 { return d[i].years }),
				report.BasisPoints("Index spread (bp)", func(i int) float64 { return orBlank(d[i].index.Spread).Value }),
				report.Percent("EL", func(i int) float64 { return d[i].index.ExpectedLoss.Value }),
				report.Percent("Mean", func(i int) float64 { return d[i].expected })),
			cases.DistributionColumns(levels, func(i int) pool.Law { return d[i].Law }))},
	}
}

func impliedDistances(all []*poolCase) report.Table {
	type line struct {
		name, member    string
		share, distance float64
		pool.CDS
	}
	var l []line
	for _, c := range all {
		total := 0.0
		for _, g := range c.Groups {
			total += g.Weight
		}
		for i, member := range c.members {
			distance := c.implied.Groups[i].Distance
			if math.IsInf(distance, 1) {
				distance = report.Blank
			}
			l = append(l, line{name: c.name, member: member, share: c.Groups[i].Weight / total, distance: distance, CDS: c.Groups[i].Quote})
		}
	}
	return report.NewTable(distancesTable,
		"The distance to default at which the model's own CDS price meets each quote, at the row's Volatility. It is blank for a name with a spread of 0, which never defaults.", len(l),
		report.Text("Name", func(i int) string { return l[i].name }),
		report.Text("Member", func(i int) string { return l[i].member }),
		report.Percent("Share", func(i int) float64 { return l[i].share }),
		report.Years("Years", func(i int) float64 { return float64(l[i].Quarters) * pool.Quarter }),
		report.BasisPoints("Spread (bp)", func(i int) float64 { return l[i].Spread }),
		report.Percent("Upfront", func(i int) float64 { return l[i].Upfront }),
		report.Percent("Recovery", func(i int) float64 { return l[i].Recovery }),
		report.Number("Distance", func(i int) float64 { return l[i].distance }))
}
