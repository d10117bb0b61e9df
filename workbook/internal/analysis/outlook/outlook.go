// Package outlook projects the book's rating mix with the transition matrix.
package outlook

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{Analyses: []*analysis.Analysis{{
	Keyword: "ratings", Title: "rating outlook", On: []*schema.Sheet{book.Sheet}, Prepare: prepare,
	When: func(r *analysis.Run) bool { return ratings.HasMatrix(r) && r.Table(book.Sheet).Has(book.Rating) },
}}}

func prepare(r *analysis.Run) analysis.Calculation {
	b, okBook := book.Facilities.Get(r)
	g, okGrades := ratings.Grades.Get(r)
	if !okBook || !okGrades {
		return nil
	}
	labels := g.States()
	now, unrated := make([]float64, len(labels)), 0.0
	for i := range b.Facilities {
		f := &b.Facilities[i]
		if g.State[i] >= 0 {
			now[g.State[i]] += f.EAD
			continue
		}
		if unrated += f.EAD; g.State[i] == ratings.OffScale && !b.Row(i).Blank(book.PD) {
			b.Row(i).Warnf(book.Rating, `The Rating "%s" is not in the transition matrix, so the outlook counts the facility as unrated. Correct it.`, b.Row(i).Text(book.Rating))
		}
	}
	return func() error {
		mix := [][]float64{now}
		for year := range ratings.OutlookYears {
			mix = append(mix, g.Matrix.Project(mix[year]))
		}
		if unrated > 0 {
			labels = append(labels, "Unrated")
			for year := range mix {
				mix[year] = append(slices.Clip(mix[year]), unrated)
			}
		}
		r.Add(page(r, labels, mix))
		return nil
	}
}

// page shows mix, which is by year and then by label.
func page(r *analysis.Run, labels []string, mix [][]float64) report.Page {
	t := report.NewTable("Rating outlook",
		"The book's expected EAD by rating, now and year by year, under the real-world transition matrix. Exposures stay as they are, with no repayment or new lending, and defaults accumulate.",
		len(labels), report.Text("Rating", func(i int) string { return labels[i] }))
	t.Uniform = true
	chart := report.Chart{
		Title: "Expected rating mix of the book", Kind: report.StackedColumns,
		X: report.Axis{Title: "Years from now"}, Y: report.Axis{Title: r.InCurrency("EAD"), Unit: report.InMoney},
	}
	// A long scale is drawn in bands of neighbouring grades; the last two rows may be default and unrated.
	step := max(len(labels)-3, 0)/(report.MaxSeries-2) + 1
	var bands [][2]int
	for from := 0; from < len(labels); from = bands[len(bands)-1][1] {
		bands = append(bands, [2]int{from, max(min(from+step, len(labels)-2), from+1)})
	}
	chart.Series = make([]report.Series, len(bands))
	for year, amounts := range mix {
		name := fmt.Sprintf("%dY", year)
		if year == 0 {
			name = "Now"
		}
		t.Columns, chart.Categories = append(t.Columns, report.Money(name, func(i int) float64 { return amounts[i] })), append(chart.Categories, name)
		for k, band := range bands {
			s := &chart.Series[k]
			if s.Name = labels[band[0]]; band[1]-band[0] > 1 {
				s.Name += " to " + labels[band[1]-1]
			}
			s.Y = append(s.Y, floats.Sum(amounts[band[0]:band[1]]))
		}
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{chart}}
}
