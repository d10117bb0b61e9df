// Package market calibrates discount and credit curves to market quotes.
package market

import (
	_ "embed"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{QuotesSheet, curveSheet},
	Settings: []*schema.Column{RiskFreeRate},
	Analyses: []*analysis.Analysis{
		{Keyword: "cds", Title: "credit curves", On: []*schema.Sheet{QuotesSheet}, Prepare: prepareCreditCurves},
		{Keyword: "cds", Title: "discount curve", On: []*schema.Sheet{curveSheet}, Prepare: prepareDiscountCurve},
	},
	Templates: []analysis.Workbook{{
		Name: "cds", About: "Hazard and survival curves from CDS quotes.",
		Settings: settings, Text: analysis.Fixed("[CDS quotes]\n[Curve]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "cds", About: "Credit curves of twelve names, from par spreads, quoted spreads and upfronts.",
		Notes: "The names, quotes and rates are made up.", Settings: settings,
		Text: analysis.Fixed("[Settings]\nValuation date = 2026-09-30\nCurrency = EUR\n" + SampleQuotes),
	}},
	References: references,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, RiskFreeRate}

// SampleQuotes is made-up CDS quotes and Curve sheets.
//
//go:embed sample.txt
var SampleQuotes string
