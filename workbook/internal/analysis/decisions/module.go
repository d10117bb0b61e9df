// Package decisions holds the book against the bank's own limits, and judges proposed loans.
package decisions

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/projection"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const keyword = "decisions"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{proposalsSheet, limitsSheet},
	Settings: []*schema.Column{pricingCapital, targetRatio, hurdleRate, capitalYield},
	Wakers: []sheets.Waker{
		{Columns: book.ImpairmentColumns, Sheets: []*schema.Sheet{proposalsSheet}},
		{Columns: []*schema.Column{book.Segment}, Sheets: []*schema.Sheet{limitsSheet}},
	},
	Analyses: []*analysis.Analysis{
		{Keyword: keyword, Title: "use of limits", On: []*schema.Sheet{limitsSheet}, Prepare: prepareLimits},
		{Keyword: keyword, Title: "proposals", On: []*schema.Sheet{proposalsSheet}, Prepare: prepareProposals},
	},
	Templates: []analysis.Workbook{{
		Name: keyword, About: "The return and the hurdle margin of proposed loans, and the headroom under your limits.",
		Settings: offered, OwnColumnsOnly: true, Text: analysis.Fixed(template),
	}},
	Samples: []analysis.Workbook{{
		Name: keyword, About: "Five proposed loans, judged against a corporate book and its limits.",
		Notes: "The bank, its clients and its limits are made up. The limit on rating R5 is breached on purpose, to show the warning.", Settings: offered, Text: sample,
	}},
	References: references,
}

var offered = []*schema.Column{
	analysis.ValuationDate, analysis.Currency, book.Regime, solvency.StartingCapital, pricingCapital, targetRatio, hurdleRate, capitalYield, projection.TaxRate,
}
