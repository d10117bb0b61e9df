package bubbles

import (
	"cmp"
	"slices"

	"creditsheet/calc/bubble"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

const (
	resultsTable    = "Bubble results"
	measuresTable   = "Bubble measures"
	statisticsTable = "Bubble statistics"
	sweepTable      = "Bubble sweep"
	shocksTable     = "Bubble shocks"
)

const departure = "These figures follow the definitions in Jacobs (2016), not the tables printed there. The paper's CVaR is not a " +
	"quantile of the loss that the paper defines, and is over 100 times too low. The paper's EHPCL rises with the elasticity, whereas " +
	"by its own definition EHPCL falls in its base case. The paper's PD and EL are reproduced."

func (p *plan) present(r *analysis.Run, seed uint64) error {
	charts, err := p.rows[0].distributionCharts(seed)
	if err != nil {
		return err
	}
	r.Add(report.Page{
		Tables: []report.Table{cases.Table(resultsTable,
			"Each firm's real-world PD and price bubble in closed form, and its loss at the horizon by simulation, as a share of the exposure.", len(p.rows),
			p.columns(p.rows), cases.Columns(
				report.Percent("Return volatility", func(i int) float64 { return p.rows[i].LocalVolatility() }),
				report.Count("Paths", func(i int) int { return p.rows[i].paths })))},
		Charts: []report.Chart{p.tailChart()},
		Notes: []string{
			"Bubble size is the asset's price less its discounted risk-neutral mean at the horizon, in the unit of Assets. VaR and ES are not net of EL; VaR is 0 at any level that the PD does not reach. " +
				"EHPCL, the expected holding-period credit loss, is the mean loss on the holding dates, counting only losses above EL.",
			departure,
		},
	}, p.measuresPage(), report.Page{Tables: []report.Table{p.statisticsTable()}, Charts: charts})
	const common = " All cases draw the same random numbers, so the differences between them are more accurate than their standard errors suggest. PD is real-world."
	if len(p.sweeps) > 0 {
		r.Add(report.Page{
			Tables: []report.Table{cases.Table(sweepTable, "The losses at each elasticity, with today's volatility of the asset's return held the same."+common, len(p.sweeps),
				p.columns(p.sweeps), p.relativeColumns(p.sweeps))},
			Charts: p.sweepCharts(), Notes: []string{departure},
		})
	}
	if len(p.shocks) > 0 {
		r.Add(report.Page{
			Tables: []report.Table{cases.Table(shocksTable, "The losses with one parameter moved at a time."+common, len(p.shocks),
				slices.Replace(p.columns(p.shocks), 1, 2, report.Text("Shock", func(i int) string { return p.shocks[i].shock })), p.relativeColumns(p.shocks))},
			Charts: []report.Chart{p.shockChart()},
		})
	}
	const section = "Bubbles"
	worst := slices.MaxFunc(p.rows, func(a, b *variant) int { return cmp.Compare(a.pd, b.pd) })
	es := worst.ES[p.top()].Absolute
	largest := slices.MaxFunc(p.rows, func(a, b *variant) int { return cmp.Compare(a.size/a.Case.Assets, b.size/b.Case.Assets) })
	r.Headline(section, "Highest real-world PD at its horizon: "+worst.of.name, report.InPercent.Of(worst.pd))
	r.SimulatedHeadline(section, "Its EL, as a share of the exposure", report.InPercent.Of(worst.EL.Value), report.InPercent.Of(worst.EL.StdError))
	r.SimulatedHeadline(section, "Its ES at "+report.Level(p.levels[p.top()]), report.InPercent.Of(es.Value), report.InPercent.Of(es.StdError))
	r.Headline(section, "Largest bubble, as a share of the price: "+largest.of.name, report.InPercent.Of(largest.size/largest.Case.Assets))
	return nil
}

// top is the index of the highest level.
func (p *plan) top() int { return len(p.levels) - 1 }

func (p *plan) columns(v []*variant) []report.Column {
	return slices.Concat(cases.Columns(
		report.Text("Name", func(i int) string { return v[i].of.name }),
		report.Number("Elasticity", func(i int) float64 { return v[i].Elasticity }),
		report.Percent("PD", func(i int) float64 { return v[i].pd }),
		report.Number("Bubble size", func(i int) float64 { return v[i].size })),
		cases.Simulated("EL", report.InPercent, func(i int) cases.Estimate { return v[i].EL }),
		cases.Columns(report.Percent("Level", func(int) float64 { return p.levels[p.top()] })),
		cases.Simulated("VaR", report.InPercent, func(i int) cases.Estimate { return v[i].VaR[p.top()].Absolute }),
		cases.Simulated("ES", report.InPercent, func(i int) cases.Estimate { return v[i].ES[p.top()].Absolute }),
		cases.Simulated("EHPCL", report.InPercent, func(i int) cases.Estimate { return v[i].EHPCL.Absolute }))
}

// relative gives a measure over EL, which is blank if EL is 0.
func (v *variant) relative(m bubble.Measure) cases.Estimate {
	if v.EL.Value == 0 {
		return cases.None
	}
	return m.Relative
}

func (p *plan) relativeColumns(v []*variant) []report.Column {
	return slices.Concat(
		cases.Simulated("VaR over EL", report.InNumbers, func(i int) cases.Estimate { return v[i].relative(v[i].VaR[p.top()]) }),
		cases.Simulated("ES over EL", report.InNumbers, func(i int) cases.Estimate { return v[i].relative(v[i].ES[p.top()]) }),
		cases.Simulated("EHPCL over EL", report.InNumbers, func(i int) cases.Estimate { return v[i].relative(v[i].EHPCL) }))
}

func (p *plan) measuresPage() report.Page {
	type measureRow struct {
		name, measure      string
		level              float64
		absolute, relative cases.Estimate
	}
	var rows []measureRow
	for _, v := range p.rows {
		add := func(measure string, level float64, m bubble.Measure) {
			rows = append(rows, measureRow{name: v.of.name, measure: measure, level: level, absolute: m.Absolute, relative: v.relative(m)})
		}
		rows = append(rows, measureRow{
			name:     v.of.name,
			measure:  "Simulated PD",
			level:    report.Blank,
			absolute: v.Outcome.PD,
			relative: cases.None,
		}, measureRow{
			name:     v.of.name,
			measure:  "EL",
			level:    report.Blank,
			absolute: v.EL,
			relative: cases.None,
		})
		add("SD", report.Blank, v.SD)
		for j, level := range p.levels {
			add("VaR", level, v.VaR[j])
			add("ES", level, v.ES[j])
		}
		add("EHPCL", report.Blank, v.EHPCL)
	}
	return report.Page{Tables: []report.Table{cases.Table(measuresTable,
		"The simulated real-world loss at every confidence level, as a share of the exposure and as a multiple of EL.", len(rows),
		cases.Columns(
			report.Text("Name", func(i int) string { return rows[i].name }),
			report.Text("Measure", func(i int) string { return rows[i].measure }),
			report.Percent("Level", func(i int) float64 { return rows[i].level }),
			report.Percent("Value", func(i int) float64 { return rows[i].absolute.Value }),
			report.Percent("Std error", func(i int) float64 { return rows[i].absolute.StdError })),
		cases.Simulated("Over EL", report.InNumbers, func(i int) cases.Estimate { return rows[i].relative }))}}
}

func (p *plan) statisticsTable() report.Table {
	quantities := []string{"Assets", "LGD", "Loss"}
	n := len(quantities)
	distribution := func(i int) bubble.Law { o := p.rows[i/n].Outcome; return []bubble.Law{o.Assets, o.LGD, o.Loss}[i%n] }
	statistic := func(name string, of func(bubble.Law) cases.Estimate) []report.Column {
		return cases.Simulated(name, report.InNumbers, func(i int) cases.Estimate { return of(distribution(i)) })
	}
	return cases.Table(statisticsTable, "The simulated asset value, LGD and loss at the horizon, over all paths. LGD and loss are fractions of the exposure. The charts are of the first case.", n*len(p.rows),
		cases.Columns(
			report.Text("Name", func(i int) string { return p.rows[i/n].of.name }),
			report.Text("Quantity", func(i int) string { return quantities[i%n] })),
		statistic("Mean", func(d bubble.Law) cases.Estimate { return d.Mean }),
		statistic("SD", func(d bubble.Law) cases.Estimate { return d.SD }),
		statistic("Skewness", func(d bubble.Law) cases.Estimate { return d.Skewness }),
		statistic("Lower quartile", func(d bubble.Law) cases.Estimate { return d.Quartiles[0] }),
		statistic("Median", func(d bubble.Law) cases.Estimate { return d.Quartiles[1] }),
		statistic("Upper quartile", func(d bubble.Law) cases.Estimate { return d.Quartiles[2] }),
		cases.Columns(
			report.Number("Least drawn", func(i int) float64 { return distribution(i).Min }),
			report.Number("Greatest drawn", func(i int) float64 { return distribution(i).Max })))
}
