package solvency

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/schema"
)

var onBook = []*schema.Sheet{book.Sheet}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{ownFundsSheet},
	Settings: slices.Concat([]*schema.Column{marketRWA, otherRWA}, ownFunds, []*schema.Column{bankAllowance, deductProperty, exemptGroups, gsiiGroups}),
	Analyses: []*analysis.Analysis{
		{Keyword: capital.Keyword, Title: "total RWA", On: onBook, When: wantsTotal, Prepare: prepareTotal},
		{
			Keyword: capital.Keyword, Title: "capital ratios", On: onBook, Prepare: prepareRatios,
			When: func(r *analysis.Run) bool { return wantsRatios(r) && capital.Applies(r) },
		},
		{
			Keyword: capital.Keyword, Title: "large exposures", On: onBook, Prepare: prepareLarge,
			When: func(r *analysis.Run) bool { return r.Settings.Given(cet1) && capital.Applies(r) },
		},
	},
	References: references,
}
