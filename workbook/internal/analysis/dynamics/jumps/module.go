// Package jumps values firms whose assets have stochastic variance and jumps.
package jumps

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// Module is the family's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet},
	Analyses: []*analysis.Analysis{{Keyword: "jump diffusion", Title: "jump diffusions", On: []*schema.Sheet{Sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "jump-diffusion", About: "PD, LGD, spreads and smiles of firms with stochastic variance and jumps.",
		Settings: settings, Text: analysis.Fixed("[Jump diffusion]\n[CDS quotes]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "jump-diffusion", About: "One firm with and without jumps, a simulation that confirms it, and a fit to CDS quotes.",
		Notes: "The firms, parameters and quotes are made up.", Settings: settings, Text: analysis.Fixed(sample),
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, market.RiskFreeRate, analysis.Seed}

const sample = `
[Settings]
Valuation date = 2026-09-30
Risk-free rate = 4%

[Jump diffusion]
Name,Assets,Debt,Horizon,Drift,Variance,Variance mean,Variance speed,Variance volatility,Variance correlation,Stationary start,Jump rate,Jump mean,Jump volatility,Variance jump,Jump slope,Rate,Rate mean,Rate speed,Rate volatility,Rate jump rate,Rate jump,Fit,Simulate,Paths
Full model,100,70,1,8%,0.04,0.04,2,0.3,-50%,,0.5,-10%,15%,0.05,-0.5,4%,5%,0.5,0.1,0.3,1%,,yes,50000
Stationary start,100,70,1,8%,,0.04,2,0.3,-50%,yes,0.5,-10%,15%,0.05,-0.5,4%,5%,0.5,0.1,0.3,1%
No jumps,100,70,1,8%,0.04,0.04,2,0.3,-50%,,,,,,,4%
Quoted firm,100,45,1,8%,0.04,0.06,0.5,0.2,-50%,,0.1,-50%,30%,,,4%,,,,,,"Variance mean, Jump rate"

[CDS quotes]
Name,Tenor,Spread (bp)
Quoted firm,1Y,70
Quoted firm,2Y,105
Quoted firm,3Y,132
Quoted firm,5Y,160
`
