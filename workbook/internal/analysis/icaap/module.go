// Package icaap joins credit, market, operational and further losses into one economic capital.
package icaap

import (
	"fmt"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue. It must follow the modules of its sources.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{risksSheet, correlationsSheet},
	Settings: []*schema.Column{copulaSetting, freedomSetting, daysSetting},
	Analyses: []*analysis.Analysis{{Keyword: "icaap", Title: "economic capital for all risks", On: []*schema.Sheet{risksSheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "icaap", About: "One economic capital over credit, market, operational and business risk.", Settings: offered,
		Text: analysis.Fixed("[Risk types]\n[Risk correlations]\nRisk,Credit,Market,Operational\nCredit\nMarket\nOperational\n" +
			"[Obligors]\nID,Sector,PD,LGD,EAD\n[Market history]\nDate,First factor\n[Market positions]\n[Loss events]\n[Loss cells]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "icaap", About: "A small bank's economic capital over four risks, allocated back to them and to its loans.",
		Notes: "The loans, the prices, the parameters and the correlations are made up.", Settings: offered, Text: sample,
	}},
	References: references,
}

var offered = []*schema.Column{analysis.Currency, analysis.ConfidenceLevels, copulaSetting, freedomSetting, daysSetting, analysis.Scenarios, analysis.Seed}

func references() []analysis.Reference {
	var fuller strings.Builder
	fuller.WriteString("[Obligors]\nID,PD,LGD,EAD,Correlation\n")
	for i := range 150 {
		terms := "0.01,1,1,0.2"
		if i >= 100 {
			terms = "0.02,1,2,0.15"
		}
		fmt.Fprintf(&fuller, "N%d,%s\n", i+1, terms)
	}
	fuller.WriteString("[Loss cells]\nCell,Frequency,Mu,Sigma\nAll,5,-1,1.2\n[Risk types]\nRisk,Source,SD\nCredit,credit\nOther,normal,4\nOperational,operational\n" +
		"[Risk correlations]\nRisk,Credit,Other,Operational\nCredit,1\nOther,0.5,1\nOperational,0.2,0.2,1\n")
	const settings = "[Settings]\nAnalyses = icaap\nConfidence levels = 99.9%\nScenarios = 10000\n"
	const source = "Independent recomputation by quadrature, Fourier transform and plain simulation, on an invented book"
	exact := func(table, where, column string, want float64) analysis.Figure {
		return analysis.Expect(table, where, column, want, 5e-4)
	}
	// The tolerances are for the noise and the rounding of the expected figures.
	simulated := func(capital, tolerance, credit, other, operational float64) []analysis.Figure {
		allocated := func(risk string, want float64) analysis.Figure {
			return analysis.Figure{Table: allocationTable, Where: "Risk=" + risk, Column: "Allocated", Want: want, Tolerance: 0.1, StdErrors: 3, ErrorColumn: "Allocated std error"}
		}
		return []analysis.Figure{
			{Table: capitalTable, Where: "Method=Copula", Column: "Value", Want: capital, Tolerance: tolerance, StdErrors: 3},
			allocated("Credit", credit), allocated("Other", other), allocated("Operational", operational),
		}
	}
	return []analysis.Reference{{
		Name: "Economic capital under the Gaussian copula", Source: source, Input: settings + fuller.String(),
		Figures: append(simulated(46.03, 0.06, 23.5, 6.0, 16.5),
			exact(capitalTable, "Method=Sum", "Value", 71.099), exact(capitalTable, "Method=Variance-covariance", "Value", 52.552),
			exact(allocationTable, "Risk=Credit", "Stand-alone", 32), exact(allocationTable, "Risk=Other", "Stand-alone", 12.361),
			exact(allocationTable, "Risk=Operational", "Stand-alone", 26.738)),
	}, {
		Name: "Economic capital under the t copula", Source: source, Input: settings + "Aggregation copula = t\nAggregation degrees of freedom = 4\n" + fuller.String(),
		Figures: simulated(53.25, 0.14, 24.8, 7.6, 20.8),
	}}
}
