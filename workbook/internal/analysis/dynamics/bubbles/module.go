// Package bubbles measures the credit risk of firms whose asset value may have a price bubble.
package bubbles

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the family's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet},
	Analyses: []*analysis.Analysis{{Keyword: "bubbles", Title: "bubble model", On: []*schema.Sheet{Sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "bubbles", About: "Credit losses of firms whose assets may have a price bubble.",
		Settings: settings, Text: analysis.Fixed("[Bubbles]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "bubbles", About: "The base case of Jacobs (2016) with its sweep and shocks, and a firm with a real bubble.",
		Notes:    "The base case has the parameters of Jacobs (2016), Asset price bubbles and the quantification of credit risk capital. The other cases are made up. The paper seems to draw 10,000 paths in daily steps. This sample draws 100,000 in weekly steps, so that its standard errors are small enough for the charts.",
		Settings: settings, Text: analysis.Fixed(sample),
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ConfidenceLevels, analysis.Scenarios, analysis.Seed}

const sample = `
[Settings]
Scenarios = 100000

[Bubbles]
Name,Elasticity,Assets,Debt,Drift,Volatility,Horizon,LGD,LGD cap,Steps,Holding steps,Sweep,Shocks
Base case,1,1,0.8,5%,10%,1,40%,,50,1,"0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2",yes
Volatile with no bubble,1,1,0.5,5%,50%,1,40%,100%,50,1
Volatile with a bubble,2,1,0.5,5%,50%,1,40%,100%,50,1
`
