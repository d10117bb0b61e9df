// Package projection takes the book's stages, allowance and RWA, and the bank's CET1 ratio, through
// each macro scenario. Its reverse stress finds the multiple of a scenario that brings the ratio to its minimum.
package projection

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema"
)

const keyword = "projection"

var (
	horizon = &schema.Column{
		Name: "Projection years", Kind: schema.Count, Range: schema.Between(1, 30), Default: "3", Help: "How many years are projected under each of the Macro scenarios.",
	}
	profit = &schema.Column{
		Name: "Pre-provision profit", Kind: schema.Amount, Default: "0",
		Help: "A year's profit before impairment and tax, for the projection. A scenario's Profit replaces it for that year.",
	}
	minimumRatio = &schema.Column{
		Name: "Minimum CET1 ratio", Kind: schema.Rate, Range: schema.Fraction.ExceptMax(),
		Help: "The ratio against which the projection is charted, and which the reverse stress seeks. If blank, there is no reverse stress.",
	}

	// TaxRate is the tax on a year's profit.
	TaxRate = &schema.Column{Name: "Tax rate", Kind: schema.Rate, Range: schema.Fraction.ExceptMax(), Default: "0", Help: "The tax on profit. In the projection a loss earns no refund."}

	settings        = []*schema.Column{horizon, profit, TaxRate, minimumRatio}
	offeredSettings = slices.Concat([]*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime}, solvency.ProjectionSettings, settings, impairment.Settings)
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Settings: settings,
	Analyses: []*analysis.Analysis{{Keyword: keyword, Title: "projection", On: []*schema.Sheet{impairment.ScenariosSheet}, When: applies, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: keyword, About: "The allowance, RWA and the CET1 ratio over the next years under each scenario, and a reverse stress.",
		Settings: offeredSettings, OwnColumnsOnly: true, Text: func() string { return "[Settings]\nAnalyses = projection\n" + impairment.TemplateSheets() },
	}},
	Samples: []analysis.Workbook{{
		Name: keyword, About: "A small bank's CET1 ratio through three scenarios, and the recession that would break its minimum.", Notes: impairment.SampleNotes,
		Settings: offeredSettings, Text: func() string { return sampleSettings + impairment.SampleSettings + impairment.SampleSheets(120) },
	}},
	References: references,
}

const sampleSettings = `[Settings]
Analyses = projection
CET1 capital = 18000000
Other RWA = 14000000
Pre-provision profit = 1500000
Tax rate = 25%
Minimum CET1 ratio = 10.5%
`

func applies(r *analysis.Run) bool {
	isMeant := r.Settings.Given(solvency.StartingCapital) || r.Settings.Given(horizon) || r.Settings.Given(profit) || r.Settings.Given(minimumRatio)
	return r.Asked(keyword) || isMeant && r.Has(book.Sheet) && capital.Applies(r)
}
