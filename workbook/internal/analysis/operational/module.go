package operational

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{incomeSheet, indicatorSheet, lossSheet, cellSheet},
	Settings: []*schema.Column{chosenApproach, useMultiplier, lossThreshold, leastLossYears, firstBand, secondBand},
	Analyses: []*analysis.Analysis{{
		Keyword: "operational", Title: "operational risk charge", On: []*schema.Sheet{incomeSheet, indicatorSheet}, Prepare: prepare,
	}, {
		Keyword: "operational", Title: "operational loss distribution", On: []*schema.Sheet{lossSheet, cellSheet}, When: wantsDistribution, Prepare: prepareDistribution,
	}},
	Templates: []analysis.Workbook{{
		Name: "operational", About: "The charge for operational risk, from three years of income.", Settings: offered,
		Text: analysis.Fixed("[Business indicator]\n[Gross income]\n[Loss events]"),
	}, {
		Name: "operational-loss", About: "VaR and ES of the yearly operational loss, from loss events or from parameters.", Settings: offeredForLoss,
		Text: analysis.Fixed("[Loss events]\n[Loss cells]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "operational", About: "A large bank's charge for operational risk by all three approaches, with its loss multiplier.",
		Notes: "The accounts and the losses are made up.", Settings: offered, Text: analysis.Fixed(sample),
	}, {
		Name: "operational-loss", About: "The yearly operational loss of three cells fitted to events, and of one given by parameters.",
		Notes: "The losses and the parameters are made up.", Settings: offeredForLoss, Text: lossSample,
	}},
	References: func() []analysis.Reference { return append(references(), lossReferences()...) },
	Errata:     errata,
}

var offered = []*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime, chosenApproach, useMultiplier, lossThreshold}

// AccountsHeader starts a Business indicator sheet that has each item of the accounts.
const AccountsHeader = `[Business indicator]
Year,Interest income,Interest expense,Interest-earning assets,Dividend income,Fee income,Fee expense,Other operating income,Other operating expense,Trading book result,Banking book result
`

const sample = `[Settings]
Valuation date = 2026-09-30
Currency = EUR
Regime = Basel III
` + AccountsHeader + `2023,2900000000,1650000000,74000000000,21000000,610000000,140000000,55000000,92000000,118000000,-24000000
2024,3350000000,2010000000,77000000000,24000000,640000000,150000000,61000000,88000000,-43000000,31000000
2025,3200000000,1820000000,79000000000,26000000,690000000,155000000,58000000,97000000,96000000,12000000
[Gross income]
Year,Business line,Gross income
2023,Retail banking,930000000
2023,Commercial banking,740000000
2023,Trading and sales,240000000
2024,Retail banking,985000000
2024,Commercial banking,790000000
2024,Trading and sales,95000000
2025,Retail banking,1030000000
2025,Commercial banking,835000000
2025,Trading and sales,230000000
[Loss events]
Date,Loss,Cell
2019-03-14,6400000,External fraud
2019-11-02,1250000,Execution
2020-06-23,18700000,Clients and products
2021-02-09,3900000,Systems
2021-09-30,14000,Execution
2022-05-17,61000000,Clients and products
2023-01-26,2800000,External fraud
2023-10-11,9300000,Internal fraud
2024-07-19,12600000,Systems
2025-04-03,4700000,Execution
2025-12-08,21500000,Clients and products
`

func references() []analysis.Reference {
	figure := func(approach, column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: "Operational capital", Where: "Approach=" + approach, Column: column, Want: want, Tolerance: tolerance}
	}
	return []analysis.Reference{{
		Name: "Business indicator from the accounts", Source: "CRR Art. 312 to 314, worked out from the articles: ILDC 47, SC 28 and FC 5",
		Input: AccountsHeader + "2023,90,40,1900,1,20,5,3,6,3,-1\n2024,100,45,2000,2,22,5,4,6,-6,2\n2025,110,50,2100,3,24,5,5,6,3,0",
		Figures: []analysis.Figure{
			figure(indicatorApproach, "BI", 80, 1e-9), figure(indicatorApproach, "BIC", 9.6, 1e-9), figure(indicatorApproach, "RWA", 120, 1e-9),
		},
	}, {
		Name: "Business indicator in the third band, with losses", Source: "Basel Framework, OPE25, worked out from its formulas for a BI of 35bn and yearly losses of 500m",
		Input: "[Business indicator]\nYear,BI\n2023,35e9\n2024,35e9\n2025,35e9\n[Loss events]\nDate,Loss\n2021-06-01,1e9\n2025-06-01,1.5e9",
		Figures: []analysis.Figure{
			figure(indicatorApproach, "BIC", 5.37e9, 1e-3), figure(indicatorApproach, "ILM", 1.106799, 5e-7),
		},
	}, {
		Name: "Operational charges of Basel II", Source: "Basel II, paragraphs 649 and 654, worked out from them: 15% of 115, and (19.2 + 0 + 12) / 3",
		Input: "[Gross income]\nYear,Business line,Gross income\n2023,Retail banking,70\n2023,Trading and sales,60\n2024,Retail banking,80\n2024,Trading and sales,-100\n2025,Retail banking,100",
		Figures: []analysis.Figure{
			figure(basicApproach, "Capital", 17.25, 1e-9), figure(standardApproach, "Capital", 10.4, 1e-9),
		},
	}}
}
