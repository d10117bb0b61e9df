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
		Name: "bank", About: "A commercial bank's book of 1,000 facilities, with its capital ratio, allowance, stress, limits and the change over a quarter.",
		Notes:    "The bank, its borrowers, the quotes, the rates, the correlations and the scenarios are made up. " + ratings.MoodysCredit,
		Settings: settings,
		Text:     sampleText,
	}, tapeSample, standardisedSample},
}

var settings = slices.Concat(
	[]*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime, sheets.ColumnDefaults}, portfolio.Settings, []*schema.Column{market.RiskFreeRate, ratings.GeneratorMethod})

func sampleText() string {
	today := makeBook()
	return sampleSettings + bookSheet("Obligors", today) + bookSheet("Previous Obligors", quarterBefore(today)) +
		sectorsSheet() + ratings.MoodysMatrix + market.SampleQuotes + stress + wholeBank
}

const sampleSettings = `[Settings]
Valuation date = 2026-09-30
Previous date = 2026-06-30
Currency = EUR
Impairment standard = IFRS 9
Cycle correlation = 5%
Stage 2 PD ratio = 3
Other RWA = 420000000
Pre-provision profit = 75000000
Tax rate = 25%
`

const wholeBank = `[Macro scenarios]
Scenario,Year,Weight,Factor
Base,1,55%,0
Base,2,,0
Upside,1,20%,-0.9
Upside,2,,-0.6
Downturn,1,25%,1.9
Downturn,2,,1.3
[Limits]
By,Name,Measure,Share of book
sector,Transport,EAD,10%
sector,Real estate,EAD,18%
rating,Caa,EAD,1%
[Own funds]
Setting,Value
CET1 capital,540000000
AT1 capital,55000000
Tier 2 capital,80000000
Home countercyclical rate,1%
Pillar 2 requirement,2%
`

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
