// Package largepools prices and calibrates the dynamic structural model of a large pool.
package largepools

import (
	_ "embed"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/static"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// Module is the family's part of the catalogue. Its template and sample hold the static limit too.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{sheet},
	Analyses: []*analysis.Analysis{{Keyword: "large pools", Title: "large pools", On: []*schema.Sheet{sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "large-pools", About: "Losses and tranche quotes of very large pools, and their fit to market quotes.",
		Settings: settings, Text: analysis.Fixed("[Large pools]\n[Pool]\n[CDS quotes]\n[Tranche quotes]\n[Static pools]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "large-pools", About: "Tranches of a large pool, and how poorly two parameters fit iTraxx quotes of 2007 and 2008.",
		Notes: "The quotes and rates are those of iTraxx Europe series 6 as printed in appendix D of Salmon-Bélisle (2014), Static and dynamic modelling of credit default risk. " +
			"The first row has the parameters of its table 4.1, and a starting distribution fitted to that table. The static pools are made up. The warnings about the fit are the point of the sample. It uses few Paths, to be quick.",
		Settings: settings, Text: analysis.Fixed(sample + static.Sample),
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, market.RiskFreeRate, analysis.ConfidenceLevels, analysis.Seed}

//go:embed sample.txt
var sample string
