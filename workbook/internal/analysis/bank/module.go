// Package bank has the template and the sample that bring the main analyses together.
package bank

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Templates: []analysis.Workbook{{
		Name: "bank", About: "The main job: capital, loss distribution, rating migration and credit curves.",
		Settings: settings, Text: analysis.Fixed(blank),
	}, folderTemplate, standardisedTemplate},
	Samples: []analysis.Workbook{{
		Name: "bank", About: "A commercial bank's book of 1,000 facilities, with a transition matrix and twelve CDS names.",
		Notes:    "The bank, its borrowers, the quotes, the rates, the correlations and the scenarios are made up. " + ratings.MoodysCredit,
		Settings: settings,
		Text: func() string {
			return "[Settings]\nValuation date = 2026-09-30\nCurrency = EUR\n" + obligorsSheet() + sectorsSheet() + ratings.MoodysMatrix + market.SampleQuotes + stress
		},
	}, tapeSample, standardisedSample},
}

var settings = slices.Concat(
	[]*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime, sheets.ColumnDefaults}, portfolio.Settings, []*schema.Column{market.RiskFreeRate, ratings.GeneratorMethod})

const stress = `
[Stress]
Scenario,Sector,PD multiplier,LGD add-on
Recession,,2,5%
Property slump,Real estate,3,15%
Property slump,Households,1.5,10%
`

const blank = `
[Obligors]
ID,Obligor,Name,Sector,Rating,PD,LGD,EAD,Drawn,Undrawn,CCF,Maturity,Asset class,Approach,Turnover (m),Large financial,Defaulted,Provisions,External rating,Correlation
` + ratings.BlankMatrix + `
[CDS quotes]
[Curve]
[Sectors]
Sector,Sector 1,Sector 2,Sector 3
Sector 1
Sector 2
Sector 3

[Stress]
`
