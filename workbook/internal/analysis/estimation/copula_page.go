package estimation

import (
	"math"
	"slices"
	"strings"

	"creditsheet/calc/dependence"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const (
	copulaTable   = "Copula fit"
	copulaSection = "Copula fit to returns"
)

// copulaRow is a row of the table. What does not apply is report.Blank.
type copulaRow struct {
	*copulaGroup
	copula                string
	degrees, lower, upper float64
	theta, logLikelihood  float64
	parameters            int
	notes                 []string
}

func (row copulaRow) aic() float64 { return 2*float64(row.parameters) - 2*row.logLikelihood }

// row gives a row for a copula with the group's correlations.
func (g *copulaGroup) row(copula string, logLikelihood float64) copulaRow {
	return copulaRow{
		copulaGroup: g, copula: copula, logLikelihood: logLikelihood, parameters: len(g.names) * (len(g.names) - 1) / 2,
		degrees: report.Blank, lower: report.Blank, upper: report.Blank, theta: report.Blank,
	}
}

func (g *copulaGroup) studentRow() copulaRow {
	row := g.row("t", g.student.LogLikelihood)
	row.parameters++
	row.degrees = g.student.DegreesOfFreedom
	row.lower = report.BlankIfNaN(g.student.Lower)
	row.upper = report.BlankIfNaN(g.student.Upper)
	row.notes = slices.Clone(g.caveat)
	if math.IsNaN(g.student.Upper) && !g.student.OnBound {
		row.notes = append(row.notes, "may be Gaussian")
	}
	return row
}

// rowsOfAll gives the three copulas, and marks the one with the lowest AIC.
func (g *copulaGroup) rowsOfAll(r *analysis.Run) ([]copulaRow, error) {
	rows := []copulaRow{g.studentRow(), g.row("Gaussian", g.sample.Gaussian())}
	clayton, err := g.sample.Clayton(r.Context)
	switch {
	case r.Context.Err() != nil:
		return nil, r.Context.Err()
	case err != nil:
		r.Log.Warnf(g.place, "The Clayton copula did not converge, so it is left out. Look for names that repeat each other.")
	default:
		row := g.row("Clayton", clayton.LogLikelihood)
		row.theta = clayton.Theta
		row.parameters = 1
		if clayton.OnBound {
			row.notes = []string{"on a bound"}
			r.Log.Warnf(g.place, "The Clayton copula ended on its bound, with a Theta of %.4g, so it does not suit these returns. Go by the t copula.", clayton.Theta)
		}
		rows = append(rows, row)
	}
	best := 0
	for i, row := range rows {
		if row.aic() < rows[best].aic() {
			best = i
		}
	}
	rows[best].notes = slices.Insert(rows[best].notes, 0, "lowest AIC")
	return rows, nil
}

func prepareCopulas(r *analysis.Run) analysis.Calculation {
	if _, ok := fittedSectors.Get(r); !ok {
		return nil
	}
	return func() error {
		fits, ok := fittedCopulas.Get(r)
		if !ok {
			return r.Context.Err()
		}
		var rows []copulaRow
		var charted []*copulaGroup
		if all := fits.all; all.sample != nil {
			var err error
			rows, err = all.rowsOfAll(r)
			if err != nil {
				return err
			}
			charted = append(charted, all)
			all.addHeadlines(r)
		}
		for _, g := range fits.sectors {
			if g.sample != nil {
				rows = append(rows, g.studentRow())
				charted = append(charted, g)
			}
		}
		if len(rows) > 0 {
			r.Add(report.Page{Tables: []report.Table{copulaTableOf(rows)}, Charts: []report.Chart{likelihoodChart(charted)}, Notes: copulaNotes})
		}
		return nil
	}
}

func (g *copulaGroup) addHeadlines(r *analysis.Run) {
	label := "Degrees of freedom of the t copula"
	if len(g.caveat) > 0 {
		label += "; see Issues"
	}
	r.Headline(copulaSection, label, report.InNumbers.Of(g.student.DegreesOfFreedom))
}

var copulaNotes = []string{
	"The degrees of freedom are measured over the period of the returns, not over a year. They tend to rise with the period, so daily returns give a cautious figure for a one-year model. " +
		"To use them in the portfolio model, set Copula to t or grouped t, and Copula source to returns.",
	"Do not take Clayton's Theta for a portfolio model: returns give a far higher one than defaults do. The AIC compares only the copulas of one Group.",
}

func copulaTableOf(rows []copulaRow) report.Table {
	return report.NewTable(copulaTable,
		"How many degrees of freedom a t copula should have. The fewer, the more often names fall together. "+
			"Lower and Upper are a 95% interval, and are empty where that reaches past 2 or 200.", len(rows),
		report.Text("Copula", func(i int) string { return rows[i].copula }),
		report.Text("Group", func(i int) string {
			if !rows[i].isAll && strings.EqualFold(rows[i].label, allNames) {
				return rows[i].label + " (sector)"
			}
			return rows[i].label
		}),
		report.Number("Degrees of freedom", func(i int) float64 { return rows[i].degrees }),
		report.Number("Lower", func(i int) float64 { return rows[i].lower }),
		report.Number("Upper", func(i int) float64 { return rows[i].upper }),
		report.Number("Theta", func(i int) float64 { return rows[i].theta }),
		report.Number("Log-likelihood", func(i int) float64 { return rows[i].logLikelihood }),
		report.Number("AIC", func(i int) float64 { return rows[i].aic() }),
		report.Count("Names", func(i int) int { return len(rows[i].names) }),
		report.Count("Dates", func(i int) int { return rows[i].dates }),
		report.Text("Note", func(i int) string { return strings.Join(rows[i].notes, "; ") }))
}

// likelihoodChart shows how sharply the returns determine the degrees of freedom.
func likelihoodChart(groups []*copulaGroup) report.Chart {
	const (
		mostGroups, points = 6, 20
		deepestDrop        = 6.0
		intervalDrop       = 1.92
	)
	chart := report.Chart{
		Title: "How well the degrees of freedom are known", OnSummary: len(groups[0].caveat) == 0,
		X: report.Axis{Title: "Degrees of freedom", Unit: report.InCounts, Log: true, Min: new(1.0)},
		Y: report.Axis{Title: "Log-likelihood below its peak", Unit: report.InNumbers, Min: new(0.0), Max: new(deepestDrop)},
	}
	lowest := float64(dependence.MaxDegrees)
	highest := float64(dependence.MinDegrees)
	for _, g := range groups[:min(len(groups), mostGroups)] {
		// The curve runs a little past the interval, in equal steps of 1/ν.
		beyond := func(limit, bound float64) float64 {
			if math.IsNaN(limit) {
				return 1 / bound
			}
			return min(max(1.6/limit-0.6/g.student.DegreesOfFreedom, 1.0/dependence.MaxDegrees), 1.0/dependence.MinDegrees)
		}
		from := beyond(g.student.Lower, dependence.MinDegrees)
		to := beyond(g.student.Upper, dependence.MaxDegrees)
		chart.Series = append(chart.Series, report.Curve(g.label, report.Line, points, func(i int) (x, y float64) {
			nu := 1 / (from + (to-from)*float64(i)/(points-1))
			return nu, max(g.student.LogLikelihood-g.sample.StudentLogLikelihood(nu), 0)
		}))
		lowest = min(lowest, 1/from)
		highest = max(highest, 1/to)
	}
	chart.Series = append(chart.Series, report.Series{Name: "95% interval", Mark: report.Dashed, X: []float64{lowest, highest}, Y: []float64{intervalDrop, intervalDrop}})
	return chart
}
