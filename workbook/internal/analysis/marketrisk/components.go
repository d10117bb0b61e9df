package marketrisk

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	componentsTable = "Curve components"
	// maxLoadingColumns bounds the table, which has a column for each factor of each curve.
	maxLoadingColumns = 400
)

// hasCurve reports whether Market factors lists two rates, or two spreads, of one Name.
func hasCurve(r *analysis.Run) bool {
	t := r.PeekTable(factorsSheet)
	if t == nil {
		return false
	}
	seen := make(map[[2]string]bool)
	for _, row := range t.Rows() {
		key := [2]string{row.Text(factorKind), spelling.NameKey(row.Text(factorName))}
		if seen[key] {
			return true
		}
		seen[key] = key[0] == rateKind || key[0] == spreadKind && key[1] != ""
	}
	return false
}

// decomposed is a curve with the principal components of its changes.
type decomposed struct {
	*curve
	window     changes
	components []marketrisk.Component
}

func prepareComponents(r *analysis.Run) analysis.Calculation {
	h, ok := sharedHistory.Get(r)
	window := r.Settings.Int(windowSetting)
	if !ok {
		return nil
	}
	curves := slices.DeleteFunc(h.curves(), func(c *curve) bool { return len(c.factors) < 2 })
	var all []decomposed
	columns := 0
	for i, c := range curves {
		columns += len(c.factors)
		if columns > maxLoadingColumns {
			r.Log.Notef(c.factors[0].header, "%s has room for %d factors, so it leaves out %s from %s on. Market risk is not affected.",
				componentsTable, maxLoadingColumns, spelling.Counted(len(curves)-i, "curve"), c.label())
			break
		}
		changes, ok := h.changesOf(r, c.factors)
		if !ok {
			return nil
		}
		all = append(all, decomposed{curve: c, window: changes.last(window)})
		if !holdsAnything(r) {
			changes.last(window).review(r)
		}
	}
	return func() error {
		for i := range all {
			if err := all[i].decompose(r); err != nil {
				return err
			}
		}
		all = slices.DeleteFunc(all, func(d decomposed) bool { return len(d.components) == 0 })
		if len(all) > 0 {
			addComponents(r, all)
		}
		return nil
	}
}

func (d *decomposed) decompose(r *analysis.Run) (err error) {
	at := d.factors[0].header
	days := len(d.window.days)
	d.components, err = marketrisk.Components(d.window.series)
	switch {
	case errors.Is(err, marketrisk.ErrTooShort):
		r.Log.Warnf(at, "The curve of %s has no principal components, as it has only one daily change. Lengthen the history or Market window.", d.label())
	case errors.Is(err, marketrisk.ErrConstant):
		r.Log.Warnf(at, "The curve of %s has no principal components, as its changes are constant. Check its history.", d.label())
	case err != nil:
		return err
	case days < 5*len(d.factors):
		r.Log.Warnf(at, "%d daily changes are too few for the %d factors of %s, so its first components seem to explain too much. Lengthen the history or Market window.", days, len(d.factors), d.label())
	}
	return nil
}

func addComponents(r *analysis.Run, all []decomposed) {
	const mostCharts = 4
	type row struct {
		*curve
		marketrisk.Component
		number     int
		cumulative float64
	}
	var rows []row
	for _, d := range all {
		cumulative := 0.0
		for k, component := range d.components {
			cumulative += component.Share
			rows = append(rows, row{curve: d.curve, Component: component, number: k + 1, cumulative: cumulative})
		}
	}
	table := report.NewTable(componentsTable,
		"The independent ways in which each curve moves from day to day, with their shares of its variance. The first three are usually its level, slope and curvature. "+
			"Under each factor stands its loading; a component's squared loadings add up to 1.", len(rows),
		report.Text("Curve", func(i int) string { return rows[i].label() }),
		report.Count("Component", func(i int) int { return rows[i].number }),
		report.Percent("Share", func(i int) float64 { return rows[i].Share }),
		report.Percent("Cumulative", func(i int) float64 { return rows[i].cumulative }))
	var charts []report.Chart
	for _, d := range all {
		for j, f := range d.factors {
			table.Columns = append(table.Columns, report.Number(apartFrom(f.label, "Curve", "Component", "Share", "Cumulative"), func(i int) float64 {
				if rows[i].curve != d.curve {
					return report.Blank
				}
				return rows[i].Loadings[j]
			}))
		}
		if len(charts) < mostCharts {
			charts = append(charts, d.chart())
		}
	}
	if !holdsAnything(r) {
		charts[0].OnSummary = true
		r.Headline(componentsTable, "Variance in the first component of "+all[0].label(), report.InPercent.Of(rows[0].Share))
	}
	r.Add(report.Page{Tables: []report.Table{table}, Charts: charts})
}

func (d decomposed) chart() report.Chart {
	chart := report.Chart{
		Title: fmt.Sprintf("Loadings of the %s curve%s", d.kind, strings.TrimSuffix(" of "+d.name, " of ")),
		X:     report.Axis{Title: "Tenor in years", Unit: report.InYears, Min: new(0.0)}, Y: report.Axis{Title: "Loading", Unit: report.InNumbers},
	}
	tenors := spelling.Each(d.factors, func(f *factor) float64 { return f.tenor })
	if slices.ContainsFunc(tenors, math.IsNaN) {
		tenors = nil
		chart.Kind = report.Columns
		chart.X = report.Axis{Title: "Factor"}
		chart.Categories = spelling.Each(d.factors, func(f *factor) string { return f.label })
	}
	for k, component := range d.components[:min(len(d.components), 3)] {
		name := fmt.Sprintf("Component %d, %.1f%%", k+1, 100*component.Share)
		chart.Series = append(chart.Series, report.Series{Name: name, X: tenors, Y: component.Loadings, Mark: report.LineAndPoints})
	}
	return chart
}
