package premium

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Analyses: []*analysis.Analysis{{
		Keyword: "cds", Title: "PD comparison", On: []*schema.Sheet{market.QuotesSheet, market.BondsSheet},
		When: func(r *analysis.Run) bool { return r.Has(book.Sheet) }, Prepare: prepare,
	}},
	Templates: []analysis.Workbook{{
		Name: "premium", About: "Risk-neutral PDs from CDS quotes, beside the real-world PDs of the same names.", Settings: settings,
		Text: analysis.Fixed("[Settings]\nAnalyses = cds\n[Obligors]\nID,Name,Rating,PD,EAD\n[CDS quotes]\n[Curve]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "premium", About: "Risk-neutral against real-world PD for ten names.", Notes: "The names, PDs, quotes and rates are made up.", Settings: settings,
		Text: analysis.Fixed(market.SampleSettings + "Analyses = cds\n" + sampleBook + market.SampleQuotes),
	}},
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, market.RiskFreeRate}

const sampleBook = `
[Obligors]
ID,Name,Rating,PD,EAD
L01,Alderwick Utilities,A,0.06%,12000000
L02,Brenmoor Bank,A,0.08%,20000000
L03,Calloway Foods,A,0.07%,8000000
L04,Dunmarrow Telecom,BBB,0.18%,15000000
L05,Elsgate Chemicals,BBB,0.22%,9000000
L06,Fennridge Motors,BBB,0.35%,11000000
L07,Glenhallow Energy,BBB,0.28%,14000000
L08,Harrowmere Retail,BB,0.9%,5000000
L09,Islecroft Steel,BB,1.2%,6000000
L10,Jorvane Airlines,B,3.9%,4000000
`
