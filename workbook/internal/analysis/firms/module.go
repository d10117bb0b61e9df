// Package firms values firms in the Merton and Black-Cox models, from their assets,
// their equity or their CDS quotes.
package firms

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet, pricesSheet, frequencySheet},
	Settings: []*schema.Column{pdModel, frequencyDistance},
	Analyses: []*analysis.Analysis{{Keyword: "firms", Title: "valuation of firms", On: []*schema.Sheet{Sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "firms", About: "Distance to default, PD and spreads of firms, from their assets, equity or CDS quotes.",
		Settings: settings, Text: analysis.Fixed("[Firms]\n[Equity prices]\n[Default frequencies]\n[CDS quotes]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "firms", About: "Eight firms in the Merton and Black-Cox models, calibrated in each of four ways.",
		Notes: "The firms, their prices and quotes, and the table of default frequencies are made up.", Settings: settings, Text: sample,
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, market.RiskFreeRate, frequencyDistance}
