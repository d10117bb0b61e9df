// Package counterparty works out CVA and DVA, and what a history of defaults says of a hidden state.
package counterparty

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

const keyword = "counterparty"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets: []*schema.Sheet{swapsSheet, profilesSheet, hiddenSheet, seenSheet, movesSheet},
	Analyses: []*analysis.Analysis{
		{Keyword: keyword, Title: "value adjustments", On: []*schema.Sheet{swapsSheet}, Prepare: prepareAdjustments},
		{Keyword: keyword, Title: "adjustments of exposure profiles", On: []*schema.Sheet{profilesSheet}, Prepare: prepareProfiles},
		{Keyword: keyword, Title: "filtered intensities", On: []*schema.Sheet{hiddenSheet, seenSheet}, Prepare: prepareFilter},
	},
	Templates: []analysis.Workbook{{
		Name: "counterparty", About: "CVA, DVA and wrong-way risk, and contagion from a hidden state.", Settings: settings,
		Text: analysis.Fixed("[Counterparty]\n[Exposure profile]\n[Hidden states]\n[Observed defaults]\n[State moves]\n[CDS quotes]\n[Curve]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "counterparty", About: "CVA and DVA of a CDS under each model, with and without collateral; two exposure profiles; and a history of defaults.",
		Notes: "All figures are made up.", Settings: settings, Text: analysis.Fixed(sample),
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, market.RiskFreeRate}

const sample = `[Settings]
Risk-free rate = 2.5%
Currency = EUR

[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,LGD,Threshold,State observed,Copula,Correlation,Factor start,Factor mean,Factor speed,Factor volatility,Buyer loading,Reference loading,Seller loading
State seen,5,75%,0.4%,1.5%,0.8%,60%,,yes
State seen,5,25%,1.2%,9%,5%
"State seen, collateral",5,75%,0.4%,1.5%,0.8%,60%,2%,yes
"State seen, collateral",5,25%,1.2%,9%,5%
State hidden,5,75%,0.4%,1.5%,0.8%,60%,,no
State hidden,5,25%,1.2%,9%,5%
"State hidden, collateral",5,75%,0.4%,1.5%,0.8%,60%,2%,no
"State hidden, collateral",5,25%,1.2%,9%,5%
State moves,5,75%,0.4%,1.5%,0.8%,60%,,no
State moves,5,25%,1.2%,9%,5%
Copula,5,100%,0.6%,3.2%,1.8%,60%,,,Gaussian,40%
Common factor,3,100%,0.2%,0.2%,0.3%,60%,,,,,3%,3%,0.4,15%,0.15,1,0.5

[State moves]
ID,From,To,Rate
State moves,1,2,0.1
State moves,2,1,0.3

[Exposure profile]
ID,Time,Expected exposure,Expected negative exposure,Hazard rate,LGD,Own hazard rate
Rate swap,0,0,0,2%,60%,0.8%
Rate swap,1,1900000,1500000
Rate swap,3,2600000,2000000
Rate swap,5,2200000,1600000
Rate swap,8,1100000,700000
Rate swap,10,0,0
Currency swap,0,400000,0,1.2%,60%,0.8%
Currency swap,1,2100000,1500000
Currency swap,3,3500000,2900000
Currency swap,5,4500000,3800000

[Hidden states]
ID,State,Probability,Hazard rate,Count,Horizon
Sixty names,Calm,60%,0.5%,60,4
Sixty names,Slowdown,30%,2%
Sixty names,Crisis,10%,8%

[Observed defaults]
ID,Time
Sixty names,0.9
Sixty names,1.6
Sixty names,1.75
Sixty names,1.85
Sixty names,2
Sixty names,2.1
`
