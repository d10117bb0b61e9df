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
	now := make([]float64, len(labels))
	unrated := 0.0
	for i := range b.Facilities {
		f := &b.Facilities[i]
		if g.State[i] >= 0 {
			now[g.State[i]] += f.EAD
			continue
		}
		unrated += f.EAD
		if g.State[i] == ratings.OffScale && !b.Row(i).Blank(book.PD) {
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
	for year, amounts := range mix {
		t.Columns = append(t.Columns, report.Money(yearName(year), func(i int) float64 { return amounts[i] }))
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{mixChart(r, labels, mix)}}
}

func yearName(year int) string {
	if year == 0 {
		return "Now"
	}
	return fmt.Sprintf("%dY", year)
}

// mixChart draws a long scale in bands of neighbouring grades. The last two labels,
// which may be default and unrated, each keep a band of their own.
func mixChart(r *analysis.Run, labels []string, mix [][]float64) report.Chart {
	chart := report.Chart{
		Title: "Expected rating mix of the book", Kind: report.StackedColumns,
		X: report.Axis{Title: "Years from now"}, Y: report.Axis{Title: r.InCurrency("EAD"), Unit: report.InMoney},
	}
	for year := range mix {
		chart.Categories = append(chart.Categories, yearName(year))
	}
	gradesPerBand := max(len(labels)-3, 0)/(report.MaxSeries-2) + 1
	for from := 0; from < len(labels); {
		to := max(min(from+gradesPerBand, len(labels)-2), from+1)
		band := report.Series{Name: labels[from]}
		if to-from > 1 {
			band.Name += " to " + labels[to-1]
		}
		for _, amounts := range mix {
			band.Y = append(band.Y, floats.Sum(amounts[from:to]))
		}
		chart.Series = append(chart.Series, band)
		from = to
	}
	return chart
}
