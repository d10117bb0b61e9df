package jumps

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

const (
	resultsTable    = "Jump diffusion results"
	curvesTable     = "Jump diffusion curves"
	smileTable      = "Jump diffusion smile"
	simulationTable = "Jump diffusion simulation"
)

var spreadAxis = report.Axis{Title: "Spread (bp)", Unit: report.InBasisPoints}

func present(r *analysis.Run, all []*outcome) {
	var horizons, curves []point
	var detailed []*outcome
	var comparisons []comparison
	for _, o := range all {
		horizons = append(horizons, o.horizon)
		curves = append(curves, o.curve...)
		if len(o.curve) > 0 {
			detailed = append(detailed, o)
		}
		if o.simulation.Paths > 0 {
			comparisons = append(comparisons, o.comparisons()...)
		}
	}
	r.Add(resultsPage(horizons, detailed))
	if len(detailed) > 0 {
		r.Add(curvesPage(curves), densityPage(detailed), smilePage(detailed))
	}
	if len(comparisons) > 0 {
		r.Add(simulationPage(comparisons))
	}
	r.Add(fitPages(all)...)

	const section = "Jump diffusion"
	worst := slices.MaxFunc(horizons, func(a, b point) int { return cmp.Compare(a.PD, b.PD) })
	r.Headline(section, "Firms valued", cases.Count(len(all)))
	r.Headline(section, "Highest PD ("+worst.measure()+"): "+worst.name, report.InPercent.Of(worst.PD))
	r.Headline(section, "Its PD in Merton's model", report.InPercent.Of(worst.merton.PD(worst.at)))
	r.Headline(section, "Its spread", report.InBasisPoints.Of(worst.Spread))
}

func pointColumns(p []point) []report.Column {
	return cases.Columns(
		report.Text("Name", func(i int) string { return p[i].name }),
		report.Years("Years", func(i int) float64 { return p[i].at }),
		report.Percent("PD", func(i int) float64 { return p[i].PD }),
		report.Percent("LGD", func(i int) float64 { return report.BlankIfZero(p[i].LGD) }),
		report.Percent("Risk-neutral PD", func(i int) float64 { return p[i].RiskNeutralPD }),
		report.Number("Discount factor", func(i int) float64 { return p[i].Discount }),
		report.Money("Debt value", func(i int) float64 { return p[i].Result.Debt }),
		report.BasisPoints("Spread (bp)", func(i int) float64 { return p[i].Spread }),
		report.Percent("Implied volatility", func(i int) float64 { return report.BlankIfZero(p[i].ImpliedVolatility) }),
		report.Percent("Merton PD", func(i int) float64 { return p[i].merton.PD(p[i].at) }),
		report.BasisPoints("Merton spread (bp)", func(i int) float64 { return p[i].mertonSpread() }))
}

func resultsPage(p []point, detailed []*outcome) report.Page {
	shown, which := cases.Charted(detailed, 2)
	spreads := report.Chart{Title: "Spread curves with jumps, beside Merton" + which, X: report.YearsAxis(), Y: spreadAxis, OnSummary: true}
	pds := report.Chart{Title: "PD with jumps, beside Merton" + which, X: report.YearsAxis(), Y: cases.PercentAxis("PD at that horizon")}
	for _, o := range shown {
		both := func(ours, merton func(point) float64) []report.Series {
			return []report.Series{
				report.Curve(o.name, report.Line, len(o.curve), func(i int) (x, y float64) { return o.curve[i].at, ours(o.curve[i]) }),
				cases.Companion(report.Curve(o.name+", Merton", report.Line, len(o.curve), func(i int) (x, y float64) { return o.curve[i].at, merton(o.curve[i]) })),
			}
		}
		spreads.Series = append(spreads.Series, both(func(p point) float64 { return p.Spread }, point.mertonSpread)...)
		pds.Series = append(pds.Series, both(func(p point) float64 { return p.PD }, func(p point) float64 { return p.merton.PD(p.at) })...)
	}
	return report.Page{
		Tables: []report.Table{cases.Table(resultsTable,
			"Each firm at its horizon, with stochastic variance, jumps and a random short rate. Measure is that of PD and LGD; the debt's value and spread are risk-neutral.", len(p),
			pointColumns(p), cases.Columns(
				report.Percent("Merton LGD", func(i int) float64 { lgd, _ := p[i].merton.LGD(p[i].at); return lgd }),
				report.Percent("Merton volatility", func(i int) float64 { return p[i].merton.Volatility }),
				report.Text("Measure", func(i int) string { return p[i].measure() })))},
		Charts: []report.Chart{spreads, pds, densityChart(shown, which), smileChart(shown, which)},
		Notes: []string{
			"Where Drift is blank the assets grow at the Rate, and PD and LGD are in effect risk-neutral. Default is tested at the horizon only, so PD can fall as the horizon grows. LGD is the mean shortfall of the assets as a share of the default point. " +
				"Implied volatility is that at which Merton's model gives the same debt value.",
			"The Merton columns are for a firm with no jumps and one constant volatility, chosen so that its log return to the horizon has the same variance.",
			"A PD below one in a trillion is shown as 0. LGD and implied volatility are blank where the risk is below one in a billion, which is too small to calculate them.",
		},
	}
}

func curvesPage(p []point) report.Page {
	return report.Page{Tables: []report.Table{cases.Table(curvesTable,
		"The term structure: the same debt falling due at each maturity, and the moments of the assets' log return to then. PD, LGD and the moments are real-world if the firm has a Drift.", len(p),
		pointColumns(p), cases.Columns(
			report.Percent("Mean return", func(i int) float64 { return p[i].Mean }),
			report.Percent("Return SD", func(i int) float64 { return p[i].SD }),
			report.Number("Skewness", func(i int) float64 { return p[i].Skewness }),
			report.Number("Excess kurtosis", func(i int) float64 { return p[i].ExcessKurtosis })))}}
}

func (o *outcome) mertonDensity(logReturn float64) float64 {
	sd := o.horizon.SD
	return distuv.Normal{Mu: o.Drift*o.years - sd*sd/2, Sigma: sd}.Prob(logReturn)
}

func densityChart(shown []*outcome, which string) report.Chart {
	chart := report.Chart{Title: "Density of the asset return, beside Merton" + which, X: report.Axis{Title: "Log return to the horizon", Unit: report.InPercent}, Y: report.Axis{Title: "Density", Unit: report.InNumbers, Min: new(0.0)}}
	for _, o := range shown {
		n := len(o.returns)
		chart.Series = append(chart.Series,
			report.Curve(o.name, report.Line, n, func(i int) (x, y float64) { return o.returns[i], o.density[i] }),
			cases.Companion(report.Curve(o.name+", Merton", report.Line, n, func(i int) (x, y float64) { return o.returns[i], o.mertonDensity(o.returns[i]) })))
	}
	return chart
}

func densityPage(all []*outcome) report.Page {
	n := len(all[0].returns)
	return report.Page{
		Tables: []report.Table{report.NewTable("Jump diffusion density", "The density of the assets' log return to the horizon, beside Merton's normal one of the same variance. It is real-world if the firm has a Drift.", n*len(all),
			report.Text("Name", func(i int) string { return all[i/n].name }),
			report.Percent("Log return", func(i int) float64 { return all[i/n].returns[i%n] }),
			report.Money("Assets", func(i int) float64 { return all[i/n].Assets * math.Exp(all[i/n].returns[i%n]) }),
			report.Number("Density", func(i int) float64 { return all[i/n].density[i%n] }),
			report.Number("Merton density", func(i int) float64 { return all[i/n].mertonDensity(all[i/n].returns[i%n]) }))},
	}
}

func smileChart(shown []*outcome, which string) report.Chart {
	chart := report.Chart{Title: "Implied volatility smile" + which, X: cases.PercentAxis("Face value of the debt over the assets"), Y: cases.PercentAxis("Implied volatility")}
	for _, o := range shown {
		chart.Series = append(chart.Series, report.Curve(o.name, report.Line, len(o.faces), func(i int) (x, y float64) { return o.faces[i] / o.Assets, report.BlankIfZero(o.smile[i]) }))
	}
	return chart
}

func smilePage(all []*outcome) report.Page {
	n := len(all[0].faces)
	return report.Page{
		Tables: []report.Table{report.NewTable(smileTable,
			"The volatility at which Merton's model gives the value of debts of other sizes, due at the horizon. In Merton's own model it would be flat. It is blank where the debt is too safe, or too sure to default, to tell.", n*len(all),
			report.Text("Name", func(i int) string { return all[i/n].name }),
			report.Percent("Leverage", func(i int) float64 { return all[i/n].faces[i%n] / all[i/n].Assets }),
			report.Money("Debt", func(i int) float64 { return all[i/n].faces[i%n] }),
			report.Percent("Implied volatility", func(i int) float64 { return report.BlankIfZero(all[i/n].smile[i%n]) }))},
	}
}

func simulationPage(c []comparison) report.Page {
	return report.Page{Tables: []report.Table{report.NewTable(simulationTable,
		"The results at the horizon beside an independent simulation. Gap is their difference in standard errors, and should be within about 3; it is blank where there is too little to go by. PD and LGD are real-world if the firm has a Drift.", len(c),
		report.Text("Name", func(i int) string { return c[i].name }),
		report.Text("Measure", func(i int) string { return c[i].measure }),
		report.Mixed("Transform", func(i int) report.Value { return c[i].unit.Of(c[i].exact) }),
		report.Mixed("Simulated", func(i int) report.Value { return c[i].unit.Of(c[i].Value) }),
		report.Mixed("Std error", func(i int) report.Value { return c[i].unit.Of(c[i].StdError) }),
		report.Number("Gap", func(i int) float64 { return c[i].gap() }),
		report.Count("Paths", func(i int) int { return c[i].simulation.Paths }),
		report.Count("Steps", func(i int) int { return c[i].steps() }))}}
}
