package trades

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
)

func poolPages(trades []*poolTrade, pairs []pools.PairRow) []report.Page {
	if len(trades) == 0 {
		return nil
	}
	pages := []report.Page{{Tables: []report.Table{poolRiskTable(trades)}}, lossPage(trades)}
	if len(pairs) > 0 {
		pages = append(pages, report.Page{Tables: []report.Table{pools.PairTable("Pool pairs",
			"How two names of a pool default together by the maturity, under the model of a trade and of all that share it; PDs are risk-neutral. For a pool of more than five rows, only the safest, the middle and the riskiest are shown.", "Trade", pairs)}})
	}
	return pages
}

// covers says which part of the pool's losses the trade protects.
func (t *poolTrade) covers() string {
	switch c := t.contract; {
	case c.Kind == tranche.Tranche:
		return pools.Points(c.Attach, c.Detach)
	case c.Kind == tranche.Index:
		return "all losses"
	case c.First == c.Last:
		return fmt.Sprintf("default %d", c.First)
	default:
		return fmt.Sprintf("defaults %d to %d", c.First, c.Last)
	}
}

func poolRiskTable(ts []*poolTrade) report.Table {
	table := report.NewTable("Pool trades",
		"Risk-neutral figures of the baskets, indices and tranches. Expected loss is to the maturity, as a share of all that is covered. "+
			"CS01 is the change in your Value if all spreads rise by 1 bp. Correlation 01 is the change if the correlation (under Clayton, Kendall's tau) rises by one point. "+
			"Jump to default is the change if the name with the greatest loss defaults now.", len(ts),
		report.Text("ID", func(i int) string { return ts[i].id }),
		report.Text("Pool", func(i int) string { return ts[i].pool.Name }),
		report.Text("Covers", func(i int) string { return ts[i].covers() }))
	// add gives a figure its column, and one for its standard error if any trade has one.
	add := func(name, errorName string, unit report.Unit, figure func(v tranche.Valuation) tranche.Estimate) {
		mean := make([]report.Value, len(ts))
		stdError := make([]report.Value, len(ts))
		for i, t := range ts {
			e := figure(t.valuation)
			if unit == report.InMoney {
				e.Value = t.held(e.Value)
				e.StdError = t.size(e.StdError)
			}
			mean[i] = unit.Of(e.Value)
			stdError[i] = unit.Of(cmp.Or(e.StdError, report.Blank))
		}
		table.Columns = append(table.Columns, report.Mixed(name, func(i int) report.Value { return mean[i] }))
		if slices.ContainsFunc(stdError, func(v report.Value) bool { return v.Unit != report.Nothing }) {
			table.Columns = append(table.Columns, report.Mixed(errorName, func(i int) report.Value { return stdError[i] }))
		}
	}
	add("Par spread (bp)", "Spread std error (bp)", report.InBasisPoints, func(v tranche.Valuation) tranche.Estimate { return v.ParSpread })
	add("Upfront", "Upfront std error", report.InPercent, func(v tranche.Valuation) tranche.Estimate { return v.Upfront })
	add("Expected loss", "Loss std error", report.InPercent, func(v tranche.Valuation) tranche.Estimate { return v.ExpectedLoss[len(v.ExpectedLoss)-1] })
	add("CS01", "CS01 std error", report.InMoney, func(v tranche.Valuation) tranche.Estimate { return v.CS01 })
	add("Correlation 01", "Correlation 01 std error", report.InMoney, func(v tranche.Valuation) tranche.Estimate { return v.Correlation01 })
	add("Jump to default", "Jump std error", report.InMoney, func(v tranche.Valuation) tranche.Estimate { return v.JumpToDefault })
	table.Columns = append(table.Columns, report.Text("Model", func(i int) string { return ts[i].describe() }))
	return table
}

func lossPage(ts []*poolTrade) report.Page {
	type lossRow struct {
		*poolTrade
		time float64
		tranche.Estimate
	}
	var rows []lossRow
	chart := report.Chart{
		Title: "Expected loss of pool trades (risk-neutral)" + report.FirstFew(len(ts)),
		X:     report.YearsAxis(), Y: report.Axis{Title: "Share of the notional covered", Unit: report.InPercent},
	}
	for i, t := range ts {
		series := report.Series{Name: t.id, X: []float64{0}, Y: []float64{0}}
		for j, time := range t.market.Schedule.Times() {
			loss := t.valuation.ExpectedLoss[j]
			rows = append(rows, lossRow{t, time, loss})
			series.X = append(series.X, time)
			series.Y = append(series.Y, loss.Value)
		}
		if i < report.MaxSeries {
			chart.Series = append(chart.Series, series)
		}
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable("Expected loss by date",
		"What each basket, index and tranche is expected to have paid by the end of each period: risk-neutral, undiscounted, and as a share of all that it covers.", len(rows),
		report.Text("ID", func(i int) string { return rows[i].id }),
		report.Years("Years", func(i int) float64 { return rows[i].time }),
		report.Percent("Expected loss", func(i int) float64 { return rows[i].Value }),
		report.Percent("Std error", func(i int) float64 {
			if rows[i].simulated() {
				return rows[i].StdError
			}
			return report.Blank
		}))}}
}
