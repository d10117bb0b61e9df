package counterparty

import (
	"cmp"
	"strings"

	"creditsheet/calc/counterparty"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const (
	intensitiesTable = "Filtered intensities"
	statesTable      = "Filtered states"
)

// beliefRow is one figure of a belief: a name's intensity, or a state's probability.
type beliefRow struct {
	*counterparty.Belief
	id, label, when string
	value           float64
}

// when tells the two sides of an observation from each other, and from the times between.
func (f *filterCase) when(i int) string {
	switch {
	case f.beliefs[i].Observed:
		return "just after"
	case i+1 < len(f.beliefs) && f.beliefs[i+1].Observed:
		return "just before"
	}
	return ""
}

// rowsAndCurves gives the rows and the curves of the figures that have these labels.
func (f *filterCase) rowsAndCurves(labels []string, figures func(*counterparty.Belief) []float64) ([]beliefRow, []report.Series) {
	var rows []beliefRow
	curves := make([]report.Series, len(labels))
	for k, label := range labels {
		c := &curves[k]
		c.Name = label
		for i := range f.beliefs {
			b := &f.beliefs[i]
			rows = append(rows, beliefRow{Belief: b, id: f.id, label: label, when: f.when(i), value: figures(b)[k]})
			c.X = append(c.X, b.Time)
			c.Y = append(c.Y, figures(b)[k])
		}
	}
	return rows, curves
}

func beliefTable(name, about, label, figure string, rows []beliefRow) report.Table {
	return report.NewTable(name, about+" Each observation has a row just before it and one just after.", len(rows),
		report.Text("ID", func(i int) string { return rows[i].id }),
		report.Text(label, func(i int) string { return cmp.Or(rows[i].label, "each") }),
		report.Years("Time", func(i int) float64 { return rows[i].Time }),
		report.Count("Defaults", func(i int) int { return rows[i].Defaults }),
		report.Percent(figure, func(i int) float64 { return rows[i].value }),
		report.Text("When", func(i int) string { return rows[i].when }))
}

func addFiltered(r *analysis.Run, all []*filterCase) {
	const maxCharts = 4 // charts of each kind, and headlines
	years := report.YearsAxis()
	var intensities, states []beliefRow
	var intensityCharts, stateCharts []report.Chart
	for i, f := range all {
		rows, curves := f.rowsAndCurves(f.names, func(b *counterparty.Belief) []float64 { return b.Intensities })
		intensities = append(intensities, rows...)
		if i < maxCharts {
			if curves[0].Name == "" {
				curves[0].Name = f.id
			}
			intensityCharts = append(intensityCharts, report.Chart{
				Title: "Intensity as defaults are seen: " + f.id + report.FirstFew(len(curves)), Series: curves[:min(len(curves), report.MaxSeries)],
				X: years, Y: report.Axis{Title: "Intensity (risk-neutral)", Unit: report.InPercent, Min: new(0.0)},
			})
			last := f.beliefs[len(f.beliefs)-1]
			r.Headline("Hidden states (risk-neutral)", strings.TrimSuffix("Intensity at the horizon: "+f.id+", "+f.names[0], ", "), report.InPercent.Of(last.Intensities[0]))
		}
		rows, curves = f.rowsAndCurves(f.states, func(b *counterparty.Belief) []float64 { return b.Probabilities })
		states = append(states, rows...)
		if i < maxCharts && len(curves) > 0 {
			stateCharts = append(stateCharts, report.Chart{
				Title: "State probabilities as defaults are seen: " + f.id + report.FirstFew(len(curves)), Series: curves[:min(len(curves), report.MaxSeries)],
				X: years, Y: report.Axis{Title: "Probability (risk-neutral)", Unit: report.InPercent, Min: new(0.0), Max: new(1.0)},
			})
		}
	}
	r.Add(report.Page{Charts: intensityCharts, Tables: []report.Table{beliefTable(intensitiesTable,
		"The risk-neutral default intensity of a name that is still alive, given the defaults seen so far. It drifts down while none defaults, and jumps at each default.", "Name", "Intensity", intensities)}})
	if len(states) > 0 {
		r.Add(report.Page{Charts: stateCharts, Tables: []report.Table{beliefTable(statesTable,
			"The risk-neutral probability of each hidden state, given all that has been seen so far.", "State", "Probability", states)}})
	}
}
