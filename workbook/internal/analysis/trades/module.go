// Package trades prices the rows of the Trades sheet.
package trades

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet},
	Settings: []*schema.Column{accrualOnDefault},
	Analyses: []*analysis.Analysis{{Keyword: "trades", Title: "prices", On: []*schema.Sheet{Sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "trades", About: "Prices and sensitivities of CDS, binary CDS and bonds, callable ones included.", Settings: settings,
		Text: analysis.Fixed("[Trades]\n" + sampleHeader + "[CDS quotes]\n[Bond quotes]\n[Intensities]\n[Curve]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "trades", About: "New and seasoned CDS, a binary CDS, and fixed-coupon, zero-coupon and callable bonds.",
		Notes: "The trades, names, quotes and rates are made up.", Settings: settings,
		Text: analysis.Fixed(market.SampleSettings + "Scenarios = 20000\n[Trades]\n" + sampleHeader + sampleTrades + market.SampleBonds + market.SampleIntensities + market.SampleQuotes),
	}},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, market.RiskFreeRate, market.DefaultTiming, accrualOnDefault, analysis.Scenarios, analysis.Seed}

const sampleHeader = "ID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Trade date,Frequency,Recovery rule,Call price,First call\n"

const sampleTrades = `CDS-1,CDS,Fennridge Motors,5Y,10000000,buy,100
CDS-2,CDS,Alderwick Utilities,10Y,15000000,sell,100
CDS-3,CDS,Islecroft Steel,5Y,5000000,buy,500,2024-02-12
CDS-4,CDS,Brenmoor Bank,2030-06-20,20000000,sell,72
CDS-5,CDS,Larkmount Shipping,3Y,2000000,buy,500
BIN-1,binary CDS,Jorvane Airlines,3Y,1000000,buy,500
BND-1,bond,Marlowick Paper,2033-11-20,5000000,buy,425,,annual,face
BND-2,bond,Fennridge Motors,2031-06-15,4000000,buy,400,,semi-annual,treasury
BND-3,bond,Quarrendon Mining,2031-09-30,3000000,buy,0,,,market value
BND-4,bond,Pellingford Media,2033-03-31,2000000,buy,525,,semi-annual,face,100,2028-03-31
`
