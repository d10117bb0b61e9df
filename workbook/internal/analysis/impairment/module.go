// Package impairment stages the book, and works out its allowance for expected credit loss (ECL).
//
// A facility's ECL rests on its Terms, on the Economy and on the Method. They are kept
// apart so that an analysis of change can take each from another period.
package impairment

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// Keyword selects the analysis.
const Keyword = "impairment"

const (
	title          = "expected credit loss"
	capitalKeyword = "capital" // that package imports this one
)

var onBook = []*schema.Sheet{book.Sheet}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   ownSheets,
	Settings: Settings,
	Wakers:   []sheets.Waker{{Columns: book.ImpairmentColumns, Sheets: startingSheets, Settings: Settings, Keywords: []string{Keyword}}},
	Analyses: []*analysis.Analysis{
		{Keyword: Keyword, Title: title, On: onBook, When: InUse, Prepare: prepare},
		{Keyword: Keyword, Title: title, On: onBook, When: isOffered, Prepare: offer},
		{Keyword: capitalKeyword, Title: title, On: onBook, When: feedsCapitalOnly, Prepare: prepare},
	},
	Templates: []analysis.Workbook{{
		Name: Keyword, About: "Stages and expected credit loss under IFRS 9 or CECL, with scenarios and overlays.",
		Settings: offeredSettings, OwnColumnsOnly: true, Text: func() string { return "[Settings]\nAnalyses = impairment\n" + TemplateSheets() },
	}},
	Samples: []analysis.Workbook{{
		Name: Keyword, About: "The IFRS 9 allowance of a small bank, under three scenarios that are fitted to its defaults.", Notes: SampleNotes,
		Settings: offeredSettings, Text: func() string {
			return "[Settings]\nAnalyses = impairment, capital\n" + SampleSettings + SampleSheets(120)
		},
	}},
	References: references,
}

var offeredSettings = append([]*schema.Column{analysis.ValuationDate, analysis.Currency}, Settings...)

func isOffered(r *analysis.Run) bool {
	_, found := stagingHeader(r)
	return found && !InUse(r)
}

// feedsCapitalOnly holds where capital takes its provisions from an ECL that Analyses does not name. It is shown all the same.
func feedsCapitalOnly(r *analysis.Run) bool { return !r.Wants(Keyword) && feedsCapital(r) }

func prepare(r *analysis.Run) analysis.Calculation {
	a, ok := Assessed.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		a.Report(r)
		return nil
	}
}
