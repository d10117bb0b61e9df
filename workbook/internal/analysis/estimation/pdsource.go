package estimation

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
)

// historyPDs gives a facility the PD of its Rating in the default history.
var historyPDs = analysis.PDSource{
	Keyword: "default history", Also: []string{"history"}, Rank: 5, Label: "the default history",
	Needs: []*schema.Sheet{defaults.Sheet}, Open: openHistoryPDs,
}

func openHistoryPDs(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
	b, _ := book.Facilities.Get(r)
	grades, ok := defaults.PDs.Get(r)
	byRating := make(map[string]float64)
	return func(i int) float64 {
		rating := b.Facilities[i].Source.Text(book.Rating)
		if _, seen := byRating[rating]; !seen {
			byRating[rating] = analysis.OverHorizon(grades.Find(rating), horizon)
		}
		return byRating[rating]
	}, ok
}
