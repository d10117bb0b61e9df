package derivatives

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{book.DerivativesSheet, book.NettingSetsSheet},
	Settings: []*schema.Column{book.DerivativeMethod},
	Analyses: []*analysis.Analysis{{
		Keyword: capital.Keyword, Title: "exposure of derivatives", On: []*schema.Sheet{book.Sheet},
		When: func(r *analysis.Run) bool { return r.Has(book.DerivativesSheet) }, Prepare: prepare,
	}},
	Templates: []analysis.Workbook{{
		Name: "derivatives", About: "The EAD and the capital of netting sets of derivatives, by SA-CCR or the original exposure method.", Settings: settings,
		Text: analysis.Fixed("[Settings]\nAnalyses = capital\n[Obligors]\nID,Name,Asset class,Approach,External rating,Transaction kind,PD,LGD,EAD\n[Derivatives]\n[Netting sets]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "derivatives", About: "Three netting sets of swaps, forwards and options, one of them margined.",
		Notes: "The counterparties and the trades are made up.", Settings: settings, Text: analysis.Fixed(sample),
	}},
	References: references,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime, book.DerivativeMethod}

const sample = `[Settings]
Analyses = capital
Valuation date = 2026-09-30
Currency = EUR
Regime = CRR3
[Obligors]
ID,Name,Asset class,Approach,External rating,Transaction kind
Brenmoor,Brenmoor Bank,bank,standardised,A,derivative
Calloway,Calloway Foods,corporate,standardised,BBB,derivative
Jorvane,Jorvane Airlines,corporate,standardised,BB,derivative
[Derivatives]
ID,Netting set,Risk class,Reference,Notional,Maturity,Side,Value,Start,Reference rating,Index,Option,Expiry,Forward,Strike
T01,Brenmoor,rates,EUR,50000000,2036-03-20,buy,1250000,,,,,,,
T02,Brenmoor,rates,EUR,30000000,2029-06-20,sell,-410000,,,,,,,
T03,Brenmoor,rates,EUR,20000000,2032-09-30,buy,180000,2027-09-30,,,put,2027-09-30,2.6%,2.25%
T04,Brenmoor,credit,Europe main index,10000000,2031-12-20,buy,-190000,,BBB,yes,,,,
T05,Brenmoor,FX,EUR/USD,12000000,2027-03-31,buy,95000,,,,,,,
T06,Calloway,FX,EUR/USD,8000000,2027-03-31,sell,-60000,,,,,,,
T07,Calloway,rates,EUR,15000000,2031-06-30,sell,320000,,,,,,,
T08,Calloway,farm goods,wheat,2000000,2027-05-10,sell,45000,,,,,,,
T09,Jorvane,energy,jet fuel,6000000,2027-12-31,sell,-240000,,,,,,,
T10,Jorvane,energy,jet fuel,3000000,2027-06-30,buy,110000,,,,call,2027-06-30,720,780
[Netting sets]
ID,Call days,Threshold,Minimum transfer,Collateral held
Brenmoor,1,0,250000,800000
`
