package estimation

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/dependence"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const jointTailsTable = "Joint tails"

func addJointTails(r *analysis.Run, pairs []*tailPair, all *copulaGroup) {
	const mostCharts = 4
	page := report.Page{Tables: []report.Table{jointTailsTableOf(pairs, all)}, Notes: []string{
		"t tail dependence is the chance that one name has an extreme fall given that the other has, under the t copula of all names. It is empty if that has no fit.",
		"Beyond its threshold each name's falls are generalised Pareto, with the Shape and Scale, and Gumbel's copula joins them. A Theta of 1 is independence. If independent is the Joint probability for a Theta of 1.",
	}}
	for _, p := range pairs[:min(len(pairs), mostCharts)] {
		chart := p.chart()
		if slices.ContainsFunc(page.Charts, func(other report.Chart) bool { return other.Title == chart.Title }) {
			continue
		}
		page.Charts = append(page.Charts, chart)
	}
	if first := pairs[0]; !report.IsBlank(first.probability()) {
		label := fmt.Sprintf("Probability that %s and %s pass their stresses together", first.names[0], first.names[1])
		if first.note != "" {
			label += "; see Issues"
		}
		r.Headline(jointTailsTable, label, report.InPercent.Of(first.probability()))
	}
	r.Add(page)
}

func jointTailsTableOf(pairs []*tailPair, all *copulaGroup) report.Table {
	fitted := func(of func(*tailPair) float64) func(int) float64 {
		return func(i int) float64 {
			if pairs[i].fitted == nil {
				return report.Blank
			}
			return of(pairs[i])
		}
	}
	table := report.NewTable(jointTailsTable, "How likely two names are to fall together. Joint probability is that both fall by more than their stresses in one period of the returns.", len(pairs),
		report.Text("Name A", func(i int) string { return pairs[i].names[0] }),
		report.Text("Name B", func(i int) string { return pairs[i].names[1] }),
		report.Percent("Joint probability", func(i int) float64 { return pairs[i].probability() }),
		report.Percent("If independent", fitted(func(p *tailPair) float64 {
			independent := *p.fitted
			independent.Theta.Value = 1
			return report.BlankUnless(!math.IsNaN(p.stresses[0]), independent.Probability(p.stresses))
		})),
		report.Number("Kendall tau", func(i int) float64 { return pairs[i].tau }),
		report.Percent("t tail dependence", func(i int) float64 {
			if all.sample == nil {
				return report.Blank
			}
			return dependence.TailDependence(math.Sin(math.Pi*pairs[i].tau/2), all.student.DegreesOfFreedom)
		}),
		report.Number("Theta", fitted(func(p *tailPair) float64 { return p.fitted.Theta.Value })),
		report.Number("Theta std error", fitted(func(p *tailPair) float64 { return report.BlankIfZero(p.fitted.Theta.StdError) })))
	for k, side := range pairSides {
		table.Columns = append(table.Columns,
			report.Percent("Threshold "+side.letter, func(i int) float64 { return pairs[i].thresholds[k] }),
			report.Count("Exceedances "+side.letter, func(i int) int { return pairs[i].exceedances(k) }),
			report.Number("Shape "+side.letter, fitted(func(p *tailPair) float64 { return p.fitted.Margins[k].Shape.Value })),
			report.Number("Scale "+side.letter, fitted(func(p *tailPair) float64 { return p.fitted.Margins[k].Scale.Value })))
	}
	table.Columns = append(table.Columns,
		report.Number("Log-likelihood", fitted(func(p *tailPair) float64 { return p.fitted.LogLikelihood })),
		report.Text("Note", func(i int) string { return pairs[i].note }))
	return table
}

// chart sorts the dates by how many of the two names pass their thresholds. Of a long series it shows the last.
func (p *tailPair) chart() report.Chart {
	const mostPoints = 1000 // in each series
	series := []report.Series{{Name: "Neither beyond its threshold"}, {Name: "One"}, {Name: "Both"}}
	for t := len(p.falls[0]) - 1; t >= 0; t-- {
		beyond := 0
		for i, falls := range p.falls {
			if falls[t] > p.thresholds[i] {
				beyond++
			}
		}
		s := &series[beyond]
		s.Mark = report.Points
		if len(s.X) < mostPoints {
			s.X = append(s.X, p.falls[0][t])
			s.Y = append(s.Y, p.falls[1][t])
		}
	}
	return report.Chart{
		Title:  fmt.Sprintf("Falls of %s and %s", p.names[0], p.names[1]),
		Series: slices.DeleteFunc(series, func(s report.Series) bool { return len(s.X) == 0 }),
		X:      report.Axis{Title: "Fall of " + p.names[0], Unit: report.InPercent}, Y: report.Axis{Title: "Fall of " + p.names[1], Unit: report.InPercent},
	}
}
