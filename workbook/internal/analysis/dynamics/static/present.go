package static

import (
	"fmt"
	"math"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

const resultsTable = "Static pool results"

func distributionName(f pool.Freedom) string {
	if f == 0 {
		return "normal"
	}
	return fmt.Sprintf("t(%v)", f)
}

func present(r *analysis.Run, all []*poolCase, levels []float64) {
	columns := cases.Columns(
		report.Text("Name", func(i int) string { return all[i].name }),
		report.Text("Factor", func(i int) string { return distributionName(all[i].Factor) }),
		report.Text("Noise", func(i int) string { return distributionName(all[i].Noise) }),
		report.Percent("EL", func(i int) float64 { return all[i].Mean }),
		report.Percent("SD", func(i int) float64 { return all[i].SD }),
		report.Number("Skewness", func(i int) float64 { return all[i].Skewness }))
	for j, level := range levels {
		columns = append(columns,
			report.Percent("VaR "+report.Level(level), func(i int) float64 { return all[i].vars[j] }),
			report.Percent("ES "+report.Level(level), func(i int) float64 { return all[i].shortfalls[j] }))
	}
	columns = append(columns, report.Number("Tail index", func(i int) float64 {
		if math.IsInf(all[i].TailIndex, 1) {
			return report.Blank
		}
		return all[i].TailIndex
	}))
	shown, which := cases.Charted(all, 1)
	chart := report.Chart{Title: "Tails of the static pools" + which, X: cases.PercentAxis("Loss, as a share of the exposure"), Y: report.Axis{Title: "Probability of a greater loss", Unit: report.InPercent, Log: true}}
	for _, c := range shown {
		chart.Series = append(chart.Series, report.Series{Name: c.name, X: c.curve, Y: tails})
	}
	r.Add(report.Page{
		Tables: []report.Table{report.NewTable(resultsTable,
			"The loss of an infinitely large pool at one horizon, as a share of its exposure, without simulation. It is real-world or risk-neutral as the PDs are. VaR and ES are not net of EL.", len(all), columns...)},
		Charts: []report.Chart{chart},
		Notes: []string{"The loss comes within u of its greatest value with a probability like u to the power of the tail index, as u goes to 0. A low index is a heavy tail; a blank is one thinner than any power. " +
			"That limit is reached only far beyond any confidence level, so use the index to compare pools, and never to extrapolate VaR."},
	})
	top := len(levels) - 1
	r.Headline("Static pools", fmt.Sprintf("VaR at %s of %s", report.Level(levels[top]), all[0].name), report.InPercent.Of(all[0].vars[top]))
}

func references() []analysis.Reference {
	ref := analysis.Reference{Name: "Static pools: normal and Student t limits", Source: "Independent recomputation by quadrature", Input: Sample}
	for _, w := range []struct {
		name, column string
		want         float64
	}{
		{"Normal", "VaR 99%", 0.0752508}, {"Normal", "VaR 99.9%", 0.1455253}, {"Normal", "ES 99.9%", 0.1814355}, {"Normal", "SD", 0.01545695}, {"Normal", "Tail index", 4},
		{"Two groups", "VaR 99%", 0.1030233}, {"Two groups", "VaR 99.9%", 0.1775513}, {"Two groups", "ES 99.9%", 0.2095306}, {"Two groups", "Tail index", 9},
		{"Student t", "VaR 99.9%", 0.0857248}, {"Student t", "Tail index", 5.0 / 3},
	} {
		ref.Figures = append(ref.Figures, analysis.Figure{Table: resultsTable, Where: "Name=" + w.name, Column: w.column, Want: w.want, Tolerance: 1e-7})
	}
	return []analysis.Reference{ref}
}
