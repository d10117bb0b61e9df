package icaap

import (
	"fmt"

	"creditsheet/calc"
	"creditsheet/calc/aggregate"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	capitalTable    = "Economic capital"
	allocationTable = "Capital allocation"
	totalRisk       = "Total"
)

func (a *aggregation) topLevel() string { return report.Level(a.levels[len(a.levels)-1]) }

// diversification is the share of the Sum that a method saves.
func diversification(c aggregate.Capital, value float64) float64 {
	return report.BlankUnless(c.Sum.Value > 0, 1-value/c.Sum.Value)
}

func (a *aggregation) page() report.Page {
	copula := "a Gaussian copula"
	if nu := a.options.DegreesOfFreedom; nu > 0 {
		copula = fmt.Sprintf("a t copula with %g degrees of freedom", nu)
	}
	return report.Page{Tables: []report.Table{a.capitalTable(), a.allocationTable()}, Charts: []report.Chart{a.allocationChart(), a.methodChart()}, Notes: []string{
		fmt.Sprintf("Copula joins the whole loss distributions by %s, in %s scenarios with importance sampling.", copula, report.InCounts.Of(float64(a.options.Scenarios))),
		"Sum adds up the stand-alone capitals. Variance-covariance joins them as if all losses were normal, with the same correlations.",
	}}
}

func (a *aggregation) capitalTable() report.Table {
	type row struct {
		method                 string
		level, diversification float64
		calc.Estimate
	}
	var rows []row
	for k, c := range a.result.Capital {
		add := func(method string, e calc.Estimate) {
			rows = append(rows, row{method: method, level: a.levels[k], diversification: diversification(c, e.Value), Estimate: e})
		}
		add("Sum", c.Sum)
		add("Variance-covariance", c.VarianceCovariance)
		add("Copula", c.Copula)
	}
	return report.NewTable(capitalTable, "The capital for all risks together: VaR less EL, over one year. Use the method Copula. Diversification is what a method saves against Sum.", len(rows),
		report.Text("Method", func(i int) string { return rows[i].method }),
		report.Percent("Level", func(i int) float64 { return rows[i].level }),
		report.Money("Value", func(i int) float64 { return rows[i].Value }),
		report.Money("Std error", func(i int) float64 { return report.BlankIfZero(rows[i].StdError) }),
		report.Percent("Diversification", func(i int) float64 { return rows[i].diversification }))
}

func (a *aggregation) allocationTable() report.Table {
	shares := a.result.Shares
	return report.NewTable(allocationTable, "Each risk's part at "+a.topLevel()+". ES contribution is its mean loss in the worst years of the total. Allocated is in proportion to that less EL, and adds up to the Copula figure.", len(shares),
		report.Text("Risk", func(i int) string { return a.risks[i].name }),
		report.Money("EL", func(i int) float64 { return a.margins[i].Mean }),
		report.Money("Stand-alone", func(i int) float64 { return shares[i].StandAlone }),
		report.Money("ES contribution", func(i int) float64 { return shares[i].ESContribution.Value }),
		report.Money("ES std error", func(i int) float64 { return shares[i].ESContribution.StdError }),
		report.Money("Allocated", func(i int) float64 { return shares[i].Allocated.Value }),
		report.Money("Allocated std error", func(i int) float64 { return shares[i].Allocated.StdError }),
		report.Text("Distribution", func(i int) string { return a.models[i] }))
}

func (a *aggregation) allocationChart() report.Chart {
	return report.Chart{
		Title: "Economic capital at " + a.topLevel() + " by risk", Kind: report.Columns, OnSummary: true,
		Categories: spelling.Each(a.risks, func(one *risk) string { return one.name }),
		X:          report.Axis{Title: "Risk"}, Y: report.Axis{Title: a.InCurrency("Capital"), Unit: report.InMoney},
		Series: []report.Series{
			{Name: "Stand-alone", Y: spelling.Each(a.result.Shares, func(s aggregate.Share) float64 { return s.StandAlone })},
			{Name: "Allocated", Y: spelling.Each(a.result.Shares, func(s aggregate.Share) float64 { return s.Allocated.Value })},
		},
	}
}

func (a *aggregation) methodChart() report.Chart {
	top := a.top()
	chart := report.Chart{
		Title: "Economic capital at " + a.topLevel() + " by method", Kind: report.Columns, Categories: []string{"Sum", "Variance-covariance", "Copula"},
		X: report.Axis{Title: "Method"}, Y: report.Axis{Title: a.InCurrency("Capital"), Unit: report.InMoney},
		Series: []report.Series{{Name: "Capital", Y: []float64{top.Sum.Value, top.VarianceCovariance.Value, top.Copula.Value}}},
	}
	if min(top.Sum.Value, top.Copula.Value) >= 0 {
		chart.Y.Min = new(0.0)
	}
	return chart
}

func (a *aggregation) summarise() {
	const section = "Economic capital for all risks"
	top := a.top()
	capital := report.InMoney.Of(top.Copula.Value)
	saved := report.InPercent.Of(diversification(top, top.Copula.Value))
	a.SimulatedHeadline(section, "Economic capital at "+a.topLevel(), capital, report.InMoney.Of(report.BlankIfZero(top.Copula.StdError)))
	a.Headline(section, "Sum of the stand-alone capitals", report.InMoney.Of(top.Sum.Value))
	a.Headline(section, "Diversification", saved)
	a.KeyFigure(report.OnEconomicCapital, capitalTable, a.InCurrency("Economic capital for all risks at "+a.topLevel()), capital,
		fmt.Sprintf("against %s with no diversification", report.InMoney.Of(top.Sum.Value)))
	largest := 0
	for i, share := range a.result.Shares {
		if share.Allocated.Value > a.result.Shares[largest].Allocated.Value {
			largest = i
		}
	}
	if len(a.risks) > 1 && top.Copula.Value > 0 {
		a.Find(report.OnEconomicCapital, allocationTable, "All risks together need an economic capital of %s at %s. The largest part, %s, is for %s.",
			capital, a.topLevel(), report.InMoney.Of(a.result.Shares[largest].Allocated.Value), a.risks[largest].name)
	}
}
